# The source of each figure is in sources.yaml.
use: office
floor_area: 46320
storeys: 12
storey_height: 2.72
aspect_ratio: 1.5
wall: {per_floor_area: 0.25, absorptance: 0.92}
roof: {per_floor_area: 0.0769, absorptance: 0.7}
floor: {per_floor_area: 0.0769, u_value: 0.18}
window:
  share: {north: 0.4, east: 0.4, south: 0.4, west: 0.4}
people:
  area_each: 20.3
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 0.11, 0.21, 1, 1, 1, 1, 0.53, 1, 1, 1, 1, 0.74, 0.42, 0.42, 0.11, 0.11, 0.05, 0.05]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    saturday: [0, 0, 0, 0, 0, 0, 0.11, 0.11, 0.53, 0.53, 0.53, 0.53, 0.53, 0.53, 0.11, 0.11, 0.11, 0, 0, 0, 0, 0, 0, 0]
appliances:
  power: 9.68
  schedule:
    weekday: [0.44, 0.44, 0.44, 0.44, 0.44, 0.44, 0.44, 0.44, 1, 1, 1, 1, 0.89, 1, 1, 1, 1, 0.89, 0.67, 0.67, 0.56, 0.56, 0.44, 0.44]
    weekend: [0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33]
    saturday: [0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.44, 0.44, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.39, 0.39, 0.39, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33]
loads:
  lighting:
    schedule:
      weekday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.11, 0.33, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.78, 0.56, 0.56, 0.33, 0.33, 0.11, 0.06]
      weekend: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06]
      saturday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.11, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.17, 0.17, 0.17, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06]
  lifts:
    power: 2.64
    schedule:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.2, 0.4, 0.8, 1, 1, 0.7, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.7, 1, 1, 0.8, 0.8, 0.6, 0.4, 0.2]
    indoors: 0
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 1.63
  schedule:
    weekday: [0.09, 0.09, 0.09, 0.09, 0.09, 0.14, 0.12, 0.33, 0.61, 0.67, 0.68, 0.82, 1, 0.95, 0.6, 0.58, 0.77, 0.46, 0.37, 0.26, 0.3, 0.14, 0.09, 0.09]
    weekend: [0.07, 0.07, 0.07, 0.07, 0.07, 0.12, 0.07, 0.07, 0.07, 0.07, 0.07, 0.11, 0.11, 0.16, 0.11, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.12, 0.07, 0.07]
    saturday: [0.09, 0.09, 0.09, 0.09, 0.09, 0.14, 0.12, 0.19, 0.26, 0.37, 0.33, 0.4, 0.35, 0.33, 0.26, 0.23, 0.25, 0.12, 0.12, 0.12, 0.12, 0.16, 0.09, 0.09]
  losses: 0.0048
  indoors: 0.13
ventilation: {fixed_air: 0.605}
heating: {set_point: 21, setback: 15.6}
cooling: {set_point: 24, setback: 26.7}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  saturday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
air_system: {fan_power: 1.67, min_flow: 0.3, supply_temperature: 12.8, leaks: 0.25}
zones:
  perimeter:
    share: 0.267
    shares: {floor: 0, roof: 0.289, wall: 0.624, window: 1, lighting: 0.267, appliances: 0.267, people: 0.278, hot_water: 0, fixed_air: 0.422, supply_air: 0.425, free_cooling: 0.425, infiltration: 0.656}
    air_system: {fan_power: 1.65, min_flow: 0.3, supply_temperature: 12.8, leaks: 0.25}
  core:
    share: 0.733
    shares: {floor: 1, roof: 0.711, wall: 0.376, window: 0, lighting: 0.733, appliances: 0.733, people: 0.722, hot_water: 1, fixed_air: 0.578, supply_air: 0.575, free_cooling: 0.575, infiltration: 0.344}
    adjoins: {perimeter: 0.39}
