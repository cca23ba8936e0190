# Each class is the mean of the German stock of its age as it stands, refurbishments included.
sources:
  iwu:
    year: 2022
    citation: Hörner and Bischof, German non-residential building typology 2.2 (IWU, CC BY 4.0), schools and day care
  sia:
    year: 2015
    citation: SIA 2024, as the Swiss database of the City Energy Analyst holds it
  tabula:
    year: 2016
    citation: IEE projects TABULA and EPISCOPE (episcope.eu), the calculator's example buildings as they are, and tabula-values.xlsx (IWU, CC BY 4.0)

archetypes:
  german_school: {about: School or day-care centre in Germany, values: {}}

figures:
  use: {value: school, source: iwu, note: function 4}
  floor_area: {source: iwu, note: "EBF, the heated net area"}
  storeys: {source: iwu, note: EBF over WUEUA_fl}
  storey_height: {source: iwu, note: ober_BV over NRF}
  aspect_ratio: {value: 1, source: assumed, note: the way that a building faces is not its type's}
  mass: {value: heavy, source: assumed, note: masonry and concrete}
  wall: {source: iwu, note: "AW_fl, Fen_fl and U_AW_mfl"}
  roof: {source: iwu, note: WUEOA_opak_fl and U_d_opak_mfl}
  floor: {source: iwu, note: "WUEUA_fl with unterAW_fl, and half of U_ug_mfl, as TABULA has it for soil"}
  window: {source: iwu, note: Fen_fl and U_Fen_mfl}
  window.shgc: {source: tabula, note: German flats of that age}
  window.shading: {value: 0.4, source: tabula, note: 1 - F_sh_vert}
  thermal_bridges: {source: tabula, note: its medium and low classes}
  ventilation.infiltration: {source: tabula, note: its medium and low classes}
  ventilation.fresh_air: {value: 6.94, source: sia, note: SCHOOL}
  heating.set_point: {value: 21, source: sia, note: SCHOOL}
  heating.setback: {value: 17, source: assumed, note: "from the 12 °C of SIA 2024, no plant recovers by the morning"}
  cooling: {value: false, source: assumed, note: few have any}
  people.area_each: {source: iwu, note: EBF over maxP}
  people.schedule:
    value: &lessons
      weekday: [0, 0, 0, 0, 0, 0, 0, 0.4, 0.6, 1, 1, 0.8, 0.2, 0.6, 1, 0.8, 0.8, 0.4, 0, 0, 0, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    source: sia
    note: SCHOOL
  appliances.power: {source: sia, note: "4 W/m² in classrooms, which take 3 m² a person"}
  appliances.schedule: &daily
    value:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.4, 0.6, 0.8, 1, 0.8, 0.2, 0.6, 1, 0.8, 0.8, 0.4, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      weekend: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
    source: sia
    note: SCHOOL
  loads.lighting.power: {source: sia, note: "14 W/m² in classrooms, and elsewhere the 7.1 of existing corridors (SIA 2024 in bitenergie/notes)"}
  loads.lighting.schedule: *daily
  hot_water.litres: {value: 2, source: sia, note: SCHOOL}
  hot_water.schedule: {value: *lessons, source: sia, note: "SCHOOL, as its people"}
  hot_water.losses: {value: 0.84, source: tabula, note: the tank and circulation of German flats from 1995}
  hot_water.indoors: {value: 0.55, source: tabula, note: likewise}
  vacation:
    value: [1 apr - 14 apr, 15 jul - 27 aug, 16 oct - 27 oct, 23 dec - 6 jan]
    source: assumed
    note: twelve weeks, whose dates differ by state
  holidays: {value: [01-01, 05-01, 10-03, 12-25, 12-26], source: assumed, note: "the fixed ones; time.holidays takes their place"}
  diversity: {value: 1, source: assumed, note: a round figure}
  calibrate: {value: true, source: assumed, note: bills say more of a building than its type does}
