# The source of each figure is in sources.yaml.
use: industrial
floor_area: 4835
storeys: 1
storey_height: 8.12
aspect_ratio: 0.455
wall: {per_floor_area: 0.516, absorptance: 0.2}
roof: {per_floor_area: 0.951, absorptance: 0.7}
floor: {per_floor_area: 0.951, u_value: 0.17}
window:
  share: {north: 0, east: 0, south: 0.029, west: 0.008}
people:
  area_each: 1070
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 0, 0.17, 0.78, 1, 1, 1, 0.56, 0.94, 0.94, 0.94, 0.22, 0, 0, 0, 0, 0, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    saturday: [0, 0, 0, 0, 0, 0, 0, 0, 0.22, 0.22, 0.22, 0.22, 0.11, 0.11, 0.11, 0.11, 0, 0, 0, 0, 0, 0, 0, 0]
appliances:
  power: 1.88
  schedule:
    weekday: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.56, 0.89, 1, 1, 1, 0.89, 1, 1, 1, 1, 0.44, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11]
    weekend: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11]
    saturday: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.22, 0.44, 0.44, 0.44, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11]
loads:
  lighting:
    schedule:
      weekday: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.44, 0.78, 1, 1, 1, 0.89, 1, 1, 1, 1, 0.33, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11]
      weekend: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11]
      saturday: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.27, 0.27, 0.27, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11]
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water: false
ventilation: {fixed_air: 0.248}
heating: {set_point: 15.6, setback: 15.6}
cooling: {set_point: 26.7, setback: 26.7}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  saturday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0]
air_system: {fan_power: 1.88, min_flow: 1, leaks: 0.99}
zones:
  office:
    share: 0.049
    shares: {wall: 0.053, floor: 0.052, roof: 0, window: 1, lighting: 0.051, appliances: 0.189, people: 1, fixed_air: 0.042, supply_air: 0.204, free_cooling: 0, infiltration: 0.022}
    heating: {set_point: 21, setback: 15.5}
    cooling: {set_point: 24, setback: 30}
    air_system: {fan_power: 1.14, min_flow: 1, leaks: 0.99}
  bulk:
    share: 0.663
    shares: {wall: 0.64, floor: 0.697, roof: 0.697, window: 0, lighting: 0.566, appliances: 0.811, people: 0, fixed_air: 0.668, supply_air: 0, free_cooling: 0, infiltration: 0.674}
    heating: {set_point: 7.2, setback: 7.2}
    cooling: false
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]
      weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
      saturday: [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0]
    air_system: false
  fine:
    share: 0.288
    shares: {wall: 0.307, floor: 0.252, roof: 0.303, window: 0, lighting: 0.383, appliances: 0, people: 0, fixed_air: 0.29, supply_air: 0.796, free_cooling: 1, infiltration: 0.304}
    adjoins: {bulk: 0.19, office: 0.14}
