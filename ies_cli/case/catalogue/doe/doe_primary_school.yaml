# The source of each figure is in sources.yaml.
use: school
floor_area: 6871
storeys: 1
storey_height: 4
aspect_ratio: 2.81
wall: {per_floor_area: 0.368, absorptance: 0.78}
roof: {per_floor_area: 0.998, absorptance: 0.7}
floor: {per_floor_area: 1, u_value: 0.23}
window:
  share: {north: 0.352, east: 0.357, south: 0.352, west: 0.357}
people:
  area_each: 6.17
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 0, 0.03, 0.84, 0.82, 0.82, 1, 1, 0.84, 0.84, 0.81, 0.26, 0.25, 0.25, 0.25, 0.25, 0, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    vacation: [0, 0, 0, 0, 0, 0, 0, 0, 0.19, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.19, 0.19, 0.18, 0.18, 0.18, 0.18, 0, 0, 0]
appliances:
  power: 10.3
  schedule:
    weekday: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.99, 0.99, 1, 1, 1, 0.99, 0.99, 0.98, 0.98, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37]
    weekend: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37]
    vacation: [0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.53, 0.53, 0.53, 0.53, 0.53, 0.53, 0.53, 0.52, 0.52, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27]
loads:
  lighting:
    schedule:
      weekday: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.2, 0.2, 0.2]
      weekend: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
      vacation: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.2, 0.2, 0.2, 0.2]
  kitchen:
    power: 1.25
    schedule:
      weekday: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.44, 0.44, 0.63, 0.63, 1, 1, 1, 0.63, 0.63, 0.44, 0.44, 0.44, 0.44, 0.44, 0.44, 0.37, 0.37, 0.37]
      weekend: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37]
      vacation: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.44, 0.44, 0.55, 0.55, 0.81, 0.81, 0.81, 0.55, 0.55, 0.44, 0.44, 0.44, 0.44, 0.44, 0.44, 0.37, 0.37, 0.37]
    indoors: 0.51
  cooking:
    power: 4.67
    schedule:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.75, 0.75, 1, 1, 1, 0.5, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      weekend: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      vacation: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.5, 0.5, 0.75, 0.75, 0.75, 0.5, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
    carrier: gas
    indoors: 0.2
  refrigeration: {power: 0.328, indoors: -0.83}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 2.95
  schedule:
    weekday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.12, 0.41, 0.72, 0.76, 0.87, 0.95, 1, 0.73, 0.78, 0.12, 0.12, 0.23, 0.3, 0.27, 0.27, 0.14, 0.11]
    weekend: [0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04]
    saturday: [0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.06, 0.06, 0.06, 0.06, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04]
    vacation: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.12, 0.23, 0.3, 0.27, 0.27, 0.14, 0.11]
  losses: 0.032
  indoors: 0.14
ventilation: {fixed_air: 1.84}
heating: {set_point: 21, setback: 16}
cooling: {set_point: 24, setback: 27}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  vacation: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
air_system:
  fan_power: 1.89
  min_flow: 0.3
  supply_temperature: 12.8
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
  leaks: 0.62
vacation: 1 jul - 1 sep
zones:
  kitchen:
    share: 0.024
    shares: {wall: 0.013, floor: 0.024, roof: 0.025, window: 0.013, lighting: 0.024, appliances: 0, kitchen: 1, cooking: 1, people: 0.018, refrigeration: 1, hot_water: 0.672, fixed_air: 0.016, supply_air: 0.027, free_cooling: 0, infiltration: 0.013}
    heating: {set_point: 16, setback: 16}
    cooling: {set_point: 27, setback: 27}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
      vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
    air_system: {fan_power: 1.16, min_flow: 1, leaks: 0.62}
  halls:
    share: 0.098
    shares: {wall: 0.084, floor: 0.098, roof: 0.096, window: 0.098, lighting: 0.113, appliances: 0.054, kitchen: 0, cooking: 0, people: 0.181, refrigeration: 0, hot_water: 0, fixed_air: 0.264, supply_air: 0.154, free_cooling: 0.111, infiltration: 0.085}
    air_system:
      fan_power: 1.11
      min_flow: 1
      schedule:
        weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
        weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
        vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      leaks: 0.62
    adjoins: {kitchen: 0.058}
  corridors:
    share: 0.228
    shares: {wall: 0.045, floor: 0.228, roof: 0.228, window: 0.044, lighting: 0.133, appliances: 0.084, kitchen: 0, cooking: 0, people: 0.093, refrigeration: 0, hot_water: 0.328, fixed_air: 0.114, supply_air: 0.137, free_cooling: 0.149, infiltration: 0.045}
    heating: {set_point: 16, setback: 16}
    cooling: {set_point: 27, setback: 27}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
      vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
    air_system: {fan_power: 1.88, min_flow: 0.34, supply_temperature: 12.8, leaks: 0.62}
    adjoins: {halls: 0.044, kitchen: 0.011}
  classrooms:
    share: 0.65
    shares: {wall: 0.858, floor: 0.65, roof: 0.652, window: 0.845, lighting: 0.729, appliances: 0.862, kitchen: 0, cooking: 0, people: 0.708, refrigeration: 0, hot_water: 0, fixed_air: 0.606, supply_air: 0.681, free_cooling: 0.74, infiltration: 0.858}
    adjoins: {corridors: 0.65, halls: 0.029}
