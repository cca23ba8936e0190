# The source of each figure is in sources.yaml.
use: school
floor_area: 19592
storeys: 2
storey_height: 4.86
aspect_ratio: 2.04
wall: {per_floor_area: 0.333, absorptance: 0.78}
roof: {per_floor_area: 0.6, absorptance: 0.7}
floor: {per_floor_area: 0.607, u_value: 0.18}
window:
  share: {north: 0.36, east: 0.303, south: 0.36, west: 0.302}
people:
  area_each: 5.32
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 0, 0.02, 0.74, 0.73, 0.73, 0.84, 0.84, 0.74, 0.74, 0.91, 1, 0.76, 0.76, 0.76, 0.73, 0, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    vacation: [0, 0, 0, 0, 0, 0, 0, 0, 0.38, 0.41, 0.41, 0.41, 0.41, 0.41, 0.41, 0.38, 0.38, 0.43, 0.43, 0.34, 0.34, 0, 0, 0]
appliances:
  power: 6.6
  schedule:
    weekday: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.99, 0.99, 1, 1, 1, 0.99, 0.99, 0.99, 0.99, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37]
    weekend: [0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37, 0.37]
    vacation: [0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.53, 0.53, 0.53, 0.53, 0.53, 0.53, 0.53, 0.52, 0.52, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27, 0.27]
loads:
  lighting:
    schedule:
      weekday: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.2, 0.2, 0.2]
      weekend: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
      vacation: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.56, 0.2, 0.2, 0.2, 0.2]
  kitchen:
    power: 0.648
    schedule:
      weekday: [0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.43, 0.43, 0.62, 0.62, 1, 1, 1, 0.62, 0.62, 0.43, 0.43, 0.43, 0.43, 0.43, 0.43, 0.38, 0.38, 0.38]
      weekend: [0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.38]
      vacation: [0.38, 0.38, 0.38, 0.38, 0.38, 0.38, 0.43, 0.43, 0.55, 0.55, 0.81, 0.81, 0.81, 0.55, 0.55, 0.43, 0.43, 0.43, 0.43, 0.43, 0.43, 0.38, 0.38, 0.38]
    indoors: 0.52
  cooking:
    power: 2.47
    schedule:
      weekday: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.75, 0.75, 1, 1, 1, 0.5, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      weekend: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
      vacation: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.5, 0.5, 0.75, 0.75, 0.75, 0.5, 0.5, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]
    carrier: gas
    indoors: 0.2
  lifts:
    power: 0.492
    schedule:
      weekday: [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 0.5, 0, 0, 0, 0, 0, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
      vacation: [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 0.5, 0, 0, 0, 0, 0, 0, 0, 0]
  refrigeration: {power: 0.231, indoors: -0.82}
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 2.39
  schedule:
    weekday: [0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.45, 0.59, 0.81, 0.83, 0.91, 0.97, 1, 0.82, 0.85, 0.69, 0.69, 0.76, 0.21, 0.18, 0.18, 0.1, 0.08]
    weekend: [0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.04, 0.04, 0.28, 0.13, 0.13, 0.13, 0.11, 0.11, 0.03, 0.03, 0.03, 0.03, 0.03, 0.51, 0.03, 0.03]
    saturday: [0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.04, 0.28, 0.13, 0.13, 0.11, 0.11, 0.11, 0.03, 0.03, 0.03, 0.03, 0.03, 0.51, 0.03, 0.03]
    vacation: [0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.08, 0.27, 0.14, 0.14, 0.14, 0.14, 0.14, 0.14, 0.14, 0.08, 0.08, 0.16, 0.21, 0.18, 0.18, 0.1, 0.08]
  losses: 0.011
  indoors: 0.15
ventilation: {fixed_air: 2.84}
heating: {set_point: 21, setback: 16}
cooling: {set_point: 24, setback: 27}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  vacation: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
air_system:
  fan_power: 1.81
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
    share: 0.011
    shares: {wall: 0.005, floor: 0.018, roof: 0, window: 0.006, lighting: 0.011, appliances: 0, kitchen: 1, lifts: 0, cooking: 1, people: 0.005, refrigeration: 1, hot_water: 0.357, fixed_air: 0.005, supply_air: 0.007, free_cooling: 0, infiltration: 0.004}
    heating: {set_point: 16, setback: 16}
    cooling: {set_point: 27, setback: 27}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
      vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
    air_system: {fan_power: 1.16, min_flow: 1, leaks: 0.62}
  halls:
    share: 0.247
    shares: {wall: 0.217, floor: 0.406, roof: 0.346, window: 0.235, lighting: 0.275, appliances: 0.179, kitchen: 0, lifts: 0, cooking: 0, people: 0.637, refrigeration: 0, hot_water: 0.394, fixed_air: 0.646, supply_air: 0.482, free_cooling: 0.486, infiltration: 0.399}
    air_system:
      fan_power: 1.77
      min_flow: 1
      schedule:
        weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
        weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
        vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      leaks: 0.62
    adjoins: {kitchen: 0.023}
  corridors:
    share: 0.271
    shares: {wall: 0.131, floor: 0.223, roof: 0.226, window: 0.086, lighting: 0.166, appliances: 0.156, kitchen: 0, lifts: 1, cooking: 0, people: 0.035, refrigeration: 0, hot_water: 0.248, fixed_air: 0.076, supply_air: 0.129, free_cooling: 0.13, infiltration: 0.089}
    heating: {set_point: 16, setback: 16}
    cooling: {set_point: 27, setback: 27}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
      vacation: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
    air_system: {fan_power: 1.74, min_flow: 0.32, supply_temperature: 12.8, leaks: 0.62}
    adjoins: {halls: 0.12}
  classrooms:
    share: 0.471
    shares: {wall: 0.647, floor: 0.353, roof: 0.428, window: 0.673, lighting: 0.547, appliances: 0.665, kitchen: 0, lifts: 0, cooking: 0, people: 0.324, refrigeration: 0, hot_water: 0, fixed_air: 0.274, supply_air: 0.382, free_cooling: 0.384, infiltration: 0.508}
    adjoins: {corridors: 0.44, halls: 0.12, kitchen: 0.02}
