# The source of each figure is in sources.yaml.
use: hotel
floor_area: 4014
storeys: 4
storey_height: 2.9
aspect_ratio: 3
wall: {per_floor_area: 0.422, absorptance: 0.78}
roof: {per_floor_area: 0.25, absorptance: 0.7}
floor: {per_floor_area: 0.25, u_value: 0.32}
window:
  share: {north: 0.114, east: 0.031, south: 0.152, west: 0.04}
people:
  area_each: 44.6
  schedule:
    weekday: [0.82, 0.82, 0.82, 0.82, 0.82, 0.89, 0.78, 0.68, 0.97, 0.79, 0.65, 0.59, 0.74, 0.8, 0.8, 0.74, 0.91, 0.83, 0.68, 0.85, 0.76, 0.86, 0.88, 0.82]
    weekend: [0.82, 0.82, 0.82, 0.82, 0.82, 0.85, 0.73, 0.64, 0.92, 0.75, 0.61, 0.55, 0.47, 0.75, 0.75, 0.61, 0.6, 0.74, 0.63, 1, 0.94, 0.76, 0.7, 0.64]
    saturday: [0.82, 0.82, 0.82, 0.82, 0.82, 0.86, 0.73, 0.63, 0.92, 0.74, 0.61, 0.55, 0.47, 0.76, 0.76, 0.61, 0.6, 0.74, 0.64, 1, 0.94, 0.76, 0.7, 0.64]
appliances:
  power: 9.92
  schedule:
    weekday: [0.21, 0.21, 0.21, 0.21, 0.21, 0.22, 0.61, 0.88, 0.56, 0.56, 0.4, 0.4, 0.41, 0.41, 0.41, 0.4, 0.41, 0.62, 0.53, 0.52, 0.65, 0.68, 0.36, 0.21]
    weekend: [0.21, 0.21, 0.21, 0.21, 0.21, 0.22, 0.32, 0.63, 1, 0.74, 0.41, 0.41, 0.42, 0.42, 0.42, 0.41, 0.42, 0.54, 0.53, 0.51, 0.65, 0.68, 0.36, 0.21]
loads:
  lighting:
    schedule:
      weekday: [0.32, 0.27, 0.22, 0.22, 0.22, 0.33, 0.54, 0.66, 0.64, 0.64, 0.51, 0.51, 0.5, 0.51, 0.51, 0.51, 0.51, 0.48, 0.75, 0.92, 0.99, 0.9, 0.7, 0.41]
      weekend: [0.35, 0.35, 0.23, 0.23, 0.23, 0.24, 0.5, 0.53, 0.72, 0.71, 0.59, 0.53, 0.52, 0.52, 0.52, 0.52, 0.52, 0.49, 0.89, 1, 0.99, 0.98, 0.84, 0.47]
      saturday: [0.35, 0.35, 0.22, 0.22, 0.22, 0.24, 0.5, 0.53, 0.72, 0.72, 0.59, 0.52, 0.52, 0.52, 0.52, 0.52, 0.52, 0.49, 0.89, 1, 0.99, 0.98, 0.84, 0.47]
  washing:
    power: 0.533
    schedule:
      weekday: [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0]
  laundry:
    power: 4.49
    schedule:
      weekday: [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]
    carrier: gas
    indoors: 0.5
  lifts:
    power: 4
    schedule:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.2, 0.4, 0.8, 1, 1, 0.7, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.7, 1, 1, 0.8, 0.8, 0.6, 0.4, 0.2]
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 57.2
  schedule:
    weekday: [0.13, 0.1, 0.1, 0.1, 0.13, 0.22, 0.38, 0.51, 0.84, 0.75, 0.68, 0.62, 0.62, 0.62, 0.62, 0.62, 0.13, 0.19, 0.35, 0.25, 0.25, 0.38, 0.29, 0.16]
    weekend: [0.13, 0.1, 0.1, 0.1, 0.13, 0.16, 0.22, 0.38, 1, 0.84, 0.75, 0.68, 0.62, 0.62, 0.62, 0.62, 0.13, 0.16, 0.19, 0.25, 0.25, 0.25, 0.38, 0.22]
  losses: 0.055
  indoors: 0.14
ventilation: {fixed_air: 0.411}
heating: {set_point: 21, setback: 21}
cooling: {set_point: 24, setback: 24}
hours_of_use: 1
air_system: {fan_power: 0.637, min_flow: 0}
zones:
  laundry:
    share: 0.024
    shares: {wall: 0.023, floor: 0.097, window: 0.027, roof: 0, lighting: 0.012, lifts: 0, appliances: 0, washing: 1, laundry: 1, people: 0.008, hot_water: 0.475, fixed_air: 0.087, supply_air: 0.097, infiltration: 0.013}
    air_system: {fan_power: 1.09, min_flow: 1}
  stairs:
    share: 0.073
    shares: {wall: 0.257, floor: 0.073, window: 0, roof: 0.073, lighting: 0.066, lifts: 0, appliances: 0, washing: 0, laundry: 0, people: 0, hot_water: 0, fixed_air: 0, supply_air: 0, infiltration: 0.25}
    heating: {set_point: 15.6, setback: 15.6}
    cooling: false
    air_system: false
  rooms:
    share: 0.631
    shares: {wall: 0.525, floor: 0.162, window: 0.716, roof: 0.787, lighting: 0.619, lifts: 0, appliances: 0.781, washing: 0, laundry: 0, people: 0.645, hot_water: 0.525, fixed_air: 0.132, supply_air: 0.659, infiltration: 0.575}
    adjoins: {stairs: 0.15, laundry: 0.044}
  public:
    share: 0.272
    shares: {wall: 0.195, floor: 0.667, window: 0.257, roof: 0.14, lighting: 0.303, lifts: 1, appliances: 0.219, washing: 0, laundry: 0, people: 0.347, hot_water: 0, fixed_air: 0.782, supply_air: 0.244, infiltration: 0.161}
    air_system: {fan_power: 1.16, min_flow: 1}
    adjoins: {stairs: 0.077, rooms: 0.86, laundry: 0.057}
