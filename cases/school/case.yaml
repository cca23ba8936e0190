# A school on its way to net zero in 2045. Its gas boiler is worn out by 2032, and no new one is allowed from 2030 on.
# The grid gets cleaner, the carbon tax rises, and the council can spend only so much at a time.
# The building is made up, and every price and path is illustrative.
name: school
currency: EUR
discount_rate: 0.04
time: {typical_days: auto}
site:
  timezone: Europe/Berlin
  weather:
    latitude: 50.1
    longitude: 8.7
    temperature: [2, 3, 7, 11, 15, 18, 20, 20, 15, 11, 6, 3]
    irradiation: [0.8, 1.5, 2.7, 4.2, 5.1, 5.6, 5.4, 4.6, 3.3, 1.9, 0.9, 0.6]

buildings:
  school:
    demand:
      electricity: {time_of_use: [{weekdays: mon-fri, hours: 7-17, value: 55}, {value: 12}]}
      heat: {sum: [{degree_hours: {base_temperature: 15}}], annual_total: 520 MWh}
    retrofit:
      roof:
        insulated: {capex: 95000, lifetime: 40, saves: {heat: 0.14}}
      windows:
        triple: {capex: 105000, lifetime: 35, saves: {heat: 0.13}, first_year: 2032}

tariffs:
  grid: {carrier: electricity, price: 0.26, export_price: 0.06, emissions: 0.35}
  gas: {carrier: gas, price: 0.07, emissions: 0.2}

technologies:
  boiler:
    type: converter
    input: gas
    output: heat
    efficiency: 0.88
    capacity: {existing: 300, retires: 2032}
    capex: 150
    lifetime: 20
    last_year: 2029
  heat_pump: {type: converter, input: electricity, output: heat, efficiency: {heat_pump: {}}, capex: 1400, lifetime: 18}
  heater: {type: converter, input: electricity, output: heat, efficiency: 0.99, capex: 120, lifetime: 20}
  pv: {type: renewable, output: electricity, availability: {pv: {}}, capacity: {max: 180}, capex: 1150, lifetime: 25}
  tank: {type: storage, carrier: heat, capex: 45, lifetime: 25, loss_per_hour: 0.005}

pathway:
  years: [2026, 2032, 2038, 2045]
  end: 2050
  investment_budget: 280000
  set:
    carbon_tax: {2026: 60, 2045: 220}
    tariffs.grid.emissions: {2026: 0.35, 2038: 0.08, 2045: 0}
    carbon_cap: {2045: 0}
  scale:
    technologies.heat_pump.capex: {2026: 1, 2045: 0.7}
    technologies.pv.capex: {2026: 1, 2045: 0.6}
    tariffs.gas.price: {2026: 1, 2045: 1.4}
