# A district of 23 buildings in Shanghai with one energy station, after Wang et al. 2021, Applied Energy 302, 117579.
# [P] is from the paper, [D] is derived from its figures, and [A] is assumed. docs/validation.md compares the results.
#
#   ies sweep cases/shanghai/case.yaml --carbon-tax 0:70:10 --compare-supply-only
#   ies montecarlo cases/shanghai/case.yaml --samples 5000
#
# For real weather, add  --set site.weather=PATH/shanghai.epw  (the path is relative to this file).
name: shanghai
currency: USD
discount_rate: 0.06                                   # [P]
carbon_tax: 30                                        # [P] gives 0 to 70

site:
  timezone: Asia/Shanghai
  weather:                                            # monthly means of the Hongqiao TMYx year, Climate.OneBuilding.Org
    latitude: 31.2
    longitude: 121.34
    temperature: [4.8, 6.2, 9.8, 15.6, 20.8, 24.4, 28.7, 28.5, 24.7, 19.3, 13.5, 7.3]
    irradiation: [2.88, 3.35, 3.93, 5.02, 5.08, 4.6, 5.33, 5.2, 4.07, 3.42, 2.89, 2.53]
    humidity: [0.71, 0.68, 0.65, 0.65, 0.7, 0.82, 0.81, 0.79, 0.79, 0.8, 0.66, 0.75]
    daily_range: 7.4

time:                                                 # [P] 20 days from the tree and two peak days; [A] the months
  typical_days: 20
  clustering:
    method: k-medoids
    seasons: {winter: 12-3, summer: 6-9, transition: [4-5, 10-11]}
    working_days: mon-fri
    peak_days: [heat, cooling]

# [P] The counts, the floor areas, and 31,600 m² of roof in all.
# [D] 25,100 m² of wall and 21,280 m² of window in all, from the cost shares of Table 4; [A] their split by building.
# [D] The U-values of wall and roof: those of Table 1 without the insulation, and with surface resistances.
# [A] Clear double glazing, the seasons, no hot water, and the defaults of each use.
buildings:
  residential:
    use: residential
    count: 18
    floor_area: 2872.2
    wall: {area: 850, u_value: 2.3}
    roof: {area: 479, u_value: 3.4}
    window: {area: 721, u_value: 2.8, shgc: 0.76}
    heating: {season: 12-3}
    cooling: {season: 6-9}
    hot_water: false
  mall:
    use: retail
    count: 2
    floor_area: 12750
    wall: {area: 1726, u_value: 2.3}
    roof: {area: 6375, u_value: 3.4}
    window: {area: 1464, u_value: 2.8, shgc: 0.76}
    heating: {season: 12-3}
    cooling: {season: 6-9}
    hot_water: false
  hotel:
    use: hotel
    floor_area: 32000
    wall: {area: 2933, u_value: 2.3}
    roof: {area: 6378, u_value: 3.4}
    window: {area: 2487, u_value: 2.8, shgc: 0.76}
    heating: {season: 12-3}
    cooling: {season: 6-9}
    hot_water: false
  office:
    use: office
    count: 2
    floor_area: 9650
    wall: {area: 1705, u_value: 2.3}
    roof: {area: 1925, u_value: 3.4}
    window: {area: 1446, u_value: 2.8, shgc: 0.76}
    heating: {season: 12-3}
    cooling: {season: 6-9}
    hot_water: false

envelopes:                                            # [P] Table 1
  district:
    choice: together
    wall:
      base_cost: 25.25
      base_thickness: 0.025
      insulation_cost: 370                            # 1.85 for each 5 mm
      lifetime: 30
      replacement: {year: 15, share: 0.2}
      levels:
        basic: {thickness: 0.025, u_value: 0.91}
        standard: {thickness: 0.045, u_value: 0.56}
        premium: {thickness: 0.1, u_value: 0.28}
    roof:
      base_cost: 26.77
      base_thickness: 0.025
      insulation_cost: 416                            # 2.08 for each 5 mm
      lifetime: 30
      replacement: {year: 15, share: 0.2}
      levels:
        basic: {thickness: 0.025, u_value: 1.02}
        standard: {thickness: 0.055, u_value: 0.51}
        premium: {thickness: 0.1, u_value: 0.29}
    window:
      lifetime: 30
      replacement: {year: 15, share: 0.2}
      levels:
        basic: {u_value: 1.9, shgc: 0.46, cost: 42.43}
        standard: {u_value: 1.2, shgc: 0.46, cost: 55.08}
        premium: {u_value: 0.43, shgc: 0.37, cost: 121.22}

carriers:
  heat: {vent: true, distribution_efficiency: 0.95}   # [A]

tariffs:                                              # [P] Table 2 and section 3.2
  grid:
    carrier: electricity
    price:
      time_of_use:                                    # [A] the hours
      - {hours: [8-11, 18-21], value: 0.203}
      - {hours: 22-6, value: 0.059}
      - {value: 0.129}
    export_share: 0.83
    emissions: 0.77
    max_import: 8000                                  # [A]
    max_export: 8000                                  # [A]
  gas: {carrier: gas, price: 0.049, emissions: 0.18}

technologies:                                         # [P] Table 3; `ies catalogue NAME` shows each figure
  chp: {preset: gas_chp, capacity: {max: 5000}}
  boiler: {preset: gas_boiler, capacity: {max: 6000}}
  absorption_chiller: {preset: absorption_chiller, capacity: {max: 6000}}
  electric_chiller: {preset: electric_chiller, capacity: {max: 9000}}
  heat_pump: {preset: air_source_heat_pump_seasonal, capacity: {max: 5000}}
  pv: {preset: rooftop_pv}
  tank: {preset: heat_storage, capacity: {max: 5000}}

uncertainty:                                          # [P] Table 2
  distributions:
    tariffs.grid.price: {uniform: [0.9, 1.1], apply: factor}
    tariffs.gas.price: {uniform: [0.039, 0.059]}
    tariffs.grid.export_share: {uniform: [0.66, 1]}
    envelopes.district.wall.replacement.share: {uniform: [0.1, 0.3]}
    envelopes.district.roof.replacement.share: {uniform: [0.1, 0.3]}
    envelopes.district.window.replacement.share: {uniform: [0.1, 0.3]}
