# The source of each figure is in sources.yaml.
use: hotel
floor_area: 11345
storeys: 6
storey_height: 3.1
aspect_ratio: 4.74
wall: {per_floor_area: 0.355, absorptance: 0.92}
roof: {per_floor_area: 0.174, absorptance: 0.7}
floor: {per_floor_area: 0.174, u_value: 0.27}
window:
  share: {north: 0.26, east: 0.245, south: 0.367, west: 0.245}
people:
  area_each: 12.1
  schedule:
    weekday: [0.31, 0.31, 0.31, 0.31, 0.31, 0.55, 1, 0.94, 0.94, 0.89, 0.28, 0.28, 0.28, 0.28, 0.28, 0.3, 0.59, 0.59, 0.35, 0.39, 0.39, 0.41, 0.31, 0.31]
    weekend: [0.31, 0.31, 0.31, 0.31, 0.31, 0.31, 0.51, 0.95, 0.95, 0.91, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.34, 0.35, 0.43, 0.43, 0.39, 0.27, 0.27]
appliances:
  power: 7.98
  schedule:
    weekday: [0.28, 0.27, 0.25, 0.25, 0.25, 0.28, 0.72, 1, 0.63, 0.58, 0.46, 0.46, 0.46, 0.41, 0.41, 0.41, 0.46, 0.64, 0.74, 0.73, 0.87, 0.89, 0.57, 0.38]
    weekend: [0.31, 0.31, 0.28, 0.28, 0.28, 0.28, 0.45, 0.77, 0.97, 0.69, 0.5, 0.5, 0.5, 0.42, 0.42, 0.42, 0.47, 0.57, 0.71, 0.7, 0.86, 0.83, 0.55, 0.38]
    saturday: [0.28, 0.28, 0.25, 0.25, 0.25, 0.25, 0.45, 0.74, 0.97, 0.72, 0.5, 0.48, 0.48, 0.43, 0.43, 0.43, 0.48, 0.59, 0.74, 0.7, 0.83, 0.86, 0.57, 0.38]
loads:
  lighting:
    schedule:
      weekday: [0.22, 0.17, 0.11, 0.11, 0.11, 0.22, 0.44, 0.56, 0.44, 0.44, 0.28, 0.28, 0.28, 0.28, 0.28, 0.28, 0.28, 0.28, 0.67, 0.89, 1, 0.89, 0.67, 0.33]
      weekend: [0.3, 0.3, 0.17, 0.17, 0.17, 0.17, 0.37, 0.43, 0.5, 0.44, 0.37, 0.33, 0.33, 0.27, 0.27, 0.27, 0.27, 0.27, 0.7, 0.88, 0.94, 0.83, 0.7, 0.37]
      saturday: [0.24, 0.24, 0.11, 0.11, 0.11, 0.11, 0.37, 0.37, 0.5, 0.5, 0.37, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.75, 0.88, 0.88, 0.88, 0.75, 0.37]
  kitchen:
    power: 1.68
    schedule:
      weekday: [0.28, 0.28, 0.28, 0.28, 0.28, 0.28, 0.69, 1, 1, 0.72, 1, 1, 1, 0.72, 0.72, 0.72, 1, 1, 1, 0.72, 0.72, 0.72, 0.72, 0.72]
    indoors: 0.67
  cooking:
    power: 4.41
    schedule:
      weekday: [0.07, 0.07, 0.07, 0.07, 0.07, 0.17, 0.33, 0.5, 0.67, 0.5, 0.83, 0.83, 0.83, 0.67, 0.5, 0.67, 1, 1, 1, 0.67, 0.67, 0.5, 0.33, 0.17]
    carrier: gas
    indoors: 0.2
  washing:
    power: 0.432
    schedule:
      weekday: [0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 1, 1, 1, 1, 1, 1, 1, 1, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02]
    indoors: 0.95
  laundry:
    power: 3.69
    schedule:
      weekday: [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]
    carrier: gas
  lifts:
    power: 5.39
    schedule:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.2, 0.4, 0.8, 1, 1, 0.7, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.7, 1, 1, 0.8, 0.8, 0.6, 0.4, 0.2]
    indoors: 0
  refrigeration: {power: 0.199, indoors: -0.85}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 96.1
  schedule:
    weekday: [0.24, 0.18, 0.18, 0.18, 0.24, 0.41, 0.7, 0.93, 0.72, 0.55, 0.43, 0.32, 0.32, 0.32, 0.31, 0.31, 0.24, 0.36, 0.65, 0.48, 0.48, 0.7, 0.53, 0.29]
    weekend: [0.24, 0.18, 0.18, 0.18, 0.24, 0.3, 0.42, 0.7, 1, 0.72, 0.55, 0.44, 0.32, 0.32, 0.31, 0.31, 0.24, 0.3, 0.36, 0.48, 0.47, 0.48, 0.7, 0.4]
    saturday: [0.24, 0.18, 0.18, 0.18, 0.24, 0.29, 0.41, 0.7, 1, 0.72, 0.55, 0.44, 0.32, 0.32, 0.32, 0.32, 0.24, 0.3, 0.37, 0.48, 0.48, 0.48, 0.7, 0.41]
  losses: 0.02
  indoors: 0.13
ventilation: {fixed_air: 1.28}
heating: {set_point: 21, setback: 21}
cooling: {set_point: 24, setback: 24}
hours_of_use: 1
air_system: {fan_power: 0.637, min_flow: 1}
zones:
  rooms:
    share: 0.41
    shares: {wall: 0.619, roof: 0.151, window: 0.706, floor: 0, lighting: 0.491, appliances: 0.525, kitchen: 0, washing: 0, cooking: 0, laundry: 0, people: 0.27, refrigeration: 0, hot_water: 0.884, fixed_air: 0.175, supply_air: 0.583, free_cooling: 0, infiltration: 0.648}
  kitchen:
    share: 0.009
    shares: {wall: 0.022, roof: 0.052, window: 0.022, floor: 0, lighting: 0.01, appliances: 0, kitchen: 1, washing: 0, cooking: 1, laundry: 0, people: 0.004, refrigeration: 1, hot_water: 0.047, fixed_air: 0.047, supply_air: 0.024, free_cooling: 0.057, infiltration: 0.022}
    heating: {set_point: 19, setback: 16}
    cooling: {set_point: 26, setback: 30}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    air_system: {fan_power: 1.66, min_flow: 0.3, supply_temperature: 13, schedule: 1}
  laundry:
    share: 0.007
    shares: {wall: 0.03, roof: 0, window: 0, floor: 0, lighting: 0.004, appliances: 0, kitchen: 0, washing: 1, cooking: 0, laundry: 1, people: 0.002, refrigeration: 0, hot_water: 0.069, fixed_air: 0.124, supply_air: 0.063, free_cooling: 0.15, infiltration: 0.021}
    heating: {set_point: 21, setback: 16}
    cooling: {set_point: 24, setback: 30}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    air_system: {fan_power: 1.66, min_flow: 0.3, supply_temperature: 13, schedule: 1}
  corridors:
    share: 0.196
    shares: {wall: 0.102, roof: 0.208, window: 0.076, floor: 0, lighting: 0.107, appliances: 0.011, kitchen: 0, washing: 0, cooking: 0, laundry: 0, people: 0.015, refrigeration: 0, hot_water: 0, fixed_air: 0.029, supply_air: 0.015, free_cooling: 0.036, infiltration: 0.094}
    heating: {set_point: 16, setback: 16}
    cooling: {set_point: 30, setback: 30}
    air_system: {fan_power: 1.66, min_flow: 0.3, supply_temperature: 13}
    adjoins: {rooms: 0.088}
  basement:
    share: 0.174
    shares: {wall: 0, roof: 0, window: 0, floor: 1, lighting: 0.162, appliances: 0.102, kitchen: 0, washing: 0, cooking: 0, laundry: 0, people: 0.034, refrigeration: 0, hot_water: 0, fixed_air: 0.103, supply_air: 0.052, free_cooling: 0.125, infiltration: 0}
    heating: {set_point: 21, setback: 16}
    cooling: {set_point: 24, setback: 30}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    air_system: {fan_power: 1.66, min_flow: 0.3, supply_temperature: 13, schedule: 1}
    adjoins: {corridors: 0.041, laundry: 0.012}
  public:
    share: 0.203
    shares: {wall: 0.227, roof: 0.589, window: 0.197, floor: 0, lighting: 0.226, appliances: 0.362, kitchen: 0, washing: 0, cooking: 0, laundry: 0, people: 0.675, refrigeration: 0, hot_water: 0, fixed_air: 0.522, supply_air: 0.264, free_cooling: 0.632, infiltration: 0.216}
    heating: {set_point: 21, setback: 16}
    cooling: {set_point: 24, setback: 30}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    air_system: {fan_power: 1.66, min_flow: 0.32, supply_temperature: 13, schedule: 1}
    adjoins: {corridors: 0.079, laundry: 0.018, basement: 0.26, kitchen: 0.0066}
