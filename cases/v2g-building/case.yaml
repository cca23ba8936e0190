# An office in Shanghai with fuel cells, a battery and ten vehicles that may feed it, after Xiong, Shen, Guo and Sun.
# [P] is from the paper, [D] is derived from its figures, and [A] is assumed. docs/validation.md compares the results.
#
#   ies sweep cases/v2g-building/case.yaml --carbon-tax 40,100,400,700,1000
name: v2g-building
currency: CNY
discount_rate: 0.06                                   # [A]
carbon_tax: 400                                       # [P] gives 40 to 1000

site:
  timezone: Asia/Shanghai
  weather:                                            # monthly means of the Hongqiao TMYx year, Climate.OneBuilding.Org
    latitude: 31.2
    longitude: 121.34
    temperature: [4.8, 6.2, 9.8, 15.6, 20.8, 24.4, 28.7, 28.5, 24.7, 19.3, 13.5, 7.3]
    irradiation: [2.88, 3.35, 3.93, 5.02, 5.08, 4.6, 5.33, 5.2, 4.07, 3.42, 2.89, 2.53]
    humidity: [0.71, 0.68, 0.65, 0.65, 0.7, 0.82, 0.81, 0.79, 0.79, 0.8, 0.66, 0.75]
    daily_range: 7.4

buildings:
  office:                                             # [A] the paper's loads are not public
    use: office
    floor_area: 30000
    cooling: {season: 5-9}
    demand:
      heat:                                           # [D] every plant of Table 4 makes 160 to 180 kW of heat
        time_of_use:
        - {months: 1-2, hours: 6-20, value: 180}
        - {months: 1-2, value: 130}
        - {months: [3, 12], hours: 6-20, value: 130}
        - {months: [3, 12], value: 90}
        - {value: 0}

carriers:
  heat: {vent: true}

tariffs:
  grid:
    carrier: electricity
    price:
      time_of_use:                                    # [P] the prices; [A] the peak hours
      - {hours: [8-11, 18-21], value: 1.02}
      - {hours: 22-6, value: 0.297}
      - {value: 0.674}
    emissions:                                        # [A] coal at night, some sun by day
      time_of_use: [{hours: 9-16, value: 0.65}, {hours: 22-6, value: 0.85}, {value: 0.75}]
  gas: {carrier: gas, price: 0.265, emissions: 0.2}   # [P] 2.57 a m³, [A] of 9.7 kWh
  hydrogen: {carrier: hydrogen, price: 0.6}           # [A] 20 a kg, made without emissions

technologies:                                         # [P] Tables 2 and 3; `ies catalogue NAME` shows each figure
  sofc: {preset: solid_oxide_fuel_cell}
  pem_gas: {preset: pem_fuel_cell_gas}
  pem_hydrogen: {preset: pem_fuel_cell_hydrogen}
  battery:                                            # [A] the efficiencies, the floor, the life and the cycles
    type: storage
    carrier: electricity
    capex: 1500
    charge_rate: 0.25
    discharge_rate: 0.25
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    min_soc: 0.1
    lifetime: 10
    max_cycles: 5000
  tank: {type: storage, carrier: heat, capacity: 150, charge_rate: 0.5, discharge_rate: 0.5}
  pv: {type: renewable, output: electricity, availability: {pv: {}}, capacity: 1000}
  chiller: {type: converter, input: electricity, output: cooling, efficiency: 4, capacity: 4000}   # [A]
  cars:
    type: ev_fleet
    mode: v2g
    vehicles: 10
    battery: 60
    charger_power: 7
    discharge_power: 15
    shortfall_penalty: 1
    chance: {risk: 0.05}
    charge_efficiency: 0.95                           # [A] from here on
    discharge_efficiency: 0.95
    target_soc: 0.9
    arrival: {normal: [8.5, 0.5], min: 7, max: 10}
    departure: {normal: [18, 0.75], min: 16.5, max: 21}
    arrival_soc: {normal: [0.5, 0.1], min: 0.25, max: 0.8}

business_case: {as_usual: {build: [pem_gas]}}         # the case has no boiler

uncertainty:
  sampled: {count: 100, method: moments}              # [P]
