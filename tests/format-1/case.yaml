name: house
currency: EUR
carbon_tax: 50
time: {days: {winter: 165, summer: 200}, step_hours: 6}
buildings:
  house:
    demand: {electricity: {daily: [2, 4, 5, 3]}, heat: {days: {winter: [8, 10, 6, 9], summer: [0, 2, 1, 1]}}}
    retrofit: {wall: {insulated: {capex: 4000, lifetime: 30, saves: {heat: 0.3}}}}
tariffs:
  grid: {carrier: electricity, price: 0.3, export_price: 0.05, emissions: 0.4}
  gas: {carrier: gas, price: 0.09, emissions: 0.2}
technologies:
  boiler: {type: converter, input: gas, output: heat, efficiency: 0.9, capex: 150, lifetime: 20}
  pv: {type: renewable, output: electricity, availability: {daily: [0, 0.3, 0.4, 0]}, capex: 1500, lifetime: 25, capacity: {max: 20}}
  battery: {type: storage, carrier: electricity, capex: 400, lifetime: 12}
