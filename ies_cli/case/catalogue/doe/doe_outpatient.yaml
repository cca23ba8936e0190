# The source of each figure is in sources.yaml.
use: hospital
floor_area: 3804
storeys: 3
storey_height: 3.14
aspect_ratio: 1.7
wall: {per_floor_area: 0.43, absorptance: 0.78}
roof: {per_floor_area: 0.361, absorptance: 0.7}
floor: {per_floor_area: 0.361, u_value: 0.3}
window:
  share: {north: 0.189, east: 0.191, south: 0.222, west: 0.129}
people:
  area_each: 10.6
  schedule:
    weekday: [0.06, 0.06, 0.06, 0.06, 0.22, 0.22, 0.56, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.56, 0.56, 0.22, 0.22, 0.06, 0.06]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0, 0, 0, 0, 0, 0, 0]
    saturday: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.22, 0.22, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.22, 0.22, 0.22, 0.22, 0.22, 0.06, 0.06, 0.06, 0.06]
appliances:
  power: 17.9
  schedule:
    weekday: [0.2, 0.2, 0.2, 0.2, 0.33, 0.33, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.33, 0.33, 0.2, 0.2, 0.2, 0.2]
    weekend: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.33, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2]
    saturday: [0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.55, 0.68, 0.68, 0.87, 0.87, 0.87, 0.87, 0.87, 0.87, 0.68, 0.68, 0.68, 0.33, 0.33, 0.2, 0.2, 0.2, 0.2]
loads:
  lighting:
    schedule:
      weekday: [0.11, 0.11, 0.11, 0.11, 0.33, 0.33, 0.67, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.67, 0.67, 0.33, 0.33, 0.11, 0.11]
      weekend: [0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06]
      saturday: [0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.11, 0.33, 0.33, 0.44, 0.44, 0.44, 0.44, 0.44, 0.44, 0.33, 0.33, 0.33, 0.33, 0.33, 0.11, 0.11, 0.11, 0.11]
  process:
    power: 2.6
    schedule:
      weekday: [0.3, 0.3, 0.3, 0.3, 0.5, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.5, 0.5, 0.3, 0.3, 0.3, 0.3]
      weekend: [0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3]
      saturday: [0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.5, 0.5, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8, 0.5, 0.5, 0.5, 0.5, 0.5, 0.3, 0.3, 0.3, 0.3]
    carrier: gas
    indoors: 0.5
  lifts:
    power: 12.7
    schedule:
      weekday: [0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.5, 0.75, 1, 1, 1, 0.75, 1, 1, 1, 1, 1, 0.52, 0.52, 0.52, 0.28, 0.05, 0.05]
      weekend: [0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.4, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05]
      saturday: [0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.4, 0.46, 0.7, 0.7, 0.7, 0.51, 0.51, 0.51, 0.51, 0.51, 0.25, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05]
    indoors: 0.1
  outdoor_lighting: {indoors: 0, after_dark: true}
hot_water:
  litres: 1.77
  schedule:
    weekday: [0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.21, 0.71, 0.8, 0.95, 1, 0.87, 1, 0.95, 0.9, 0.77, 0.5, 0.22, 0.22, 0.22, 0.12, 0.01, 0.01]
    weekend: [0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01]
    saturday: [0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.24, 0.34, 0.37, 0.37, 0.29, 0.29, 0.28, 0.28, 0.28, 0.12, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01]
  losses: 0.058
  indoors: 0.13
ventilation: {fixed_air: 1.43}
heating: {set_point: 21.1, setback: 18.3}
cooling: {set_point: 22.2, setback: 25}
hours_of_use:
  weekday: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
  weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
  saturday: [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]
air_system:
  fan_power: 2.51
  min_flow: 0.3
  supply_temperature: 11.1
  schedule:
    weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
    weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    saturday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
  leaks: 0.99
zones:
  theatres:
    share: 0.035
    shares: {wall: 0.035, floor: 0.096, window: 0.051, roof: 0, lighting: 0.076, appliances: 0.096, lifts: 0, process: 1, people: 0.066, hot_water: 0.633, fixed_air: 0.2, supply_air: 0.144, free_cooling: 0, infiltration: 0.038}
    heating: {set_point: 18.3, setback: 18.3}
    cooling: {set_point: 18.3, setback: 22.2}
    hours_of_use:
      weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]
    air_system:
      fan_power: 2.51
      min_flow: 1
      supply_temperature: 11.1
      schedule:
        weekday: [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
        weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
        saturday: [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      leaks: 0.99
  surgery:
    share: 0.312
    shares: {wall: 0.228, floor: 0.864, window: 0.224, roof: 0.075, lighting: 0.308, appliances: 0.518, lifts: 0.958, process: 0, people: 0.372, hot_water: 0.279, fixed_air: 0.451, supply_air: 0.324, free_cooling: 0, infiltration: 0.222}
    air_system:
      fan_power: 2.51
      min_flow: 1
      supply_temperature: 11.1
      schedule:
        weekday: [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
        weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
        saturday: [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0]
      leaks: 0.99
  core:
    share: 0.125
    shares: {wall: 0, floor: 0, window: 0, roof: 0.144, lighting: 0.114, appliances: 0.081, lifts: 0, process: 0, people: 0.124, hot_water: 0.058, fixed_air: 0.057, supply_air: 0.088, free_cooling: 0.164, infiltration: 0}
    air_system:
      fan_power: 2.51
      min_flow: 0.3
      supply_temperature: 11.1
      schedule:
        weekday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
        weekend: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
        saturday: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
  perimeter:
    share: 0.528
    shares: {wall: 0.737, floor: 0.04, window: 0.725, roof: 0.781, lighting: 0.502, appliances: 0.306, lifts: 0.042, process: 0, people: 0.437, hot_water: 0.029, fixed_air: 0.292, supply_air: 0.445, free_cooling: 0.836, infiltration: 0.74}
    adjoins: {core: 0.007, surgery: 0.057}
