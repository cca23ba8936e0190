# Each class is one real building that TABULA chose for its country, size and age, before any refurbishment.
sources:
  sia:
    year: 2015
    citation: SIA 2024, as the Swiss database of the City Energy Analyst holds it
  tabula:
    year: 2016
    citation: IEE projects TABULA and EPISCOPE (episcope.eu), the calculator's example buildings as they are, and tabula-values.xlsx (IWU, CC BY 4.0)

archetypes:
  tabula_single_family:
    about: Detached house in Europe
    values: {people: {area_each: 50}, hot_water: {litres: 29.6}}
  tabula_terraced:
    about: Terraced house in Europe
    values: {people: {area_each: 50}, hot_water: {litres: 29.6}}
  tabula_multi_family:
    about: House of several flats in Europe
    values: {people: {area_each: 30}, hot_water: {litres: 26.6}}
  tabula_apartment_block:
    about: Large block of flats in Europe
    values: {people: {area_each: 30}, hot_water: {litres: 26.6}}

figures:
  use: {value: residential, source: tabula, note: dwellings}
  floor_area: {source: tabula, note: "A_C_Ref, the heated area inside the outer walls"}
  storeys: {source: tabula, note: n_Storey}
  storey_height: {value: 2.5, source: tabula, note: "h_room, which air changes refer to"}
  aspect_ratio: {value: 1, source: assumed, note: the way that a building faces is not its type's}
  mass: {value: 162, source: tabula, note: "c_m, 45 Wh/m²K"}
  wall: {source: tabula, note: "A_Calc and H_Transmission, with doors"}
  roof: {source: tabula, note: "A_Calc and H_Transmission, with ceilings under a cold attic"}
  floor: {source: tabula, note: "A_Calc and H_Transmission, which halves the U-value over a cellar or soil"}
  window: {source: tabula, note: A_Calc and H_Transmission}
  window.shgc: {source: tabula, note: "g_gl_n, less 30% of frame"}
  window.shading: {value: 0.4, source: tabula, note: 1 - F_sh_vert}
  thermal_bridges: {source: tabula, note: delta_U_ThermalBridging}
  ventilation.infiltration: {source: tabula, note: n_air_use + n_air_infiltration}
  ventilation.fresh_air: {value: 0, source: tabula, note: airing is part of the infiltration}
  heating: {source: tabula, note: "their mean is 20 °C, less what F_red_temp takes off for night setback and cool rooms; they lie 3 K apart, as in SIA 2024"}
  hours_of_use: {value: {weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]}, source: sia, note: MULTI_RES}
  cooling: {value: false, source: tabula, note: it has none}
  people.area_each: {source: sia, note: SINGLE_RES and MULTI_RES}
  people.schedule:
    value: {weekday: [0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.48, 0.32, 0, 0, 0, 0, 0.64, 0.32, 0, 0, 0, 0.32, 0.64, 0.64, 0.64, 0.8, 0.8, 0.8]}
    source: sia
    note: MULTI_RES, times its monthly 0.8
  appliances.power: {value: 8, source: sia, note: MULTI_RES}
  appliances.schedule: &daily
    value: {weekday: [0.08, 0.08, 0.08, 0.08, 0.08, 0.16, 0.64, 0.16, 0.08, 0.08, 0.08, 0.08, 0.64, 0.16, 0.08, 0.08, 0.08, 0.16, 0.64, 0.8, 0.16, 0.16, 0.16, 0.08]}
    source: sia
    note: MULTI_RES, times its monthly 0.8
  loads.lighting.power: {value: 2.7, source: sia, note: MULTI_RES}
  loads.lighting.schedule: *daily
  hot_water: {source: tabula, note: "the German tank and pipes, with circulation for flats; those from before 1979 are taken as renewed"}
  hot_water.litres: {source: tabula, note: "q_w_nd, 10 or 15 kWh/m², from mains of 10 °C"}
  hot_water.schedule:
    value:
      weekday: [0.08, 0.04, 0.01, 0.01, 0.02, 0.38, 1, 0.81, 0.67, 0.51, 0.45, 0.42, 0.63, 0.56, 0.32, 0.28, 0.32, 0.56, 0.79, 0.8, 0.62, 0.45, 0.25, 0.19]
      saturday: [0.09, 0.1, 0.06, 0.02, 0.02, 0.12, 0.33, 0.56, 0.91, 0.9, 0.81, 0.87, 0.88, 0.7, 0.56, 0.44, 0.56, 0.72, 1, 0.79, 0.44, 0.43, 0.35, 0.21]
      weekend: [0.11, 0.08, 0.06, 0.02, 0.02, 0.06, 0.2, 0.41, 0.65, 0.86, 0.95, 1, 0.86, 0.74, 0.58, 0.51, 0.29, 0.55, 0.72, 0.78, 0.4, 0.37, 0.34, 0.19]
    source: sia
    note: MULTI_RES
  diversity: {value: 1, source: assumed, note: a round figure}
  calibrate: {value: true, source: assumed, note: bills say more of a building than its type does}
