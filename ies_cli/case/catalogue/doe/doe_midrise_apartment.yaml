# The source of each figure is in sources.yaml.
use: residential
floor_area: 3135
storeys: 4
storey_height: 3.05
aspect_ratio: 2.74
wall: {per_floor_area: 0.492, absorptance: 0.78}
roof: {per_floor_area: 0.25, absorptance: 0.7}
floor: {per_floor_area: 0.25, u_value: 0.34}
window:
  share: {north: 0.147, east: 0.162, south: 0.147, west: 0.151}
people:
  area_each: 40.4
  schedule:
    weekday: [1, 1, 1, 1, 1, 1, 1, 0.85, 0.42, 0.28, 0.28, 0.28, 0.26, 0.28, 0.28, 0.28, 0.33, 0.52, 0.87, 0.87, 0.87, 1, 1, 1]
    weekend: [1, 1, 1, 1, 1, 1, 1, 0.85, 0.39, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.3, 0.52, 0.87, 0.87, 0.87, 1, 1, 1]
appliances:
  power: 4.88
  schedule:
    weekday: [0.46, 0.42, 0.4, 0.39, 0.39, 0.44, 0.54, 0.66, 0.71, 0.72, 0.74, 0.75, 0.73, 0.71, 0.7, 0.73, 0.84, 1, 0.99, 0.92, 0.88, 0.84, 0.71, 0.58]
    weekend: [0.46, 0.42, 0.4, 0.39, 0.39, 0.44, 0.54, 0.65, 0.66, 0.67, 0.69, 0.7, 0.69, 0.66, 0.65, 0.68, 0.79, 0.99, 0.99, 0.92, 0.88, 0.84, 0.71, 0.58]
loads:
  lighting:
    schedule:
      weekday: [0.2, 0.2, 0.2, 0.2, 0.31, 0.48, 0.52, 0.48, 0.35, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.38, 0.58, 0.67, 0.85, 0.99, 1, 0.74, 0.48, 0.28]
      weekend: [0.2, 0.2, 0.2, 0.2, 0.31, 0.48, 0.52, 0.48, 0.29, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.32, 0.52, 0.67, 0.85, 0.99, 1, 0.74, 0.48, 0.28]
  lifts:
    power: 2.56
    schedule:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.2, 0.4, 0.8, 1, 1, 0.7, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.7, 1, 1, 0.8, 0.8, 0.6, 0.4, 0.2]
    indoors: 0.05
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 47.4
  schedule:
    weekday: [0.08, 0.04, 0.01, 0.01, 0.04, 0.27, 0.94, 1, 0.96, 0.84, 0.76, 0.61, 0.53, 0.47, 0.41, 0.47, 0.55, 0.73, 0.86, 0.82, 0.75, 0.61, 0.53, 0.29]
  losses: 0.073
  indoors: 0.14
ventilation: {fixed_air: 0.141}
heating: {set_point: 21.1, setback: 21.1}
cooling: {set_point: 23.9, setback: 23.9}
hours_of_use: 1
air_system: {fan_power: 1.16, min_flow: 0}
zones:
  corridors:
    share: 0.099
    shares: {wall: 0.023, floor: 0.099, window: 0.048, roof: 0.099, lighting: 0.303, appliances: 0, lifts: 1, people: 0, hot_water: 0, fixed_air: 0, supply_air: 0, infiltration: 0.051}
    heating: {set_point: 15.6, setback: 15.6}
    cooling: false
    air_system: false
  flats:
    share: 0.901
    shares: {wall: 0.977, floor: 0.901, window: 0.952, roof: 0.901, lighting: 0.697, appliances: 1, lifts: 0, people: 1, hot_water: 1, fixed_air: 1, supply_air: 1, infiltration: 0.949}
    adjoins: {corridors: 0.86}
