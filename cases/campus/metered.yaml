# The campus with its metered demand and real weather. Put the two files beside this one:
# - total_energy_demands.csv, from github.com/zahraghh/multi_objective_optimization (Ghaemi, Tran and Smith)
# - salt-lake-city.epw, NREL's TMY3 year of station 725720
extends: case.yaml
name: campus-metered
site: {weather: salt-lake-city.epw}
buildings:
  campus: null
  metered:
    demand:                                           # the paper counts cooling as electricity
      electricity: {file: total_energy_demands.csv, column: [Electricity (kWh), Cooling (kWh)]}
      heat: {file: total_energy_demands.csv, column: Heating (kWh)}
