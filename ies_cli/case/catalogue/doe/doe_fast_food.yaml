# The source of each figure is in sources.yaml.
use: retail
floor_area: 232
storeys: 1
storey_height: 3.05
aspect_ratio: 1
wall: {per_floor_area: 0.8, absorptance: 0.78}
roof: {per_floor_area: 1, absorptance: 0.7}
floor: {per_floor_area: 1, u_value: 0.47}
window:
  share: {north: 0, east: 0.14, south: 0.28, west: 0.14}
people:
  area_each: 3.23
  schedule:
    weekday: [0.06, 0, 0, 0, 0, 0.06, 0.12, 0.5, 0.5, 0.38, 0.25, 0.62, 1, 0.87, 0.5, 0.25, 0.31, 0.62, 0.69, 0.69, 0.69, 0.62, 0.44, 0.25]
    weekend: [0.06, 0, 0, 0, 0, 0.06, 0.06, 0.38, 0.38, 0.38, 0.25, 0.56, 0.75, 0.62, 0.44, 0.38, 0.38, 0.38, 0.69, 0.69, 0.69, 0.62, 0.44, 0.25]
appliances:
  power: 22.6
  schedule:
    weekday: [0.29, 0.29, 0.29, 0.29, 0.29, 0.29, 1, 1, 0.71, 0.71, 1, 1, 1, 1, 0.71, 0.71, 0.71, 1, 1, 1, 0.71, 0.71, 0.71, 0.71]
loads:
  lighting:
    schedule:
      weekday: [0.5, 0.17, 0.17, 0.17, 0.17, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
  kitchen:
    power: 52.7
    schedule:
      weekday: [0.29, 0.29, 0.29, 0.29, 0.29, 0.29, 1, 1, 0.71, 0.71, 1, 1, 1, 1, 0.71, 0.71, 0.71, 1, 1, 1, 0.71, 0.71, 0.71, 0.71]
    indoors: 0.45
  cooking:
    power: 174
    schedule:
      weekday: [0.07, 0.07, 0.07, 0.07, 0.07, 0.11, 0.33, 0.52, 0.37, 0.37, 0.81, 1, 0.89, 0.78, 0.52, 0.48, 0.56, 0.63, 0.63, 0.63, 0.56, 0.52, 0.44, 0.07]
    carrier: gas
    indoors: 0.2
  refrigeration: {power: 8.57, indoors: -0.71}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 14
  schedule:
    weekday: [0.33, 0, 0, 0, 0, 0, 0.25, 1, 0.92, 0.75, 0.67, 0.75, 0.67, 0.58, 0.5, 0.5, 0.5, 0.67, 0.92, 1, 0.83, 0.92, 0.75, 0.42]
    weekend: [0.42, 0, 0, 0, 0, 0, 0.25, 0.25, 0.25, 0.25, 0.83, 0.83, 0.67, 0.67, 0.5, 0.5, 0.5, 0.67, 0.83, 0.83, 0.67, 0.83, 0.67, 0.33]
    saturday: [0.33, 0, 0, 0, 0, 0, 0.25, 0.25, 0.25, 0.83, 0.75, 0.83, 0.83, 0.75, 0.67, 0.67, 0.58, 0.67, 0.92, 0.92, 0.83, 0.92, 0.67, 0.5]
  losses: 0.96
  indoors: 0.13
ventilation: {fixed_air: 6.71}
heating: {set_point: 19, setback: 15.6}
cooling: {set_point: 26, setback: 30}
hours_of_use:
  weekday: [1, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
air_system: {fan_power: 1.14, min_flow: 1, leaks: 0.51}
zones:
  kitchen:
    share: 0.5
    shares: {wall: 0.581, floor: 0.5, roof: 0.5, window: 0, lighting: 0.363, appliances: 0, kitchen: 1, cooking: 1, people: 0.07, refrigeration: 1, hot_water: 1, fixed_air: 0.464, supply_air: 0.369, infiltration: 0.501}
  dining:
    share: 0.5
    shares: {wall: 0.419, floor: 0.5, roof: 0.5, window: 1, lighting: 0.637, appliances: 1, kitchen: 0, cooking: 0, people: 0.93, refrigeration: 0, hot_water: 0, fixed_air: 0.536, supply_air: 0.631, infiltration: 0.499}
    heating: {set_point: 21, setback: 15.6}
    cooling: {set_point: 24, setback: 30}
    adjoins: {kitchen: 0.48}
