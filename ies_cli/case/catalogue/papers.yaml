# The plant of the five papers. Each figure is {value, source, note}, under its dotted path.
sources:
  wang:
    year: 2021
    citation: Wang et al., Applied Energy 302, 117579
  jing:
    year: 2020
    citation: Jing et al., Applied Energy 266, 114859
  bai:
    year: 2022
    citation: Bai et al., Frontiers in Energy Research 10, 975214
  ghaemi:
    year: 2022
    citation: >-
      Ghaemi, Tran and Smith, Comparing Classical and Metaheuristic Methods to Optimize Multi-Objective Operation
      Planning of District Energy Systems Considering Uncertainties (preprint, dated by its latest reference)
  xiong:
    year: 2022
    citation: >-
      Xiong, Shen, Guo and Sun, A Stochastic Planning Method for Low-carbon Building-level Integrated Energy System
      Considering Electric-Heat-V2G Coupling (preprint, dated by its latest reference)

presets:
  gas_chp:
    about: Gas CHP unit of district size
    currency: USD
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {value: 0.42, source: wang, note: Table 3}
      byproducts.heat: {value: 0.45, source: wang, note: Table 3}
      capex: {value: 1200, source: wang, note: Table 3}
      variable_om: {value: 0.005, source: wang, note: Table 3}
      lifetime: &wang_life {value: 15, source: wang, note: Section 3.2}
      min_load: {value: 0.2, source: wang, note: Eq. A3d}
      ramp: {value: 0.5, source: wang, note: Eq. A3e}
      max_starts_per_day: {value: 1, source: wang, note: Eq. A3f}
  microturbine_chp:
    about: Gas microturbine with heat recovery
    currency: USD
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {value: 0.287, source: ghaemi, note: Table A.3}
      byproducts.heat: {value: 0.416, source: ghaemi, note: "Table A.3: 70.3% in all, less the electricity"}
      capex: {value: 2560, source: ghaemi, note: Table A.3}
      variable_om: {value: 0.008, source: ghaemi, note: Table A.3}
      lifetime: &jing_life {value: 20, source: jing, note: "Appendix A.1, for all supply plant"}
      min_load: {value: 0.3, source: bai, note: Eq. 13c}

  gas_boiler:
    about: Gas boiler of district size
    currency: USD
    keys: {type: converter, input: gas, output: heat}
    figures:
      efficiency: {value: 0.85, source: wang, note: Table 3}
      capex: {value: 80, source: wang, note: Table 3}
      variable_om: {value: 0.0003, source: wang, note: Table 3}
      lifetime: *wang_life
  small_gas_boiler:
    about: Gas boiler of about 500 kW
    currency: USD
    keys: {type: converter, input: gas, output: heat}
    figures:
      efficiency: {value: 0.8, source: ghaemi, note: Table A.2}
      capex: {value: 119.42, source: ghaemi, note: Table A.2}
      variable_om: {value: 0.00324, source: ghaemi, note: Table A.2}
      lifetime: *jing_life
  electric_boiler:
    about: Electric boiler
    currency: USD
    keys: {type: converter, input: electricity, output: heat}
    figures:
      efficiency: {value: 0.98, source: assumed, note: Bai et al. have this plant but print no figures}
      capex: {value: 100, source: assumed, note: a round figure}
      lifetime: *jing_life

  air_source_heat_pump:
    about: Air-source heat pump with a constant COP
    currency: USD
    keys: &heat_pump {type: converter, input: electricity, output: heat}
    figures: &heat_pump_figures
      efficiency: {value: 3, source: wang, note: "Table 3, outside winter; in winter it has 1.81"}
      capex: {value: 180, source: wang, note: Table 3}
      variable_om: {value: 0.002, source: wang, note: Table 3}
      lifetime: *wang_life
  air_source_heat_pump_seasonal:
    about: Air-source heat pump with a lower COP from December to February
    currency: USD
    keys: *heat_pump
    figures:
      <<: *heat_pump_figures
      efficiency:
        value: {time_of_use: [{months: 12-2, value: 1.81}, {value: 3}]}
        source: assumed
        note: the COPs are from Table 3 of Wang et al. 2021, which does not name the months
  air_source_heat_pump_weather:
    about: Air-source heat pump with a COP from site.weather
    currency: USD
    keys: *heat_pump
    figures:
      <<: *heat_pump_figures
      efficiency: {value: {heat_pump: {}}, source: assumed, note: the defaults of the heat_pump series}

  electric_chiller:
    about: Compression chiller
    currency: USD
    keys: {type: converter, input: electricity, output: cooling}
    figures:
      efficiency: {value: 4, source: wang, note: Table 3}
      capex: {value: 120, source: wang, note: Table 3}
      variable_om: {value: 0.002, source: wang, note: Table 3}
      lifetime: *wang_life
  absorption_chiller:
    about: Chiller driven by heat
    currency: USD
    keys: {type: converter, input: heat, output: cooling}
    figures:
      efficiency: {value: 0.9, source: wang, note: Table 3}
      capex: {value: 180, source: wang, note: Table 3}
      variable_om: {value: 0.002, source: wang, note: Table 3}
      lifetime: *wang_life

  solid_oxide_fuel_cell:
    about: Solid oxide fuel cell on gas, in units of 4.5 kW
    currency: CNY
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {value: 0.63, source: xiong, note: Table 2}
      byproducts.heat: {value: 0.28, source: xiong, note: Table 2}
      capacity.unit_size: {value: 4.5, source: xiong, note: Table 2}
      capex: {value: 177777.78, source: xiong, note: "Table 2: 800,000 a unit"}
      lifetime: &stack_life {value: 10, source: assumed, note: a stack wears out sooner than other plant}
  pem_fuel_cell_gas:
    about: PEM fuel cell on gas, in units of 4.2 kW
    currency: CNY
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {value: 0.34, source: xiong, note: Table 2}
      byproducts.heat: {value: 0.5, source: xiong, note: Table 2}
      capacity.unit_size: {value: 4.2, source: xiong, note: Table 2}
      capex: {value: 71428.57, source: xiong, note: "Table 2: 300,000 a unit"}
      lifetime: *stack_life
  pem_fuel_cell_hydrogen:
    about: PEM fuel cell on hydrogen, in units of 60 kW
    currency: CNY
    keys: {type: converter, input: hydrogen, output: electricity}
    figures:
      efficiency: {value: 0.45, source: assumed, note: on the lower heating value}
      byproducts.heat: {value: 0.45, source: assumed, note: "as much heat as power, as in Table 2 of Xiong et al."}
      capacity.unit_size: {value: 60, source: xiong, note: Table 2}
      capex: {value: 49166.67, source: xiong, note: "Table 2: 2,950,000 a unit"}
      lifetime: *stack_life
  electrolyser:
    about: Electrolyser, sized in kW of hydrogen
    currency: USD
    keys: {type: converter, input: electricity, output: hydrogen}
    figures:
      efficiency: {value: 0.65, source: assumed, note: on the lower heating value}
      capex: {value: 2000, source: assumed, note: 1300 per kW of electricity}
      fixed_om: {value: 40, source: assumed, note: 2% of the investment}
      lifetime: *stack_life

  rooftop_pv:
    about: PV on a roof, with its yield from site.weather
    currency: USD
    keys: {type: renewable, output: electricity}
    figures:
      availability: {value: {pv: {}}, source: assumed, note: the defaults of the pv series}
      roof_per_capacity: {value: 6.6667, source: wang, note: "Table 3: 15% efficiency, taken at 1 kW/m²"}
      capex: {value: 1650, source: wang, note: Table 3}
      variable_om: {value: 0.002, source: wang, note: Table 3}
      lifetime: *wang_life
  tilted_pv:
    about: PV on a roof at 35°, with its yield from site.weather
    currency: USD
    keys: {type: renewable, output: electricity}
    figures:
      availability.pv.tilt: {value: 35, source: ghaemi, note: Table A.4}
      availability.pv.inverter_efficiency: {value: 0.98, source: ghaemi, note: Table A.4}
      roof_per_capacity: {value: 6.25, source: ghaemi, note: "Table A.4: 160 W/m²"}
      capex: {value: 1830, source: ghaemi, note: Table A.4}
      fixed_om: {value: 18, source: ghaemi, note: Table A.4}
      lifetime: *jing_life
  small_wind_turbine:
    about: Wind turbines of 6.4 kW, with their yield from site.weather
    currency: USD
    keys: {type: renewable, output: electricity}
    figures:
      availability.wind.cut_in: {value: 2.4, source: ghaemi, note: Table A.5}
      availability.wind.rated: {value: 10.5, source: ghaemi, note: Table A.5}
      availability.wind.cut_out: {value: 25, source: ghaemi, note: Table A.5}
      availability.wind.hub_height: {value: 30, source: assumed, note: a tall mast for this size}
      capacity.unit_size: {value: 6.4, source: ghaemi, note: Table A.5}
      capex: {value: 1740, source: ghaemi, note: Table A.5}
      fixed_om: {value: 44, source: ghaemi, note: Table A.5}
      lifetime: *jing_life

  battery:
    about: Battery that fills in four hours
    currency: CNY
    keys: {type: storage, carrier: electricity}
    figures:
      charge_efficiency: &round_trip {value: 0.95, source: assumed, note: 90% there and back}
      discharge_efficiency: *round_trip
      min_soc: {value: 0.1, source: xiong, note: Eq. 15}
      charge_rate: {value: 0.25, source: xiong, note: Table 3}
      discharge_rate: {value: 0.25, source: xiong, note: Table 3}
      capex: {value: 1500, source: xiong, note: Table 3}
      variable_om: {value: 0.095, source: bai, note: "case study: 0.072 for wear and 0.023 for the rest"}
      lifetime: {value: 20, source: bai, note: "case study: 20.47 years, rounded down"}
  one_hour_battery:
    about: Battery that fills in one hour
    currency: USD
    keys: {type: storage, carrier: electricity}
    figures:
      charge_efficiency: {value: 0.85, source: ghaemi, note: Table A.6}
      discharge_efficiency: {value: 0.85, source: ghaemi, note: Table A.6}
      min_soc: {value: 0.1, source: ghaemi, note: "Table A.6: 90% depth of discharge"}
      charge_rate: &one_hour {value: 1, source: assumed, note: "Ghaemi et al. size it in kW, taken here as kWh"}
      discharge_rate: *one_hour
      capex: {value: 2338, source: ghaemi, note: "Table A.6, per kW"}
      fixed_om: {value: 6, source: ghaemi, note: "Table A.6, per kW"}
      lifetime: *jing_life
  heat_storage:
    about: Hot water tank
    currency: USD
    keys: {type: storage, carrier: heat}
    figures:
      charge_efficiency: {value: 0.9, source: wang, note: Table 3}
      discharge_efficiency: {value: 0.9, source: wang, note: Table 3}
      loss_per_hour: {value: 0.1, source: wang, note: "Table 3 and Eq. A4a; far more than an insulated tank loses"}
      charge_rate: {value: 1, source: wang, note: Eq. A4b}
      discharge_rate: {value: 1, source: wang, note: Eq. A4c}
      capex: {value: 75, source: wang, note: "Table 3, per kW, which by Eq. A2d is also per kWh"}
      variable_om: {value: 0.001, source: wang, note: Table 3}
      lifetime: *wang_life
  cold_storage:
    about: Chilled water tank
    currency: USD
    keys: {type: storage, carrier: cooling}
    figures:
      charge_efficiency: *round_trip
      discharge_efficiency: *round_trip
      loss_per_hour: {value: 0.01, source: assumed, note: Jing et al. have this plant but print no figures}
      charge_rate: &tank_rate {value: 0.5, source: xiong, note: "Table 3, for a thermal store"}
      discharge_rate: *tank_rate
      capex: {value: 30, source: assumed, note: a round figure}
      lifetime: *jing_life

  heat_pipe:
    about: District heating pipe; give `between` and `length`
    currency: USD
    keys: {carrier: heat}
    figures: &pipe
      direction: {value: choose, source: jing, note: Eq. A16b}
      loss: {value: 0.05, source: assumed, note: "a round figure, whatever the length"}
      capex_per_metre: {value: 200, source: assumed, note: "a round figure, whatever the size"}
      lifetime: {value: 30, source: jing, note: Appendix A.1}
  cooling_pipe:
    about: District cooling pipe; give `between` and `length`
    currency: USD
    keys: {carrier: cooling}
    figures: *pipe
