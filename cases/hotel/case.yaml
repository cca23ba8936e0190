# A made-up hotel and its annexe on one heat pipe, in a mild and a cold year. Every figure is illustrative.
name: hotel
currency: EUR
carbon_tax: 80

site:
  timezone: Europe/Berlin
  weather:
    latitude: 50.1
    longitude: 8.7
    temperature: [2, 3, 7, 11, 15, 18, 20, 20, 15, 11, 6, 3]
    irradiation: [0.8, 1.5, 2.7, 4.2, 5.1, 5.6, 5.4, 4.6, 3.3, 1.9, 0.9, 0.6]
time: {typical_days: 8}

buildings:
  hotel:
    node: hotel
    demand:
      electricity:
        daily: [70, 65, 60, 60, 65, 80, 120, 160, 170, 150, 140, 140,
                145, 140, 130, 130, 145, 170, 190, 195, 180, 150, 110, 85]
      heat:
        time_of_use:
        - {months: 11-3, hours: 6-22, value: 380}
        - {months: 11-3, value: 220}
        - {value: 90}
    retrofit:
      roof:
        basic: {capex: 40000, lifetime: 30, saves: {heat: 0.07}}
        deep: {capex: 130000, lifetime: 30, saves: {heat: 0.11}}
  annexe:
    node: annexe
    demand:
      heat: {time_of_use: [{months: 11-3, value: 120}, {value: 20}]}

carriers:
  heat: {vent: true}

tariffs:
  grid:
    carrier: electricity
    price: {time_of_use: [{weekdays: mon-fri, hours: 7-20, value: 0.24}, {value: 0.17}]}
    export_price: 0.06
    demand_charge: 6
    emissions: 0.35
  gas: {carrier: gas, price: 0.075, emissions: 0.2, at: hotel}

technologies:
  boiler: {type: converter, input: gas, output: heat, efficiency: 0.9, capacity: 400, at: hotel}
  heat_pump: {type: converter, input: electricity, output: heat, efficiency: {heat_pump: {}}, capex: 700, lifetime: 20}
  chp:
    type: converter
    at: hotel
    input: gas
    output: electricity
    efficiency: 0.35
    byproducts: {heat: 0.5}
    min_load: 0.5
    capacity: {unit_size: 50}
    capex: 1800
    variable_om: 0.025
    lifetime: 15
  pv: {type: renewable, at: hotel, output: electricity, availability: {pv: {}}, capacity: {max: 250}, capex: 1000, lifetime: 25}
  tank: {type: storage, at: hotel, carrier: heat, capex: 40, lifetime: 25, loss_per_hour: 0.005}

links:
  pipe: {carrier: heat, between: [hotel, annexe], loss: 0.04, length: 150, capex_per_metre: 400, lifetime: 30}

uncertainty:
  scenarios:
    mild: {probability: 0.7}
    cold: {probability: 0.3, scale: {buildings.*.demand.heat: 1.2, tariffs.gas.price: 1.4}}
