# Three areas of Weifang with an owner each, after Bai et al. 2022, Frontiers in Energy Research 10, 975214.
# [P] is from the paper, [D] is derived from its figures, and [A] is assumed. docs/validation.md compares the results.
#
#   ies coordinate cases/multi-area
name: multi-area
currency: CNY
discount_rate: 0.06                                   # [P]

site:
  timezone: Asia/Shanghai
  weather:                                            # monthly means of nearby Jinan's TMYx year, Climate.OneBuilding.Org
    latitude: 36.6
    longitude: 117.01
    temperature: [0.0, 1.7, 8.4, 15.4, 21.4, 26.9, 27.7, 26.4, 21.9, 15.6, 6.8, 1.2]
    irradiation: [2.86, 3.77, 4.76, 5.46, 5.97, 6.28, 5.26, 4.79, 4.82, 3.67, 2.76, 2.48]
    humidity: [0.53, 0.51, 0.49, 0.54, 0.6, 0.53, 0.73, 0.74, 0.63, 0.61, 0.65, 0.63]
    wind_speed: [2.4, 3.3, 3.3, 3.9, 4.0, 3.0, 2.4, 2.3, 2.5, 2.2, 3.4, 2.7]
    daily_range: 9

time:                                                 # [P] six days by k-medoids, in three seasons; [A] the months
  typical_days: 6
  clustering:
    method: k-medoids
    seasons: {winter: 12-3, summer: 6-9, transition: [4-5, 10-11]}
    peak_days: []

coordination:
  areas: {residential: homes, industrial: works, commercial: centre}
  uplift: 1.05                                        # [P]
  trades_at: agreed                                   # [P] Eq. 29a
  prices:                                             # [P] the reductions, as far as its Section 5.4 goes; [A] the rest
    electricity:
      max_rebate: 0.15
      applies: {time_of_use: [{hours: 23-7, value: 0}, {value: 1}]}
    heat: {tariff: gas, efficiency: 0.85, upkeep: 0.1, max_discount: 0.15}
    cooling: {tariff: grid, efficiency: 3, upkeep: 0.1, max_discount: 0.15}

carriers:
  heat: {vent: true}                                  # [P] Eq. 13a

tariffs:                                              # [P] three periods; [A] the figures
  grid:
    carrier: electricity
    price:
      time_of_use:
      - {hours: [8-11, 16-21], value: 1.1}
      - {hours: 23-7, value: 0.38}
      - {value: 0.74}
    emissions: 0.88
  gas: {carrier: gas, price: 0.26, emissions: 0.2}

technologies:                                         # [P] these nine, the least load, and the battery's upkeep; [A] the rest
  chp: {type: converter, input: gas, output: electricity, efficiency: 0.36, byproducts: {heat: 0.45}, min_load: 0.3,
        capex: 5500, variable_om: 0.03, lifetime: 20, capacity: {max: 800}}
  boiler: {type: converter, input: gas, output: heat, efficiency: 0.85, capex: 400, variable_om: 0.003, lifetime: 20}
  heat_pump: {type: converter, input: electricity, output: heat, efficiency: 2.8, capex: 1500, variable_om: 0.01, lifetime: 20}
  electric_chiller: {type: converter, input: electricity, output: cooling, efficiency: 4, capex: 950, variable_om: 0.01,
                     lifetime: 20}
  absorption_chiller: {type: converter, input: heat, output: cooling, efficiency: 1.2, capex: 1200, variable_om: 0.008,
                       lifetime: 20}
  pv: {type: renewable, output: electricity, availability: {pv: {tilt: 30}}, capex: 4200, variable_om: 0.02, lifetime: 20,
       capacity: {max: 400}}
  wind: {type: renewable, output: electricity, availability: {wind: {hub_height: 40}}, capex: 8000, variable_om: 0.03,
         lifetime: 20, capacity: {max: 200}}
  battery: {type: storage, carrier: electricity, capex: 1300, variable_om: 0.095, lifetime: 20, min_soc: 0.2,
            charge_efficiency: 0.95, discharge_efficiency: 0.95, charge_rate: 0.5, discharge_rate: 0.5, capacity: {max: 1500}}
  heat_store: {type: storage, carrier: heat, capex: 100, variable_om: 0.002, lifetime: 20, loss_per_hour: 0.01,
               charge_efficiency: 0.95, discharge_efficiency: 0.95, charge_rate: 0.25, discharge_rate: 0.25,
               capacity: {max: 3000}}

positions:                                            # [A]
  homes: {x: 0, y: 0}
  works: {x: 400, y: 0}
  centre: {x: 150, y: 250}

networks:                                             # [P] all three carriers, with losses; [A] the figures
  cable: {carrier: electricity, capacity: 400, loss: 0.02}
  heat_pipe: {carrier: heat, capacity: 400, loss: 0.05}
  cooling_pipe: {carrier: cooling, capacity: 100, loss: 0.05}

# [P] 28 buildings on 31,206 m², the residential fabric, and the shares of electricity that may vanish.
# [D] Each area's annual totals are those of Table 2. [A] Their split, the uses, and the response.
buildings:
  flats_01:
    <<: &homes
      node: homes
      wall: {u_value: 0.75}
      roof: {u_value: 0.66}
      window: {u_value: 3.1, shgc: 0.6, share: {south: 0.32, north: 0.27, east: 0.18, west: 0.18}}
      heating: {season: 12-3}
      cooling: {season: 6-9, set_point: 29, humidity: 1}
      ventilation: {infiltration: 1, free_cooling: 6}
      hot_water: false
      response:
        electricity: {elasticity: 0.3, down: 0.2}
        heat: &heat {elasticity: 0.3, down: 0.1, reference_price: 0.35}
        cooling: &cooling {elasticity: 0.3, down: 0.1}
    use: residential
    floor_area: 900
    annual_total: {electricity: 33830, heat: 67110, cooling: 5470}
  flats_02: {<<: *homes, use: residential, floor_area: 900, annual_total: {electricity: 33830, heat: 67110, cooling: 5470}}
  flats_03: {<<: *homes, use: residential, floor_area: 1100, annual_total: {electricity: 41350, heat: 82020, cooling: 6680}}
  flats_04: {<<: *homes, use: residential, floor_area: 1100, annual_total: {electricity: 41350, heat: 82020, cooling: 6680}}
  flats_05: {<<: *homes, use: residential, floor_area: 1300, annual_total: {electricity: 48870, heat: 96930, cooling: 7900}}
  flats_06: {<<: *homes, use: residential, floor_area: 1300, annual_total: {electricity: 48870, heat: 96930, cooling: 7900}}
  flats_07: {<<: *homes, use: residential, floor_area: 1500, annual_total: {electricity: 56380, heat: 111840, cooling: 8390}}
  flats_08: {<<: *homes, use: residential, floor_area: 800, annual_total: {electricity: 30070, heat: 59650, cooling: 4860}}
  flats_09: {<<: *homes, use: residential, floor_area: 800, annual_total: {electricity: 30070, heat: 59650, cooling: 4860}}
  flats_10: {<<: *homes, use: residential, floor_area: 1000, annual_total: {electricity: 37590, heat: 74560, cooling: 6070}}
  flats_11: {<<: *homes, use: residential, floor_area: 1200, annual_total: {electricity: 45110, heat: 89470, cooling: 7290}}
  flats_12: {<<: *homes, use: residential, floor_area: 700, annual_total: {electricity: 26310, heat: 52190, cooling: 4250}}
  flats_13: {<<: *homes, use: residential, floor_area: 1400, annual_total: {electricity: 52630, heat: 104390, cooling: 8500}}
  school: {<<: *homes, use: school, floor_area: 1200, annual_total: {electricity: 58640, heat: 71580, cooling: 6000}}
  clinic: {<<: *homes, use: hospital, floor_area: 600, annual_total: {electricity: 67660, heat: 53680, cooling: 9300}}
  factory_1:
    <<: &works
      <<: *homes
      node: works
      response: {electricity: {elasticity: 0.3, down: 0.2, curtail: 0.05}, heat: *heat, cooling: *cooling}
    use: industrial
    floor_area: 1800
    annual_total: {electricity: 527390, heat: 137020, cooling: 19410}
  factory_2: {<<: *works, use: industrial, floor_area: 1500, annual_total: {electricity: 439500, heat: 114190, cooling: 16180}}
  factory_3: {<<: *works, use: industrial, floor_area: 1200, annual_total: {electricity: 351600, heat: 91350, cooling: 12940}}
  factory_4: {<<: *works, use: industrial, floor_area: 1000, annual_total: {electricity: 293000, heat: 76120, cooling: 10790}}
  factory_5: {<<: *works, use: industrial, floor_area: 900, annual_total: {electricity: 263700, heat: 68510, cooling: 9710}}
  hotel_1:
    <<: &centre
      <<: *homes
      node: centre
      response: {electricity: {elasticity: 0.3, down: 0.2, curtail: 0.03}, heat: *heat, cooling: *cooling}
    use: hotel
    floor_area: 1800
    annual_total: {electricity: 262540, heat: 330410, cooling: 28280}
  hotel_2: {<<: *centre, use: hotel, floor_area: 1400, annual_total: {electricity: 204190, heat: 256980, cooling: 22000}}
  hotel_3: {<<: *centre, use: hotel, floor_area: 1000, annual_total: {electricity: 145850, heat: 183560, cooling: 15710}}
  shop_1: {<<: *centre, use: retail, floor_area: 1500, annual_total: {electricity: 393800, heat: 148260, cooling: 31430}}
  shop_2: {<<: *centre, use: retail, floor_area: 1100, annual_total: {electricity: 288790, heat: 108720, cooling: 23050}}
  shop_3: {<<: *centre, use: retail, floor_area: 800, annual_total: {electricity: 210030, heat: 79070, cooling: 16760}}
  office_1: {<<: *centre, use: office, floor_area: 906, annual_total: {electricity: 176190, heat: 102340, cooling: 15820}}
  office_2: {<<: *centre, use: office, floor_area: 500, annual_total: {electricity: 97240, heat: 56480, cooling: 8730}}
