# Six buildings in Shanghai, each with its own plant, after Jing et al. 2020, Applied Energy 266, 114859.
# [P] is from the paper, [D] is derived from its figures, and [A] is assumed. docs/validation.md compares the results.
# This is the deterministic case; stochastic.yaml adds the 12 scenarios.
#
#   ies value cases/business-park/case.yaml
name: business-park
currency: USD
discount_rate: 0.06                                   # [P]

site:
  timezone: Asia/Shanghai
  weather:                                            # monthly means of the Hongqiao TMYx year, Climate.OneBuilding.Org
    latitude: 31.2
    longitude: 121.34
    temperature: [4.8, 6.2, 9.8, 15.6, 20.8, 24.4, 28.7, 28.5, 24.7, 19.3, 13.5, 7.3]
    irradiation: [2.88, 3.35, 3.93, 5.02, 5.08, 4.6, 5.33, 5.2, 4.07, 3.42, 2.89, 2.53]
    humidity: [0.71, 0.68, 0.65, 0.65, 0.7, 0.82, 0.81, 0.79, 0.79, 0.8, 0.66, 0.75]
    daily_range: 7.4

time:                                                 # [P] one day for each of three seasons; [A] the months
  typical_days: 3
  clustering:
    seasons: {winter: 12-2, summer: 6-9, transition: [3-5, 10-11]}
    peak_days: []

positions:                                            # [A]
  hotel: {x: 0, y: 0}
  mall: {x: 120, y: 0}
  office_a: {x: 260, y: 50}
  market: {x: 240, y: 160}
  office_b: {x: 100, y: 170}
  clinic: {x: 0, y: 90}

networks:                                             # [P] one direction for good, and 30 years; [A] the rest
  heat_pipes: &pipes
    carrier: heat
    nearest: 2
    direction: choose
    capex_per_metre: 200
    lifetime: 30
    loss: 0.02
    loss_per_km: 0.25
    capacity: {max: 2000}
  cooling_pipes: {<<: *pipes, carrier: cooling}

carriers:                                             # [P] Eq. A17; [A] the vent
  heat: {relay: false, vent: true}
  cooling: {relay: false}

tariffs:                                              # [A] Shanghai's prices as in cases/shanghai, with exports at 60%
  grid:
    carrier: electricity
    price:
      time_of_use:
      - {hours: [8-11, 18-21], value: 0.203}
      - {hours: 22-6, value: 0.059}
      - {value: 0.129}
    export_share: 0.6
    emissions: 0.77
  gas: {carrier: gas, price: 0.049, emissions: 0.18}

technologies:                                         # [P] these eight, 20 years, and the CHP's rules; [A] the figures
  chp: {preset: gas_chp, lifetime: 20, min_load: 0.3, ramp: 0.5, max_starts_per_day: 1, capacity: {max: 2000}}
  boiler: {preset: gas_boiler, lifetime: 20}
  heat_pump: {preset: air_source_heat_pump, lifetime: 20}
  absorption_chiller: {preset: absorption_chiller, lifetime: 20}
  electric_chiller: {preset: electric_chiller, lifetime: 20}
  pv: {preset: rooftop_pv, lifetime: 20, capex: 1300, capacity: {max: 150}}
  cold_store: {preset: cold_storage, lifetime: 20}
  battery: {type: storage, carrier: electricity, capex: 330, lifetime: 20, charge_efficiency: 0.95,
            discharge_efficiency: 0.95, charge_rate: 0.5, discharge_rate: 0.5}

# [A] The buildings. [P] Three groups of three options, whose savings add, and 25 years.
# [D] Each capex is the element's area times the price of Table 1. The heat saved is the fall in the mean U-value (Eq. 6),
# and the cooling saved is what our thermal model gives for that measure alone.
buildings:
  hotel:
    <<: &fabric
      wall: {u_value: 1.5}
      roof: {u_value: 1.2}
      window: {u_value: 4.7}
      heating: {season: 12-2}
      cooling: {season: 6-9}
      hot_water: false
    node: hotel
    use: hotel
    floor_area: 45000
    storeys: 12
    retrofit:
      window:
        basic: {capex: 277800, lifetime: 25, saves: {heat: 0.201, cooling: -0.001}}
        improved: {capex: 432100, lifetime: 25, saves: {heat: 0.291, cooling: -0.001}}
        high: {capex: 524700, lifetime: 25, saves: {heat: 0.368, cooling: -0.001}}
      roof:
        basic: {capex: 45000, lifetime: 25, saves: {heat: 0.084, cooling: 0.007}}
        improved: {capex: 90000, lifetime: 25, saves: {heat: 0.118, cooling: 0.010}}
        high: {capex: 142500, lifetime: 25, saves: {heat: 0.127, cooling: 0.011}}
      wall:
        basic: {capex: 64800, lifetime: 25, saves: {heat: 0.259, cooling: 0.013}}
        improved: {capex: 122400, lifetime: 25, saves: {heat: 0.275, cooling: 0.014}}
        high: {capex: 216100, lifetime: 25, saves: {heat: 0.304, cooling: 0.016}}
  mall:
    <<: *fabric
    node: mall
    use: retail
    floor_area: 40000
    storeys: 4
    retrofit:
      window:
        basic: {capex: 171800, lifetime: 25, saves: {heat: 0.125, cooling: -0.003}}
        improved: {capex: 267300, lifetime: 25, saves: {heat: 0.181, cooling: -0.004}}
        high: {capex: 324600, lifetime: 25, saves: {heat: 0.229, cooling: -0.005}}
      roof:
        basic: {capex: 120000, lifetime: 25, saves: {heat: 0.227, cooling: 0.012}}
        improved: {capex: 240000, lifetime: 25, saves: {heat: 0.318, cooling: 0.017}}
        high: {capex: 380000, lifetime: 25, saves: {heat: 0.342, cooling: 0.019}}
      wall:
        basic: {capex: 51500, lifetime: 25, saves: {heat: 0.207, cooling: 0.004}}
        improved: {capex: 97400, lifetime: 25, saves: {heat: 0.221, cooling: 0.004}}
        high: {capex: 171800, lifetime: 25, saves: {heat: 0.244, cooling: 0.005}}
  office_a:
    <<: *fabric
    node: office_a
    use: office
    floor_area: 30000
    storeys: 10
    retrofit:
      window:
        basic: {capex: 301200, lifetime: 25, saves: {heat: 0.242, cooling: -0.019}}
        improved: {capex: 468500, lifetime: 25, saves: {heat: 0.350, cooling: -0.029}}
        high: {capex: 568900, lifetime: 25, saves: {heat: 0.442, cooling: -0.038}}
      roof:
        basic: {capex: 36000, lifetime: 25, saves: {heat: 0.075, cooling: 0.006}}
        improved: {capex: 72000, lifetime: 25, saves: {heat: 0.105, cooling: 0.008}}
        high: {capex: 114000, lifetime: 25, saves: {heat: 0.113, cooling: 0.009}}
      wall:
        basic: {capex: 45200, lifetime: 25, saves: {heat: 0.200, cooling: 0.002}}
        improved: {capex: 85300, lifetime: 25, saves: {heat: 0.213, cooling: 0.002}}
        high: {capex: 150600, lifetime: 25, saves: {heat: 0.235, cooling: 0.002}}
  market:
    <<: *fabric
    node: market
    use: retail
    floor_area: 20000
    storeys: 2
    retrofit:
      window:
        basic: {capex: 85900, lifetime: 25, saves: {heat: 0.089, cooling: -0.002}}
        improved: {capex: 133600, lifetime: 25, saves: {heat: 0.129, cooling: -0.003}}
        high: {capex: 162300, lifetime: 25, saves: {heat: 0.163, cooling: -0.004}}
      roof:
        basic: {capex: 120000, lifetime: 25, saves: {heat: 0.322, cooling: 0.026}}
        improved: {capex: 240000, lifetime: 25, saves: {heat: 0.452, cooling: 0.036}}
        high: {capex: 380000, lifetime: 25, saves: {heat: 0.486, cooling: 0.039}}
      wall:
        basic: {capex: 25800, lifetime: 25, saves: {heat: 0.147, cooling: 0.005}}
        improved: {capex: 48700, lifetime: 25, saves: {heat: 0.157, cooling: 0.005}}
        high: {capex: 85900, lifetime: 25, saves: {heat: 0.174, cooling: 0.005}}
  office_b:
    <<: *fabric
    node: office_b
    use: office
    floor_area: 24000
    storeys: 10
    retrofit:
      window:
        basic: {capex: 269400, lifetime: 25, saves: {heat: 0.245, cooling: -0.021}}
        improved: {capex: 419000, lifetime: 25, saves: {heat: 0.355, cooling: -0.031}}
        high: {capex: 508800, lifetime: 25, saves: {heat: 0.449, cooling: -0.041}}
      roof:
        basic: {capex: 28800, lifetime: 25, saves: {heat: 0.068, cooling: 0.006}}
        improved: {capex: 57600, lifetime: 25, saves: {heat: 0.095, cooling: 0.008}}
        high: {capex: 91200, lifetime: 25, saves: {heat: 0.102, cooling: 0.009}}
      wall:
        basic: {capex: 40400, lifetime: 25, saves: {heat: 0.203, cooling: 0.002}}
        improved: {capex: 76300, lifetime: 25, saves: {heat: 0.216, cooling: 0.002}}
        high: {capex: 134700, lifetime: 25, saves: {heat: 0.239, cooling: 0.002}}
  clinic:
    <<: *fabric
    node: clinic
    use: hospital
    floor_area: 22000
    storeys: 6
    retrofit:
      window:
        basic: {capex: 158200, lifetime: 25, saves: {heat: 0.181, cooling: 0.002}}
        improved: {capex: 246000, lifetime: 25, saves: {heat: 0.263, cooling: 0.003}}
        high: {capex: 298700, lifetime: 25, saves: {heat: 0.332, cooling: 0.004}}
      roof:
        basic: {capex: 44000, lifetime: 25, saves: {heat: 0.131, cooling: 0.010}}
        improved: {capex: 88000, lifetime: 25, saves: {heat: 0.183, cooling: 0.015}}
        high: {capex: 139300, lifetime: 25, saves: {heat: 0.197, cooling: 0.016}}
      wall:
        basic: {capex: 36900, lifetime: 25, saves: {heat: 0.233, cooling: 0.012}}
        improved: {capex: 69700, lifetime: 25, saves: {heat: 0.249, cooling: 0.013}}
        high: {capex: 123000, lifetime: 25, saves: {heat: 0.275, cooling: 0.014}}
