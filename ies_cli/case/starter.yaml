# yaml-language-server: $schema=case.schema.json
#
# A made-up hotel, to be changed into your own site. Every figure is illustrative.
#
#   ies validate case.yaml                         check it, and see how each series was read
#   ies run case.yaml                              find the cheapest plant
#   ies sweep case.yaml --carbon-tax 0:200:50      see how that changes with a carbon tax
#   ies sensitivity case.yaml                      see what moves the net present value, and where it breaks even
#
# Power is in kW, energy in kWh, emission factors in kg CO2 per kWh, and shares run from 0 to 1.

currency: EUR
discount_rate: 0.06
carbon_tax: 50                # per tonne
# carbon_cap: 300             # tonnes a year

site:
  timezone: Europe/Berlin
  # A synthetic year from monthly means. For a real project, name a file:  weather: my-site.epw
  weather:
    latitude: 50.1
    longitude: 8.7
    temperature: [2, 3, 7, 11, 15, 18, 20, 20, 15, 11, 6, 3]                     # °C
    irradiation: [0.8, 1.5, 2.7, 4.2, 5.1, 5.6, 5.4, 4.6, 3.3, 1.9, 0.9, 0.6]    # kWh/m² a day

time:
  typical_days: auto          # a first design in seconds, then every hour of the year; 12 is quicker and rougher

buildings:
  hotel:
    # With a year of meter data:  electricity: {file: meter.csv, column: Electricity}
    demand:
      electricity:
        daily: [70, 65, 60, 60, 65, 80, 120, 160, 170, 150, 140, 140,
                145, 140, 130, 130, 145, 170, 190, 195, 180, 150, 110, 85]
      heat:
        time_of_use:          # the first rule that matches wins
        - {months: 11-3, hours: 6-22, value: 380}
        - {months: 11-3, value: 220}
        - {months: [4, 10], value: 160}
        - {value: 60}
    retrofit:
      roof:                   # at most one option of a group is taken
        basic: {capex: 60000, lifetime: 30, saves: {heat: 0.07}}
        deep: {capex: 130000, lifetime: 30, saves: {heat: 0.11}}

carriers:
  heat: {vent: true}          # a surplus may be thrown away

tariffs:
  grid:
    carrier: electricity
    price:
      time_of_use:
      - {weekdays: mon-fri, hours: 7-20, value: 0.24}
      - {value: 0.17}
    export_price: 0.06
    demand_charge: 6          # per kW of each month's highest import
    emissions: 0.35
  gas: {carrier: gas, price: 0.075, emissions: 0.2}

technologies:
  boiler:
    type: converter
    input: gas
    output: heat
    efficiency: 0.9
    capacity: 400             # a plain number: already there, and not to be changed
  heat_pump:
    type: converter
    input: electricity
    output: heat
    efficiency: {heat_pump: {supply_temperature: 45}}     # COP from the outdoor temperature
    capex: 700                # per kW of output
    lifetime: 20
  chp:
    type: converter
    input: gas
    output: electricity
    efficiency: 0.35
    byproducts: {heat: 0.5}   # per kWh of input
    min_load: 0.5             # off, or at least this share of its size
    capacity: {max: 300}
    capex: 1800
    variable_om: 0.025
    lifetime: 15
  pv:
    type: renewable
    output: electricity
    availability: {pv: {tilt: 30}}
    capacity: {max: 250}
    capex: 1000
    fixed_om: 15              # per kW and year
    lifetime: 25
  battery: {type: storage, carrier: electricity, capex: 400, lifetime: 15,
            charge_efficiency: 0.95, discharge_efficiency: 0.95, charge_rate: 0.5, discharge_rate: 0.5}
  tank: {type: storage, carrier: heat, capex: 40, lifetime: 25, loss_per_hour: 0.005}

business_case:                # the plan against business as usual
  years: 25
  optimise: true              # let these terms steer the design, for the highest net present value
  escalation: {grid: 0.01, gas: 0.02}       # a year, beyond inflation
  grants:
    heat_pump: {share: 0.3}
  # income_tax: 0.3
  # loan: {share: 0.7, interest: 0.05, years: 15}

# One design for several futures:
# uncertainty:
#   scenarios:
#     mild: {probability: 0.7}
#     cold: {probability: 0.3, scale: {buildings.*.demand.heat: 1.2, tariffs.gas.price: 1.4}}
