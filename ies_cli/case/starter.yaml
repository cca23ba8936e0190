# yaml-language-server: $schema=case.schema.json
#
# A made-up hotel, to be changed into your own site. `ies catalogue` gives the sources of its archetype and presets;
# every other figure is illustrative.
#
#   ies validate case.yaml                         check it, and see how each series was read
#   ies demand case.yaml                           see its end uses, and how well the model fits the bills
#   ies run case.yaml                              find the cheapest plant
#   ies sweep case.yaml --carbon-tax 0:200:50      see how that changes with a carbon tax
#   ies sensitivity case.yaml                      see what moves the net present value, and where it breaks even
#
# Power is in kW, energy in kWh, emission factors in kg CO2 per kWh, and shares run from 0 to 1.

currency: EUR                 # with another, such as GBP, add  exchange_rates: {EUR: 0.85}  for the presets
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
    archetype: doe_small_hotel          # `ies catalogue --archetypes` lists the others
    built: 1975
    floor_area: 8000                    # m²
    cooling: false                      # any key of your own replaces the archetype's
    # The model is calibrated to the bills. With twelve of them, write monthly_totals.
    annual_total: {heat: 750 MWh, electricity: 1000 MWh}
    bill_efficiency: {heat: 0.9}        # that is the boiler's gas
    # With a year of meter data:  demand: {electricity: {file: meter.csv, column: Electricity}}

envelopes:
  upgrade:                    # each level is simulated, and at most one is taken; costs are per m²
    roof:
      lifetime: 40
      levels:
        basic: {thickness: 0.1, cost: 45}
        deep: {thickness: 0.24, cost: 70}

carriers:
  heat: {vent: true}          # a surplus may be thrown away

tariffs:
  grid:
    carrier: electricity
    price:
      time_of_use:            # the first rule that matches wins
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
    capacity: 500             # a plain number: already there, and not to be changed
  heat_pump: {preset: building_air_heat_pump, capex: 700}       # a quote, per kW of output, replaces the preset's price
  chp: {preset: building_gas_chp, capacity: {max: 300}}
  pv: {preset: building_pv}   # as much as the roof takes
  battery: {preset: building_battery}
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
