# The source of each figure is in sources.yaml.
use: retail
floor_area: 2294
storeys: 1
storey_height: 6.1
aspect_ratio: 1.28
wall: {per_floor_area: 0.513, absorptance: 0.92}
roof: {per_floor_area: 1, absorptance: 0.7}
floor: {per_floor_area: 1, u_value: 0.21}
window:
  share: {north: 0, east: 0, south: 0.254, west: 0}
people:
  area_each: 8.88
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 0, 0.12, 0.25, 0.62, 0.62, 0.87, 0.87, 0.87, 0.87, 1, 0.87, 0.62, 0.62, 0.37, 0.37, 0, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0.12, 0.25, 0.25, 0.5, 0.5, 0.5, 0.5, 0.5, 0.25, 0.12, 0, 0, 0, 0, 0]
    saturday: [0, 0, 0, 0, 0, 0, 0, 0.12, 0.25, 0.62, 0.75, 1, 1, 1, 1, 1, 1, 0.75, 0.25, 0.25, 0.25, 0.12, 0, 0]
appliances:
  power: 4.7
  schedule:
    weekday: [0.22, 0.22, 0.22, 0.22, 0.22, 0.22, 0.22, 0.44, 0.78, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.89, 0.89, 0.78, 0.44, 0.22, 0.22]
    weekend: [0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.33, 0.33, 0.67, 0.67, 0.89, 0.89, 0.89, 0.89, 0.89, 0.67, 0.44, 0.17, 0.17, 0.17, 0.17, 0.17]
    saturday: [0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.33, 0.56, 0.89, 1, 1, 1, 1, 1, 1, 1, 1, 0.78, 0.56, 0.56, 0.33, 0.17, 0.17]
loads:
  lighting:
    schedule:
      weekday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.22, 0.56, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.67, 0.67, 0.56, 0.22, 0.06, 0.06]
      weekend: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.11, 0.44, 0.44, 0.67, 0.67, 0.67, 0.67, 0.67, 0.44, 0.22, 0.06, 0.06, 0.06, 0.06, 0.06]
      saturday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.33, 0.67, 1, 1, 1, 1, 1, 1, 1, 1, 0.56, 0.33, 0.33, 0.11, 0.06, 0.06]
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water: false
ventilation: {fixed_air: 1.37}
heating: {set_point: 21, setback: 15.6}
cooling: {set_point: 24, setback: 30}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0]
  saturday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0]
air_system: {fan_power: 1.88, min_flow: 1, leaks: 0.5}
zones:
  back:
    share: 0.166
    shares: {wall: 0.381, floor: 0.166, roof: 0.166, window: 0, lighting: 0.086, appliances: 0.256, people: 0.042, fixed_air: 0.091, supply_air: 0.183, free_cooling: 0, infiltration: 0.23}
    air_system: {fan_power: 1.09, min_flow: 1, leaks: 0.5}
  front:
    share: 0.137
    shares: {wall: 0.293, floor: 0.137, roof: 0.137, window: 1, lighting: 0.148, appliances: 0.312, people: 0.157, fixed_air: 0.144, supply_air: 0.219, free_cooling: 0, infiltration: 0.202}
    air_system: {fan_power: 1.15, min_flow: 1, leaks: 0.59}
  core:
    share: 0.698
    shares: {wall: 0.326, floor: 0.698, roof: 0.698, window: 0, lighting: 0.766, appliances: 0.432, people: 0.801, fixed_air: 0.765, supply_air: 0.598, free_cooling: 1, infiltration: 0.567}
    adjoins: {front: 0.38, back: 0.34}
