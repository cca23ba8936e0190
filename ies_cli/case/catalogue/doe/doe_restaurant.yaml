# The source of each figure is in sources.yaml.
use: retail
floor_area: 511
storeys: 1
storey_height: 3.05
aspect_ratio: 1
wall: {per_floor_area: 0.539, absorptance: 0.78}
roof: {per_floor_area: 1, absorptance: 0.7}
floor: {per_floor_area: 1, u_value: 0.36}
window:
  share: {north: 0, east: 0.202, south: 0.28, west: 0.202}
people:
  area_each: 2.07
  schedule:
    weekday: [0.06, 0, 0, 0, 0, 0.06, 0.11, 0.44, 0.44, 0.44, 0.22, 0.56, 0.89, 0.78, 0.44, 0.22, 0.28, 0.56, 0.89, 0.89, 0.89, 0.56, 0.39, 0.22]
    weekend: [0.06, 0, 0, 0, 0, 0, 0.06, 0.56, 0.56, 0.22, 0.22, 0.33, 0.56, 0.56, 0.33, 0.22, 0.28, 0.39, 0.61, 0.72, 0.78, 0.39, 0.22, 0.22]
    saturday: [0.06, 0, 0, 0, 0, 0, 0.06, 0.56, 0.56, 0.44, 0.22, 0.5, 0.56, 0.56, 0.39, 0.33, 0.33, 0.33, 0.78, 1, 0.78, 0.72, 0.61, 0.39]
appliances:
  power: 15.3
  schedule:
    weekday: [0.29, 0.29, 0.29, 0.29, 0.29, 0.29, 0.71, 1, 1, 0.71, 1, 1, 1, 0.71, 0.71, 0.71, 1, 1, 1, 0.71, 0.71, 0.71, 0.71, 0.71]
loads:
  lighting:
    schedule:
      weekday: [0.5, 0.17, 0.17, 0.17, 0.17, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
  kitchen:
    power: 37.3
    schedule:
      weekday: [0.31, 0.28, 0.28, 0.28, 0.28, 0.31, 0.72, 1, 1, 0.72, 1, 1, 1, 0.72, 0.72, 0.72, 1, 1, 1, 0.72, 0.72, 0.72, 0.72, 0.72]
    indoors: 0.53
  cooking:
    power: 98
    schedule:
      weekday: [0.07, 0.07, 0.07, 0.07, 0.07, 0.17, 0.33, 0.5, 0.67, 0.5, 0.83, 0.83, 0.83, 0.67, 0.5, 0.67, 1, 1, 1, 0.67, 0.67, 0.5, 0.33, 0.17]
    carrier: gas
    indoors: 0.2
  refrigeration: {power: 3.89, indoors: -0.79}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 13.5
  schedule:
    weekday: [0.33, 0, 0, 0, 0, 0, 0.25, 1, 0.92, 0.75, 0.67, 0.75, 0.67, 0.58, 0.5, 0.5, 0.5, 0.67, 0.92, 1, 0.83, 0.92, 0.75, 0.42]
    weekend: [0.42, 0, 0, 0, 0, 0, 0.25, 0.25, 0.25, 0.25, 0.83, 0.83, 0.67, 0.67, 0.5, 0.5, 0.5, 0.67, 0.83, 0.83, 0.67, 0.83, 0.67, 0.33]
    saturday: [0.33, 0, 0, 0, 0, 0, 0.25, 0.25, 0.25, 0.83, 0.75, 0.83, 0.83, 0.75, 0.67, 0.67, 0.58, 0.67, 0.92, 0.92, 0.83, 0.92, 0.67, 0.5]
  losses: 0.43
  indoors: 0.13
ventilation: {fixed_air: 5.35}
heating: {set_point: 21, setback: 15.6}
cooling: {set_point: 24, setback: 30}
hours_of_use:
  weekday: [1, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
air_system: {fan_power: 1.09, min_flow: 1, leaks: 0.51}
zones:
  kitchen:
    share: 0.273
    shares: {wall: 0.466, floor: 0.273, roof: 0.273, window: 0, lighting: 0.176, appliances: 0, kitchen: 1, cooking: 1, people: 0.027, refrigeration: 1, hot_water: 1, fixed_air: 0.022, supply_air: 0.201, free_cooling: 0, infiltration: 0.39}
    heating: {set_point: 19, setback: 15.6}
    cooling: {set_point: 26, setback: 30}
    air_system: {fan_power: 1.14, min_flow: 1, leaks: 0.51}
  dining:
    share: 0.727
    shares: {wall: 0.534, floor: 0.727, roof: 0.727, window: 1, lighting: 0.824, appliances: 1, kitchen: 0, cooking: 0, people: 0.973, refrigeration: 0, hot_water: 0, fixed_air: 0.978, supply_air: 0.799, free_cooling: 1, infiltration: 0.61}
    adjoins: {kitchen: 0.32}
