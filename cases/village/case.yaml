# A made-up village of 27 buildings. Each may connect to a heat network from the old mill, or get a heat pump or a
# boiler of its own. The map, the climate and all prices are invented. It needs the extra: pip install ".[maps]"
name: village
currency: EUR
discount_rate: 0.04
carbon_tax: 100

site:
  timezone: Europe/Berlin
  weather:
    latitude: 49.3
    longitude: 10.6
    temperature: [0, 1, 5, 9, 13, 17, 19, 18, 14, 9, 4, 1]
    irradiation: [0.9, 1.7, 2.8, 4.2, 5.0, 5.5, 5.4, 4.6, 3.3, 2.0, 1.0, 0.7]
time: {step_hours: 3}

map:
  buildings:
    file: buildings.geojson
    name: address
    columns: {connect: signed}
    demand:
      heat: {annual_total: heat, peak: peak, profile: {degree_hours: {}}}
  streets: {file: streets.geojson}
positions:
  mill: {latitude: 49.298759, longitude: 10.599381}

pipes:
  network:
    carrier: heat
    plants: mill
    lifetime: 40
    supply_temperature: 75
    return_temperature: 45
    diversity: 0.65
    connection_capex: 5000
    connection_capex_per_kw: 60
    diameters:
      DN20: {capex_per_metre: 390, heat_loss: 9}
      DN25: {capex_per_metre: 410, heat_loss: 10}
      DN32: {capex_per_metre: 440, heat_loss: 11}
      DN40: {capex_per_metre: 470, heat_loss: 13}
      DN50: {capex_per_metre: 520, heat_loss: 14}
      DN65: {capex_per_metre: 590, heat_loss: 16}
      DN80: {capex_per_metre: 660, heat_loss: 17}

tariffs:
  grid: {carrier: electricity, price: 0.28, emissions: 0.3}
  oil: {carrier: oil, price: 0.11, emissions: 0.27}
  chips: {carrier: wood, price: 0.035, emissions: 0.02, at: mill}

technologies:
  oil_boiler: {type: converter, input: oil, output: heat, efficiency: 0.88, capex: 130, fixed_capex: 7000, lifetime: 20}
  heat_pump:
    type: converter
    input: electricity
    output: heat
    efficiency: {heat_pump: {supply_temperature: 55}}
    capex: 800
    fixed_capex: 9000
    lifetime: 20
    at: buildings
  wood_boiler: {type: converter, input: wood, output: heat, efficiency: 0.85, capex: 550, fixed_capex: 150000, fixed_om: 20, lifetime: 20, at: mill}
  tank: {type: storage, carrier: heat, capex: 25, lifetime: 30, loss_per_hour: 0.002, at: mill}
