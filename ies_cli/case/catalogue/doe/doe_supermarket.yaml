# The source of each figure is in sources.yaml.
use: retail
floor_area: 4181
storeys: 1
storey_height: 6.1
aspect_ratio: 1.5
wall: {per_floor_area: 0.385, absorptance: 0.92}
roof: {per_floor_area: 1, absorptance: 0.7}
floor: {per_floor_area: 1, u_value: 0.17}
window:
  share: {north: 0, east: 0, south: 0.362, west: 0}
people:
  area_each: 16
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 0.12, 0.12, 0.25, 0.62, 0.62, 0.87, 0.87, 0.87, 0.87, 1, 0.87, 0.62, 0.62, 0.38, 0.38, 0.38, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0.12, 0.12, 0.12, 0.12, 0.25, 0.25, 0.5, 0.5, 0.5, 0.5, 0.5, 0.25, 0.12, 0.12, 0.12, 0.12, 0, 0]
    saturday: [0, 0, 0, 0, 0, 0, 0.12, 0.12, 0.25, 0.62, 0.75, 1, 1, 1, 1, 1, 1, 0.75, 0.25, 0.25, 0.25, 0.12, 0, 0]
appliances:
  power: 4.75
  schedule:
    weekday: [0.22, 0.22, 0.22, 0.22, 0.22, 0.22, 0.44, 0.44, 0.78, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.89, 0.89, 0.78, 0.44, 0.22, 0.22]
    weekend: [0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.33, 0.33, 0.33, 0.33, 0.67, 0.67, 0.89, 0.89, 0.89, 0.89, 0.89, 0.67, 0.44, 0.44, 0.44, 0.44, 0.17, 0.17]
    saturday: [0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.33, 0.33, 0.56, 0.89, 1, 1, 1, 1, 1, 1, 1, 1, 0.78, 0.56, 0.56, 0.33, 0.17, 0.17]
loads:
  lighting:
    schedule:
      weekday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.22, 0.22, 0.56, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.67, 0.67, 0.56, 0.22, 0.06, 0.06]
      weekend: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.11, 0.11, 0.11, 0.44, 0.44, 0.67, 0.67, 0.67, 0.67, 0.67, 0.44, 0.22, 0.22, 0.22, 0.22, 0.06, 0.06]
      saturday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.11, 0.33, 0.67, 1, 1, 1, 1, 1, 1, 1, 1, 0.56, 0.33, 0.33, 0.11, 0.06, 0.06]
  kitchen:
    power: 5.15
    schedule:
      weekday: [0.22, 0.22, 0.22, 0.22, 0.22, 0.22, 0.46, 0.46, 0.78, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.89, 0.89, 0.78, 0.46, 0.22, 0.22]
      weekend: [0.16, 0.16, 0.16, 0.16, 0.16, 0.16, 0.35, 0.35, 0.35, 0.35, 0.67, 0.67, 0.89, 0.89, 0.89, 0.89, 0.89, 0.67, 0.46, 0.46, 0.46, 0.46, 0.16, 0.16]
      saturday: [0.16, 0.16, 0.16, 0.16, 0.16, 0.16, 0.35, 0.35, 0.57, 0.89, 1, 1, 1, 1, 1, 1, 1, 1, 0.78, 0.57, 0.57, 0.35, 0.16, 0.16]
    indoors: 0.97
  cooking:
    power: 2.51
    schedule:
      weekday: [0.22, 0.22, 0.22, 0.22, 0.22, 0.22, 0.44, 0.44, 0.78, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.89, 0.89, 0.78, 0.44, 0.22, 0.22]
      weekend: [0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.33, 0.33, 0.33, 0.33, 0.67, 0.67, 0.89, 0.89, 0.89, 0.89, 0.89, 0.67, 0.44, 0.44, 0.44, 0.44, 0.17, 0.17]
      saturday: [0.17, 0.17, 0.17, 0.17, 0.17, 0.17, 0.33, 0.33, 0.56, 0.89, 1, 1, 1, 1, 1, 1, 1, 1, 0.78, 0.56, 0.56, 0.33, 0.17, 0.17]
    carrier: gas
  refrigeration: {power: 28.3, indoors: -0.48}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 0.854
  schedule:
    weekday: [0.06, 0.08, 0.08, 0.06, 0.06, 0.06, 0.06, 0.24, 0.37, 0.52, 0.66, 0.92, 1, 0.98, 0.81, 0.73, 0.74, 0.76, 0.68, 0.55, 0.53, 0.37, 0.21, 0.13]
    weekend: [0.11, 0.11, 0.11, 0.1, 0.1, 0.1, 0.11, 0.16, 0.19, 0.23, 0.47, 0.5, 0.58, 0.58, 0.55, 0.56, 0.6, 0.55, 0.4, 0.44, 0.34, 0.26, 0.16, 0.1]
    saturday: [0.18, 0.16, 0.13, 0.1, 0.1, 0.1, 0.11, 0.32, 0.39, 0.44, 0.68, 0.87, 0.95, 0.97, 0.79, 0.77, 0.76, 0.74, 0.71, 0.58, 0.47, 0.35, 0.26, 0.21]
  losses: 0.053
  indoors: 0.1
ventilation: {fixed_air: 1.37}
heating: {set_point: 21, setback: 15.6}
cooling: {set_point: 24, setback: 30}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0]
air_system: {fan_power: 1.55, min_flow: 1, leaks: 0.53}
zones:
  kitchen:
    share: 0.104
    shares: {wall: 0.228, floor: 0.104, roof: 0.104, window: 0, lighting: 0.114, kitchen: 1, appliances: 0, cooking: 1, people: 0.115, refrigeration: 0.018, hot_water: 1, fixed_air: 0.114, supply_air: 0.207, free_cooling: 0.12, infiltration: 0.133}
    air_system: {fan_power: 1.09, min_flow: 1, leaks: 0.52}
  back:
    share: 0.17
    shares: {wall: 0.413, floor: 0.17, roof: 0.17, window: 0, lighting: 0.092, kitchen: 0, appliances: 0.26, cooking: 0, people: 0.083, refrigeration: 0, hot_water: 0, fixed_air: 0.09, supply_air: 0.175, free_cooling: 0.169, infiltration: 0.226}
    air_system: {fan_power: 1.1, min_flow: 1, leaks: 0.53}
    adjoins: {kitchen: 0.034}
  sales:
    share: 0.726
    shares: {wall: 0.359, floor: 0.726, roof: 0.726, window: 1, lighting: 0.795, kitchen: 0, appliances: 0.74, cooking: 0, people: 0.802, refrigeration: 0.982, hot_water: 0, fixed_air: 0.796, supply_air: 0.618, free_cooling: 0.711, infiltration: 0.641}
    adjoins: {back: 0.24, kitchen: 0.15}
