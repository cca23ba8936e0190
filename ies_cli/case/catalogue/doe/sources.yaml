# The zones of each model are merged into a few, and its loads into one schedule for each end use.
by_climate: true
default_year: 1990

sources:
  model:
    year: 2012
    citation: US DOE Commercial Reference Buildings (Deru et al., NREL/TP-5500-46861), EnergyPlus models of new construction, version 1.3
  scorecard:
    year: 2012
    citation: The same buildings' scorecards by age and climate zone, as the Urban Weather Generator (ladybug-tools/uwg) holds them
  results:
    year: 2017
    citation: Their annual results, in NREL/OpenStudio-Prototype-Buildings

archetypes:
  doe_large_office: {about: "Office of 12 storeys, with variable air volume and reheat"}
  doe_medium_office: {about: "Office of 3 storeys, with variable air volume and reheat"}
  doe_small_office: {about: "Office of 1 storey, with packaged units"}
  doe_large_hotel: {about: "Hotel of 6 storeys, with fan coils, a kitchen, a laundry and very much hot water"}
  doe_small_hotel: {about: "Motel of 4 storeys, with room units and a laundry"}
  doe_midrise_apartment: {about: "31 flats on 4 storeys, with split units"}
  doe_retail_store: {about: "Stand-alone store, with rooftop units"}
  doe_strip_mall: {about: "Row of 10 shops, with rooftop units"}
  doe_supermarket: {about: "Supermarket, with refrigerated cases, a deli and a bakery"}
  doe_primary_school: {about: "School of 1 storey, with a kitchen and a gym"}
  doe_secondary_school: {about: "School of 2 storeys, with a kitchen, gyms and an auditorium"}
  doe_hospital: {about: "Hospital of 5 storeys, with wards, theatres and a kitchen"}
  doe_outpatient: {about: "Outpatient clinic of 3 storeys"}
  doe_restaurant: {about: "Full-service restaurant"}
  doe_fast_food: {about: "Quick-service restaurant"}
  doe_warehouse: {about: "Warehouse with an office, barely heated"}

figures:
  use: {source: assumed, note: the nearest}
  floor_area: {source: model, note: without plenums and attics}
  storeys: {source: model, note: above ground}
  storey_height: {source: model, note: volume over floor area}
  aspect_ratio: {source: model, note: from the areas of the facades}
  mass: {value: heavy, source: assumed, note: "the class of ISO 13790 nearest to the model's slabs and furniture"}
  wall: {source: model, note: surfaces and their outer layer}
  wall.u_value: {source: scorecard, note: "1 / R-value"}
  roof: {source: model, note: surfaces and their outer layer}
  roof.u_value: {source: scorecard, note: "1 / R-value"}
  floor: {source: model, note: surfaces}
  floor.u_value: {source: model, note: "its slab and perimeter, by ISO 13370 on soil of 2 W/mK"}
  window: {source: scorecard, note: glazing}
  window.share: {source: model, note: surfaces}
  window.shading: {value: 0, source: model, note: it has no blinds}
  people: {source: model, note: People}
  appliances: {source: model, note: ElectricEquipment}
  loads: {source: model, note: "ElectricEquipment, GasEquipment and Exterior:FuelEquipment; heat that is lost or latent is not indoors"}
  loads.lighting: {source: model, note: Lights}
  loads.lighting.power: {source: scorecard, note: "W/m² installed, times the peak of the model's schedule"}
  loads.outdoor_lighting: {source: model, note: "Exterior:Lights"}
  loads.outdoor_lighting.power: {source: results, note: "before 2004, the year's kWh over 4,370 h; else the model's"}
  loads.refrigeration: {source: model, note: the mean of a week in March and one in July in Chicago}
  hot_water: {source: model, note: "WaterUse:Equipment, as water of 55 °C from mains of 14 °C; the losses of WaterHeater:Mixed"}
  heating: {source: model, note: thermostat}
  cooling: {source: model, note: thermostat}
  hours_of_use: {source: model, note: thermostat}
  air_system: {source: model, note: "fans, terminals and the schedule of infiltration"}
  ventilation.fresh_air: {value: 0, source: model, note: outdoor air does not follow the people}
  ventilation.fixed_air: {source: model, note: "Controller:OutdoorAir; where fans cycle, the mean of a week in March and one in July in Chicago"}
  ventilation.supply_air: {source: scorecard, note: the design flow of all fans}
  ventilation.infiltration: {source: model, note: "before 2004, times the scorecards' 3.75"}
  ventilation.free_cooling: {source: model, note: "its economisers; none in zones 1A to 4A, where ASHRAE 90.1-2004 asks for none"}
  zones: {source: model, note: "the sums of its zones, with the controls of the largest; a plenum goes by floor area"}
  vacation: {source: model, note: schedules}
  holidays:
    value: [01-01, third mon of jan, third mon of feb, last mon of may, 07-04, first mon of sep, second mon of oct, 11-11, fourth thu of nov, 12-25]
    source: model
    note: "RunPeriodControl:SpecialDays; time.holidays takes their place"
  diversity: {value: 1, source: assumed, note: a round figure}
  calibrate: {value: true, source: assumed, note: bills say more of a building than its type does}
