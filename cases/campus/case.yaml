# Four buildings of the University of Utah with fixed plant, after the appendix of Ghaemi, Tran and Smith.
# [P] is from the paper, [D] is derived from its figures, and [A] is assumed. docs/validation.md compares the results.
#
# With the boiler of the appendix, the cheapest operation is also the cleanest. The paper's results have it lose nothing:
#
#   ies pareto cases/campus --algorithm both --set technologies.boiler.efficiency=1
#   ies montecarlo cases/campus --samples 10000 --pareto-points 11 --set technologies.boiler.efficiency=1
#
# The demand and the weather here are synthetic. metered.yaml swaps in the measured ones.
name: campus
currency: USD

site:
  timezone: America/Denver
  weather:                                            # monthly means of NREL's TMY3 year of Salt Lake City
    latitude: 40.77
    longitude: -111.97
    temperature: [0.4, 1.4, 6.8, 10.6, 14.7, 21.2, 26.5, 25.0, 19.0, 11.7, 4.6, -0.3]
    irradiation: [1.89, 2.92, 3.98, 5.39, 6.32, 7.6, 7.28, 6.37, 5.33, 3.69, 2.29, 1.56]
    wind_speed: [4.0, 3.1, 4.7, 4.2, 4.5, 4.4, 4.2, 3.9, 4.7, 4.0, 4.0, 3.3]

time:                                                 # [P] nine clusters and the two extreme days
  year: 2019
  typical_days: 9
  clustering: {method: k-means, peak_days: [electricity, heat]}

buildings:
  campus:                                             # [P] Table 1; [A] the use, for its round-the-clock shape
    use: hospital
    floor_area: 108000
    ventilation: {heat_recovery: 0.8}                 # [A]
    hot_water: {litres: 35}                           # [A]
    heating: {setback: 0}                             # [A]
    cooling: false
    annual_total: {electricity: 7403590, heat: 1730980}

tariffs:                                              # [P] Table A.1
  grid:
    carrier: electricity
    price: 0.069
    renewable_contract: 0.54
    fuel_mix:                                         # [P] the shares; [D] factors that give the 0.33 kg/kWh of Table 3
      coal: {share: 0.65, emissions: 0.96}
      gas: {share: 0.24, emissions: 0.4}
  gas: {carrier: gas, price: 0.01703, emissions: 0.181048}

technologies:                                         # [P] Tables A.2 to A.6
  boiler: {type: converter, input: gas, output: heat, efficiency: 0.8, capacity: 506.43, variable_om: 0.00324}
  chp:
    type: converter
    input: gas
    output: electricity
    efficiency: 0.287
    byproducts: {heat: 0.416}
    capacity: 646
    variable_om: 0.008
  pv:                                                 # 7540 m² at 160 W/m²
    type: renewable
    output: electricity
    availability: {pv: {tilt: 35, inverter_efficiency: 0.98}}
    capacity: 1206.4
  wind:
    type: renewable
    output: electricity
    availability: {wind: {hub_height: 10, cut_in: 2.4, rated: 10.5, cut_out: 25}}   # [A] the height
    capacity: 6.4
  battery:
    type: storage
    carrier: electricity
    capacity: 54
    charge_efficiency: 0.85
    discharge_efficiency: 0.85
    min_soc: 0.1
    charge_from: surplus

uncertainty:
  markov: {}
  distributions:                                      # [P] a beta distribution; [A] its shape and range
    tariffs.grid.fuel_mix.coal.emissions: {beta: [4, 4], min: 0.91, max: 1.01}
