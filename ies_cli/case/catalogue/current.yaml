# Presets at today's prices. Each figure is {value or by_year, source, note}, under its dotted path.
# A note names the row of technology-data, which has brought all money to 2025.
sources:
  danish:
    year: 2025
    citation: Danish Energy Agency, Technology Catalogues, through PyPSA technology-data (commit 634cdc1)
  watch_group:
    year: 2025
    citation: Energy Watch Group and LUT 2019, with the Danish Energy Agency, through PyPSA technology-data (commit 634cdc1)
  pypsa:
    year: 2025
    citation: Older assumptions of PyPSA, through PyPSA technology-data (commit 634cdc1)

presets:
  building_gas_boiler:
    about: Condensing gas boiler, priced at the size of a house
    currency: EUR
    keys: {type: converter, input: gas, output: heat}
    figures:
      efficiency: {by_year: {2025: 0.975, 2030: 0.98, 2040: 0.985, 2050: 0.99}, source: danish, note: 'decentral gas boiler, efficiency'}
      capex: {by_year: {2025: 406.7, 2030: 396.5, 2040: 377.6, 2050: 358.7}, source: danish, note: 'decentral gas boiler, investment'}
      fixed_om: {by_year: {2025: 26.94, 2030: 26.54, 2040: 25.34, 2050: 24.14}, source: danish, note: 'decentral gas boiler, FOM; times the investment'}
      lifetime: {value: 20, source: danish, note: 'decentral gas boiler, lifetime'}
  building_oil_boiler:
    about: Oil boiler
    currency: EUR
    keys: {type: converter, input: oil, output: heat}
    figures:
      efficiency: {value: 0.9, source: pypsa, note: 'decentral oil boiler, efficiency'}
      capex: {value: 208.4, source: pypsa, note: 'decentral oil boiler, investment'}
      fixed_om: {value: 4.168, source: pypsa, note: 'decentral oil boiler, FOM; times the investment'}
      lifetime: {value: 20, source: pypsa, note: 'decentral oil boiler, lifetime'}
  building_biomass_boiler:
    about: Pellet boiler, priced at the size of a house
    currency: EUR
    keys: {type: converter, input: biomass, output: heat}
    figures:
      efficiency: {by_year: {2025: 0.84, 2030: 0.86, 2040: 0.87, 2050: 0.88}, source: danish, note: 'biomass boiler, efficiency'}
      capex: {by_year: {2025: 889.6, 2030: 867.3, 2040: 826, 2050: 784.6}, source: danish, note: 'biomass boiler, investment'}
      fixed_om: {by_year: {2025: 66.13, 2030: 64.92, 2040: 62.05, 2050: 59.17}, source: danish, note: 'biomass boiler, FOM; times the investment'}
      lifetime: {value: 20, source: danish, note: 'biomass boiler, lifetime'}
  building_electric_heater:
    about: Resistance heater
    currency: EUR
    keys: {type: converter, input: electricity, output: heat}
    figures:
      efficiency: {value: 0.9, source: pypsa, note: 'decentral resistive heater, efficiency'}
      capex: {value: 133.6, source: pypsa, note: 'decentral resistive heater, investment'}
      fixed_om: {value: 2.672, source: pypsa, note: 'decentral resistive heater, FOM; times the investment'}
      lifetime: {value: 20, source: pypsa, note: 'decentral resistive heater, lifetime'}
  building_air_heat_pump:
    about: Air-to-water heat pump, priced at the size of a house, with its COP from site.weather
    currency: EUR
    keys: {type: converter, input: electricity, output: heat}
    figures:
      efficiency.heat_pump.carnot_share: {by_year: {2025: 0.552, 2030: 0.568, 2040: 0.584, 2050: 0.6}, source: danish, note: 'decentral air-sourced heat pump, efficiency; the share that gives this COP at 45 °C from air at 4 °C'}
      capex: {by_year: {2025: 1196, 2030: 1135, 2040: 1075, 2050: 1015}, source: danish, note: 'decentral air-sourced heat pump, investment'}
      fixed_om: {by_year: {2025: 35.61, 2030: 34.08, 2040: 32.98, 2050: 31.89}, source: danish, note: 'decentral air-sourced heat pump, FOM; times the investment'}
      lifetime: {value: 18, source: danish, note: 'decentral air-sourced heat pump, lifetime'}
  building_ground_heat_pump:
    about: Ground-source heat pump, priced at the size of a house, with its COP from site.weather
    currency: EUR
    keys: {type: converter, input: electricity, output: heat}
    figures:
      efficiency.heat_pump.carnot_share: {by_year: {2025: 0.56, 2030: 0.567, 2040: 0.578, 2050: 0.589}, source: danish, note: 'decentral ground-sourced heat pump, efficiency; the share that gives this COP at 45 °C from the ground at 8 °C'}
      efficiency.heat_pump.source: {value: ground, source: danish, note: decentral ground-sourced heat pump}
      capex: {by_year: {2025: 1937, 2030: 1870, 2040: 1737, 2050: 1603}, source: danish, note: 'decentral ground-sourced heat pump, investment'}
      fixed_om: {by_year: {2025: 35.61, 2030: 34.08, 2040: 32.98, 2050: 31.89}, source: danish, note: 'decentral ground-sourced heat pump, FOM; times the investment'}
      lifetime: {value: 20, source: danish, note: 'decentral ground-sourced heat pump, lifetime'}
  building_gas_chp:
    about: Gas engine with heat recovery
    currency: EUR
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {value: 0.35, source: assumed, note: usual for engines of 50 to 200 kW; the source has none}
      byproducts.heat: {value: 0.53, source: assumed, note: likewise}
      min_load: {value: 0.5, source: assumed, note: likewise}
      capex: {value: 1870, source: pypsa, note: 'decentral CHP, investment'}
      fixed_om: {value: 56.1, source: pypsa, note: 'decentral CHP, FOM; times the investment'}
      lifetime: {value: 25, source: pypsa, note: 'decentral CHP, lifetime'}
  home_pv:
    about: PV on a house, with its yield from site.weather
    currency: EUR
    keys: {type: renewable, output: electricity}
    figures:
      availability: {value: {pv: {}}, source: assumed, note: the defaults of the pv series}
      roof_per_capacity: {value: 6.5, source: assumed, note: 'modules of 21%, with room to walk between them'}
      capex: {by_year: {2025: 1309, 2030: 1056, 2040: 879, 2050: 799.4}, source: danish, note: 'solar-rooftop residential, investment'}
      fixed_om: {by_year: {2025: 15.15, 2030: 13.45, 2040: 12.07, 2050: 11.19}, source: danish, note: 'solar-rooftop residential, FOM; times the investment'}
      lifetime: {by_year: {2025: 37, 2030: 40, 2040: 40, 2050: 40}, source: danish, note: 'solar-rooftop residential, lifetime'}
  building_pv:
    about: PV on a large roof, with its yield from site.weather
    currency: EUR
    keys: {type: renewable, output: electricity}
    figures:
      availability: {value: {pv: {}}, source: assumed, note: the defaults of the pv series}
      roof_per_capacity: {value: 6.5, source: assumed, note: 'modules of 21%, with room to walk between them'}
      capex: {by_year: {2025: 904.1, 2030: 711.4, 2040: 579, 2050: 520.4}, source: danish, note: 'solar-rooftop commercial, investment'}
      fixed_om: {by_year: {2025: 12.26, 2030: 11.19, 2040: 10.06, 2050: 9.43}, source: danish, note: 'solar-rooftop commercial, FOM; times the investment'}
      lifetime: {by_year: {2025: 37, 2030: 40, 2040: 40, 2050: 40}, source: danish, note: 'solar-rooftop commercial, lifetime'}
  building_solar_thermal:
    about: Flat-plate collectors on a roof, with their yield from site.weather
    currency: EUR
    keys: {type: renewable, output: heat}
    figures:
      availability: {value: {solar_thermal: {}}, source: assumed, note: the defaults of the solar_thermal series}
      roof_per_capacity: {value: 2, source: assumed, note: '1.43 m² of collector, and room between the rows'}
      capex: {value: 515.2, source: pypsa, note: 'decentral solar thermal, investment; at 0.7 kW/m²'}
      fixed_om: {value: 6.698, source: pypsa, note: 'decentral solar thermal, FOM; times the investment'}
      lifetime: {value: 20, source: pypsa, note: 'decentral solar thermal, lifetime'}
  building_battery:
    about: Lithium-ion battery, priced by kWh and by kW
    currency: EUR
    keys: {type: storage, carrier: electricity}
    figures:
      charge_efficiency: {by_year: {2025: 0.977, 2030: 0.98, 2040: 0.98, 2050: 0.98}, source: watch_group, note: 'home battery inverter, efficiency; its root, each way'}
      discharge_efficiency: {by_year: {2025: 0.977, 2030: 0.98, 2040: 0.98, 2050: 0.98}, source: watch_group, note: 'home battery inverter, efficiency; its root, each way'}
      capex: {by_year: {2025: 354, 2030: 271.3, 2040: 182.1, 2050: 145.2}, source: watch_group, note: 'home battery storage, investment'}
      lifetime: {by_year: {2025: 22, 2030: 25, 2040: 30, 2050: 30}, source: watch_group, note: 'home battery storage, lifetime'}
      power.capex: {by_year: {2025: 405.9, 2030: 304.9, 2040: 193.3, 2050: 116.9}, source: watch_group, note: 'home battery inverter, investment'}
      power.fixed_om: {by_year: {2025: 23.16, 2030: 19.32, 2040: 13.93, 2050: 8.845}, source: watch_group, note: 'home battery inverter, FOM; with the inverter renewed every 10 years'}
  home_water_tank:
    about: Hot water tank of some 100 litres
    currency: EUR
    keys: {type: storage, carrier: heat}
    figures:
      loss_per_hour: {value: 0.021, source: danish, note: 'decentral water tank storage, standing losses'}
      charge_rate: {value: 6.667, source: danish, note: 'decentral water tank storage, energy to power ratio; its inverse, as of 2025'}
      discharge_rate: {value: 6.667, source: danish, note: 'decentral water tank storage, energy to power ratio; its inverse, as of 2025'}
      capex: {value: 527.9, source: danish, note: 'decentral water tank storage, investment'}
      fixed_om: {value: 5.279, source: pypsa, note: 'decentral water tank storage, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.001094, 2030: 0.001288, 2040: 0.001545, 2050: 0.001545}, source: danish, note: 'decentral water tank storage, VOM'}
      lifetime: {value: 30, source: danish, note: 'decentral water tank storage, lifetime'}
  district_gas_boiler:
    about: Condensing gas boiler of some MW
    currency: EUR
    keys: {type: converter, input: gas, output: heat}
    figures:
      efficiency: {by_year: {2025: 1.035, 2030: 1.04, 2040: 1.04, 2050: 1.04}, source: danish, note: 'central gas boiler, efficiency'}
      capex: {by_year: {2025: 73.47, 2030: 66.79, 2040: 66.79, 2050: 66.79}, source: danish, note: 'central gas boiler, investment'}
      fixed_om: {by_year: {2025: 2.571, 2030: 2.538, 2040: 2.404, 2050: 2.271}, source: danish, note: 'central gas boiler, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.001403, 2030: 0.001336, 2040: 0.001336, 2050: 0.001336}, source: danish, note: 'central gas boiler, VOM'}
      lifetime: {value: 25, source: danish, note: 'central gas boiler, lifetime'}
  district_electric_boiler:
    about: Electrode boiler of 10 MW and more
    currency: EUR
    keys: {type: converter, input: electricity, output: heat}
    figures:
      efficiency: {value: 0.99, source: danish, note: 'central resistive heater, efficiency'}
      capex: {by_year: {2025: 86.83, 2030: 80.15, 2040: 80.15, 2050: 80.15}, source: danish, note: 'central resistive heater, investment'}
      fixed_om: {by_year: {2025: 1.396, 2030: 1.363, 2040: 1.296, 2050: 1.229}, source: danish, note: 'central resistive heater, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.001269, 2030: 0.001336, 2040: 0.001336, 2050: 0.001336}, source: danish, note: 'central resistive heater, VOM'}
      lifetime: {value: 20, source: danish, note: 'central resistive heater, lifetime'}
  district_biomass_boiler:
    about: Straw boiler of some MW, with flue gas condensation
    currency: EUR
    keys: {type: converter, input: biomass, output: heat}
    figures:
      efficiency: {value: 1.032, source: danish, note: 'biomass HOP, efficiency; as of 2025, since the rows for 2040 and 2050 are faulty'}
      capex: {by_year: {2025: 1141, 2030: 1112, 2040: 1059, 2050: 1006}, source: danish, note: 'biomass HOP, investment'}
      fixed_om: {by_year: {2025: 65.92, 2030: 63.99, 2040: 60.65, 2050: 57.31}, source: danish, note: 'biomass HOP, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.00327, 2030: 0.003718, 2040: 0.003942, 2050: 0.004166}, source: danish, note: 'biomass HOP, VOM'}
      lifetime: {value: 25, source: danish, note: 'biomass HOP, lifetime'}
  district_air_heat_pump:
    about: Air-source heat pump of 3 MW, with a constant COP
    currency: EUR
    keys: {type: converter, input: electricity, output: heat}
    figures:
      efficiency: {by_year: {2025: 3.15, 2030: 3.2, 2040: 3.3, 2050: 3.4}, source: danish, note: 'central air-sourced heat pump, efficiency'}
      capex: {by_year: {2025: 1271, 2030: 1144, 2040: 1144, 2050: 1144}, source: danish, note: 'central air-sourced heat pump, investment'}
      fixed_om: {by_year: {2025: 2.671, 2030: 2.672, 2040: 2.672, 2050: 2.672}, source: danish, note: 'central air-sourced heat pump, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.002925, 2030: 0.003353, 2040: 0.002925, 2050: 0.003567}, source: danish, note: 'central air-sourced heat pump, VOM'}
      lifetime: {value: 25, source: danish, note: 'central air-sourced heat pump, lifetime'}
  district_waste_heat_pump:
    about: Heat pump of 10 MW that draws on the carrier waste_heat, with a constant COP
    currency: EUR
    keys: {type: converter, input: electricity, output: heat, draws_on: waste_heat}
    figures:
      efficiency: {by_year: {2025: 5.2, 2030: 5.3, 2040: 5.4, 2050: 5.5}, source: danish, note: 'central excess-heat-sourced heat pump, efficiency'}
      capex: {by_year: {2025: 889.6, 2030: 762.5, 2040: 762.5, 2050: 762.5}, source: danish, note: 'central excess-heat-sourced heat pump, investment'}
      fixed_om: {by_year: {2025: 2.671, 2030: 2.672, 2040: 2.672, 2050: 2.672}, source: danish, note: 'central excess-heat-sourced heat pump, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.002257, 2030: 0.002685, 2040: 0.002792, 2050: 0.002257}, source: danish, note: 'central excess-heat-sourced heat pump, VOM'}
      lifetime: {value: 25, source: danish, note: 'central excess-heat-sourced heat pump, lifetime'}
  district_gas_chp:
    about: Gas turbine of 40 MW and more, with heat recovery
    currency: EUR
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {by_year: {2025: 0.405, 2030: 0.41, 2040: 0.42, 2050: 0.43}, source: danish, note: 'central gas CHP, efficiency'}
      byproducts.heat: {by_year: {2025: 0.4133, 2030: 0.41, 2040: 0.42, 2050: 0.43}, source: danish, note: 'central gas CHP, c_b; the efficiency over it'}
      capex: {by_year: {2025: 768.1, 2030: 748, 2040: 721.3, 2050: 694.6}, source: danish, note: 'central gas CHP, investment'}
      fixed_om: {by_year: {2025: 25.45, 2030: 24.85, 2040: 24.45, 2050: 24.04}, source: danish, note: 'central gas CHP, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.005744, 2030: 0.00561, 2040: 0.005477, 2050: 0.005343}, source: danish, note: 'central gas CHP, VOM'}
      lifetime: {value: 25, source: danish, note: 'central gas CHP, lifetime'}
  district_biomass_chp:
    about: Large wood chip CHP plant, with flue gas condensation
    currency: EUR
    keys: {type: converter, input: biomass, output: electricity}
    figures:
      efficiency: {by_year: {2025: 0.2694, 2030: 0.2699, 2040: 0.2675, 2050: 0.2652}, source: danish, note: 'central solid biomass CHP, efficiency'}
      byproducts.heat: {by_year: {2025: 0.825, 2030: 0.8245, 2040: 0.8269, 2050: 0.8294}, source: danish, note: 'central solid biomass CHP, efficiency-heat'}
      capex: {by_year: {2025: 4598, 2030: 4474, 2040: 4345, 2050: 4216}, source: danish, note: 'central solid biomass CHP, investment'}
      fixed_om: {by_year: {2025: 132.2, 2030: 128.2, 2040: 124.2, 2050: 120.2}, source: danish, note: 'central solid biomass CHP, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.006135, 2030: 0.006124, 2040: 0.006179, 2050: 0.006235}, source: danish, note: 'central solid biomass CHP, VOM'}
      lifetime: {value: 25, source: danish, note: 'central solid biomass CHP, lifetime'}
  district_pv:
    about: PV on the ground, with its yield from site.weather
    currency: EUR
    keys: {type: renewable, output: electricity}
    figures:
      availability: {value: {pv: {}}, source: assumed, note: the defaults of the pv series}
      capex: {by_year: {2025: 594.9, 2030: 482.5, 2040: 403.4, 2050: 367.9}, source: danish, note: 'solar-utility, investment'}
      fixed_om: {by_year: {2025: 13.08, 2030: 11.94, 2040: 10.18, 2050: 9.304}, source: danish, note: 'solar-utility, FOM; times the investment'}
      lifetime: {by_year: {2025: 37, 2030: 40, 2040: 40, 2050: 40}, source: danish, note: 'solar-utility, lifetime'}
  district_solar_thermal:
    about: A field of flat-plate collectors, with its yield from site.weather
    currency: EUR
    keys: {type: renewable, output: heat}
    figures:
      availability: {value: {solar_thermal: {}}, source: assumed, note: the defaults of the solar_thermal series}
      capex: {value: 267.2, source: pypsa, note: 'central solar thermal, investment; at 0.7 kW/m²'}
      fixed_om: {value: 3.74, source: pypsa, note: 'central solar thermal, FOM; times the investment'}
      lifetime: {value: 20, source: pypsa, note: 'central solar thermal, lifetime'}
  district_wind:
    about: Onshore wind turbines of some MW, with their yield from site.weather
    currency: EUR
    keys: {type: renewable, output: electricity}
    figures:
      availability.wind.hub_height: {value: 100, source: assumed, note: usual for this size}
      capex: {by_year: {2025: 1439, 2030: 1383, 2040: 1306, 2050: 1286}, source: danish, note: 'onwind, investment'}
      fixed_om: {by_year: {2025: 17.77, 2030: 16.83, 2040: 15.48, 2050: 15.15}, source: danish, note: 'onwind, FOM; times the investment'}
      variable_om: {by_year: {2025: 0.001904, 2030: 0.001803, 2040: 0.001659, 2050: 0.001623}, source: danish, note: 'onwind, VOM'}
      lifetime: {by_year: {2025: 28, 2030: 30, 2040: 30, 2050: 30}, source: danish, note: 'onwind, lifetime'}
  district_battery:
    about: Lithium-ion battery of some MWh, priced by kWh and by kW
    currency: EUR
    keys: {type: storage, carrier: electricity}
    figures:
      charge_efficiency: {by_year: {2025: 0.977, 2030: 0.98, 2040: 0.98, 2050: 0.98}, source: danish, note: 'battery inverter, efficiency; its root, each way'}
      discharge_efficiency: {by_year: {2025: 0.977, 2030: 0.98, 2040: 0.98, 2050: 0.98}, source: danish, note: 'battery inverter, efficiency; its root, each way'}
      capex: {by_year: {2025: 250, 2030: 189.9, 2040: 125.7, 2050: 100.3}, source: danish, note: 'battery storage, investment'}
      lifetime: {by_year: {2025: 22, 2030: 25, 2040: 30, 2050: 30}, source: danish, note: 'battery storage, lifetime'}
      power.capex: {by_year: {2025: 287.5, 2030: 213.9, 2040: 133.7, 2050: 80.22}, source: danish, note: 'battery inverter, investment'}
      power.fixed_om: {by_year: {2025: 16.4, 2030: 13.56, 2040: 9.636, 2050: 6.07}, source: danish, note: 'battery inverter, FOM; with the inverter renewed every 10 years'}
  district_water_tank:
    about: Steel tank of thousands of m³
    currency: EUR
    keys: {type: storage, carrier: heat}
    figures:
      loss_per_hour: {value: 7.7e-05, source: danish, note: 'central water tank storage, standing losses'}
      charge_rate: {value: 0.01657, source: danish, note: 'central water tank storage, energy to power ratio; its inverse, as of 2025'}
      discharge_rate: {value: 0.01657, source: danish, note: 'central water tank storage, energy to power ratio; its inverse, as of 2025'}
      capex: {value: 3.817, source: danish, note: 'central water tank storage, investment'}
      fixed_om: {value: 0.03817, source: pypsa, note: 'central water tank storage, FOM; times the investment'}
      lifetime: {value: 40, source: danish, note: 'central water tank storage, lifetime'}
  district_pit_store:
    about: Seasonal water pit of tens of thousands of m³
    currency: EUR
    keys: {type: storage, carrier: heat}
    figures:
      loss_per_hour: {value: 7.8e-05, source: danish, note: 'central water pit storage, standing losses'}
      charge_rate: {value: 0.006667, source: danish, note: 'central water pit storage, energy to power ratio; its inverse, as of 2025'}
      discharge_rate: {value: 0.006667, source: danish, note: 'central water pit storage, energy to power ratio; its inverse, as of 2025'}
      cycle: {value: year, source: danish, note: 'central water pit storage: seasonal'}
      capex: {by_year: {2025: 1.336, 2030: 1.336, 2040: 1.235, 2050: 1.135}, source: danish, note: 'central water pit storage, investment'}
      fixed_om: {by_year: {2025: 0.003144, 2030: 0.003144, 2040: 0.003143, 2050: 0.003143}, source: danish, note: 'central water pit storage, FOM; times the investment'}
      lifetime: {value: 30, source: danish, note: 'central water pit storage, lifetime'}
  district_electrolyser:
    about: Alkaline electrolyser of 10 MW, sized in kW of hydrogen
    currency: EUR
    keys: {type: converter, input: electricity, output: hydrogen}
    figures:
      efficiency: {by_year: {2025: 0.5874, 2030: 0.6217, 2040: 0.6532, 2050: 0.6994}, source: danish, note: 'electrolysis small, efficiency'}
      capex: {by_year: {2025: 2997, 2030: 1770, 2040: 1299, 2050: 853.9}, source: danish, note: 'electrolysis small, investment; over the efficiency'}
      fixed_om: {by_year: {2025: 119.9, 2030: 70.78, 2040: 51.97, 2050: 34.16}, source: danish, note: 'electrolysis small, FOM; times the investment'}
      lifetime: {value: 25, source: danish, note: 'electrolysis small, lifetime'}
  district_fuel_cell:
    about: PEM fuel cell on hydrogen, with heat recovery
    currency: EUR
    keys: {type: converter, input: hydrogen, output: electricity}
    figures:
      efficiency: {value: 0.5, source: danish, note: 'fuel cell, efficiency'}
      byproducts.heat: {value: 0.4, source: danish, note: 'fuel cell, c_b; the efficiency over it'}
      capex: {by_year: {2025: 1603, 2030: 1469, 2040: 1269, 2050: 1069}, source: danish, note: 'fuel cell, investment'}
      fixed_om: {by_year: {2025: 80.15, 2030: 73.47, 2040: 63.45, 2050: 53.43}, source: danish, note: 'fuel cell, FOM; times the investment'}
      lifetime: {value: 10, source: danish, note: 'fuel cell, lifetime'}
  district_hydrogen_tank:
    about: Pressure tanks with their compressor
    currency: EUR
    keys: {type: storage, carrier: hydrogen}
    figures:
      capex: {by_year: {2025: 68.13, 2030: 60.05, 2040: 36.17, 2050: 28.08}, source: danish, note: 'hydrogen storage tank type 1 including compressor, investment'}
      fixed_om: {by_year: {2025: 0.7354, 2030: 0.6685, 2040: 0.6685, 2050: 0.5348}, source: danish, note: 'hydrogen storage tank type 1 including compressor, FOM; times the investment'}
      lifetime: {by_year: {2025: 27, 2030: 30, 2040: 30, 2050: 30}, source: danish, note: 'hydrogen storage tank type 1 including compressor, lifetime'}
  diesel_generator:
    about: Diesel engine
    currency: EUR
    keys: {type: converter, input: diesel, output: electricity}
    figures:
      efficiency: {value: 0.35, source: danish, note: 'oil, efficiency'}
      capex: {by_year: {2025: 458.2, 2030: 458.2, 2040: 453.5, 2050: 448.8}, source: danish, note: 'oil, investment'}
      fixed_om: {by_year: {2025: 11.52, 2030: 11.28, 2040: 11.05, 2050: 10.81}, source: danish, note: 'oil, FOM; times the investment'}
      variable_om: {value: 0.008015, source: danish, note: 'oil, VOM'}
      lifetime: {value: 25, source: danish, note: 'oil, lifetime'}
  gas_generator:
    about: Open-cycle gas turbine
    currency: EUR
    keys: {type: converter, input: gas, output: electricity}
    figures:
      efficiency: {by_year: {2025: 0.405, 2030: 0.41, 2040: 0.42, 2050: 0.43}, source: danish, note: 'OCGT, efficiency'}
      capex: {by_year: {2025: 593.9, 2030: 581.4, 2040: 565.8, 2050: 550.1}, source: danish, note: 'OCGT, investment'}
      fixed_om: {by_year: {2025: 10.56, 2030: 10.35, 2040: 10.13, 2050: 9.915}, source: danish, note: 'OCGT, FOM; times the investment'}
      variable_om: {value: 0.006011, source: danish, note: 'OCGT, VOM'}
      lifetime: {value: 25, source: danish, note: 'OCGT, lifetime'}
