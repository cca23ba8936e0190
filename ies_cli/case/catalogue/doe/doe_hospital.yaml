# The source of each figure is in sources.yaml.
use: hospital
floor_area: 22422
storeys: 5
storey_height: 3.96
aspect_ratio: 1.35
wall: {per_floor_area: 0.231, absorptance: 0.92}
roof: {per_floor_area: 0.167, absorptance: 0.7}
floor: {per_floor_area: 0.167, u_value: 0.16}
window:
  share: {north: 0.125, east: 0.131, south: 0.148, west: 0.266}
people:
  area_each: 32.5
  schedule:
    weekday: [0.19, 0.19, 0.19, 0.19, 0.4, 0.4, 0.71, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.61, 0.61, 0.4, 0.4, 0.19, 0.19]
    weekend: [0.15, 0.15, 0.15, 0.15, 0.25, 0.25, 0.35, 0.35, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.35, 0.25, 0.25, 0.25, 0.25, 0.15, 0.15]
    saturday: [0.19, 0.19, 0.19, 0.19, 0.29, 0.29, 0.38, 0.49, 0.49, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.49, 0.49, 0.49, 0.4, 0.4, 0.29, 0.29, 0.19, 0.19]
appliances:
  power: 12.6
  schedule:
    weekday: [0.37, 0.37, 0.37, 0.37, 0.5, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.61, 0.61, 0.37, 0.37, 0.37, 0.37]
    weekend: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.56, 0.56, 0.68, 0.68, 0.68, 0.68, 0.68, 0.68, 0.68, 0.68, 0.68, 0.56, 0.48, 0.48, 0.37, 0.37, 0.37, 0.37]
    saturday: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.56, 0.68, 0.68, 0.87, 0.87, 0.87, 0.87, 0.87, 0.87, 0.68, 0.68, 0.68, 0.61, 0.61, 0.37, 0.37, 0.37, 0.37]
loads:
  lighting:
    schedule:
      weekday: [0.19, 0.19, 0.19, 0.19, 0.41, 0.41, 0.73, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.69, 0.69, 0.41, 0.41, 0.19, 0.19]
      weekend: [0.14, 0.14, 0.14, 0.14, 0.18, 0.18, 0.22, 0.22, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.22, 0.18, 0.18, 0.18, 0.18, 0.14, 0.14]
      saturday: [0.19, 0.19, 0.19, 0.19, 0.23, 0.23, 0.27, 0.45, 0.45, 0.54, 0.54, 0.54, 0.54, 0.54, 0.54, 0.45, 0.45, 0.45, 0.41, 0.41, 0.23, 0.23, 0.19, 0.19]
  kitchen:
    power: 1.21
    schedule:
      weekday: [0.28, 0.28, 0.28, 0.28, 0.28, 0.31, 0.72, 1, 1, 0.72, 1, 1, 1, 0.72, 0.72, 0.72, 1, 1, 0.97, 0.69, 0.69, 0.69, 0.69, 0.69]
      weekend: [0.28, 0.28, 0.28, 0.28, 0.28, 0.28, 0.69, 0.97, 0.97, 0.69, 0.97, 0.97, 0.97, 0.69, 0.69, 0.69, 0.97, 0.97, 0.97, 0.69, 0.69, 0.69, 0.69, 0.69]
      saturday: [0.28, 0.28, 0.28, 0.28, 0.28, 0.28, 0.69, 1, 1, 0.72, 1, 1, 1, 0.72, 0.72, 0.69, 0.97, 0.97, 0.97, 0.69, 0.69, 0.69, 0.69, 0.69]
    indoors: 0.69
  cooking:
    power: 3.79
    schedule:
      weekday: [0.07, 0.07, 0.07, 0.07, 0.07, 0.17, 0.33, 0.5, 0.67, 0.5, 0.83, 0.83, 0.83, 0.67, 0.5, 0.67, 1, 1, 1, 0.67, 0.67, 0.5, 0.33, 0.17]
    carrier: gas
    indoors: 0.2
  lifts:
    power: 7.27
    schedule:
      weekday: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.5, 0.75, 1, 1, 1, 0.75, 1, 1, 1, 1, 1, 0.52, 0.52, 0.52, 0.28, 0.2, 0.2]
      weekend: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
      saturday: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.4, 0.46, 0.7, 0.7, 0.7, 0.51, 0.51, 0.51, 0.51, 0.51, 0.25, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
    indoors: 0
  refrigeration: {power: 0.269, indoors: -0.75}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 14.4
  schedule:
    weekday: [0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.58, 0.71, 0.8, 0.95, 1, 0.87, 1, 0.95, 0.9, 0.77, 0.5, 0.41, 0.41, 0.41, 0.35, 0.34, 0.34]
    weekend: [0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.45, 0.56, 0.68, 0.68, 0.68, 0.68, 0.68, 0.68, 0.68, 0.56, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34]
    saturday: [0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34, 0.47, 0.59, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0.57, 0.34, 0.34, 0.34, 0.34, 0.34, 0.34]
  losses: 0.0099
  indoors: 0.16
ventilation: {fixed_air: 1.16}
heating: {set_point: 21.1, setback: 18.3}
cooling: {set_point: 22.2, setback: 25}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  saturday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]
air_system: {fan_power: 2.46, min_flow: 0.3, supply_temperature: 11.1, schedule: 1}
zones:
  kitchen:
    share: 0.041
    shares: {floor: 0, wall: 0.06, roof: 0.248, window: 0, lighting: 0.04, appliances: 0, kitchen: 1, cooking: 1, people: 0.051, refrigeration: 1, hot_water: 0.58, fixed_air: 0.031, supply_air: 0.034, free_cooling: 0.047, infiltration: 0.05}
    heating: {set_point: 19, setback: 15.6}
    cooling: {set_point: 26, setback: 30}
    air_system: {fan_power: 2.45, min_flow: 1, supply_temperature: 11.1, schedule: 1}
  theatres:
    share: 0.027
    shares: {floor: 0, wall: 0.054, roof: 0, window: 0, lighting: 0.081, appliances: 0.108, kitchen: 0, cooking: 0, people: 0.061, refrigeration: 0, hot_water: 0.036, fixed_air: 0.138, supply_air: 0.114, free_cooling: 0, infiltration: 0.045}
    heating: {set_point: 18.3, setback: 18.3}
    cooling: {set_point: 18.3, setback: 22.2}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]
    air_system: {fan_power: 2.51, min_flow: 1, supply_temperature: 11.1, schedule: 1}
  wards:
    share: 0.165
    shares: {floor: 0, wall: 0.508, roof: 0, window: 0.679, lighting: 0.211, appliances: 0.393, kitchen: 0, cooking: 0, people: 0.457, refrigeration: 0, hot_water: 0.379, fixed_air: 0.338, supply_air: 0.313, free_cooling: 0.192, infiltration: 0.537}
    heating: {set_point: 21.1, setback: 21.1}
    cooling: {set_point: 22.2, setback: 22.2}
    hours_of_use: 1
    air_system: {fan_power: 2.48, min_flow: 1, supply_temperature: 11.1}
  core:
    share: 0.321
    shares: {floor: 1, wall: 0, roof: 0, window: 0, lighting: 0.271, appliances: 0.317, kitchen: 0, cooking: 0, people: 0.193, refrigeration: 0, hot_water: 0.006, fixed_air: 0.221, supply_air: 0.241, free_cooling: 0.34, infiltration: 0}
    adjoins: {wards: 0.039}
  perimeter:
    share: 0.446
    shares: {floor: 0, wall: 0.378, roof: 0.752, window: 0.321, lighting: 0.398, appliances: 0.183, kitchen: 0, cooking: 0, people: 0.238, refrigeration: 0, hot_water: 0, fixed_air: 0.273, supply_air: 0.298, free_cooling: 0.421, infiltration: 0.369}
    adjoins: {kitchen: 0.028, core: 0.11, wards: 0.039}
