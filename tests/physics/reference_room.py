"""The room of ASHRAE 140 cases 600 and 900, for ies and for EnergyPlus.

    python tests/physics/reference_room.py WEATHER.epw [PATH_OF_ENERGYPLUS]

prints MWh a year and peak kW of heating and cooling. docs/validation.md names the sources of the figures.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ies_cli.case.loading.source import Source
from ies_cli.profiles.year import YearReader
from ies_cli.studies.demand import demand_side

CASES = [(name, insulated) for insulated in (False, True) for name in ("600", "900")]
WALL_INSULATION, ROOF_INSULATION = 0.25, 0.4
"""m in all, in the insulated variants."""


def _insulation(name, insulated):
    return (WALL_INSULATION, ROOF_INSULATION) if insulated else ({"600": 0.066, "900": 0.0615}[name], 0.1118)


def by_ies(name, insulated, weather):
    wall, roof = np.subtract(_insulation(name, insulated), _insulation(name, False)) / 0.04
    room = {
        "use": "office",
        "floor_area": 48,
        "storeys": 1,
        "storey_height": 2.7,
        "aspect_ratio": 8 / 6,
        "mass": {"600": 51.3, "900": 249.3}[name],
        "wall": {"u_value": float(1 / (1 / 0.53 + wall))},
        "roof": {"u_value": float(1 / (1 / 0.33 + roof))},
        "floor": {"u_value": 0.038},
        "window": {"share": {"south": 12 / 21.6}, "u_value": 3.1, "shgc": 0.769, "shading": 0},
        "heating": {"set_point": 20, "setback": 20},
        "cooling": {"set_point": 27, "setback": 27, "humidity": 1},
        "hot_water": False,
        "people": {"schedule": 0},
        "appliances": {"power": 200 / 48, "schedule": 1},
        "ventilation": {"infiltration": 0.5, "free_cooling": 0},
    }
    case = {"site": {"weather": str(weather)}, "buildings": {"room": room}}
    end_uses = YearReader().read(demand_side(Source(Path("room.yaml"), case))).end_uses["room"]
    return _figures(end_uses["heating"], end_uses["cooling"])


def by_energyplus(name, insulated, weather, program):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "room.idf").write_text("".join(f"{each};\n" for each in _objects(name, insulated)))
        subprocess.run(
            [program, "-w", weather, "-d", folder, Path(folder, "room.idf")], check=True, capture_output=True
        )
        rows = list(csv.reader(Path(folder, "eplusout.csv").read_text().splitlines()))
    return _figures(*np.array([row[1:] for row in rows[1:]], float).T / 3.6e6)


def _figures(heating, cooling):
    return [float(each) for each in (heating.sum() / 1000, cooling.sum() / 1000, heating.max(), cooling.max())]


def _objects(name, insulated):
    wall, roof = _insulation(name, insulated)
    # From the outside in: m, W/mK, kg/m³ and J/kgK.
    siding, deck = (0.009, 0.14, 530, 900), (0.019, 0.14, 530, 900)
    light = name == "600"
    layers = {
        "wall": [siding, (wall, 0.04, 12, 840), (0.012, 0.16, 950, 840)]
        if light
        else [siding, (wall, 0.04, 10, 1400), (0.1, 0.51, 1400, 1000)],
        "roof": [deck, (roof, 0.04, 12, 840), (0.01, 0.16, 950, 840)],
        "floor": [(0.025, 0.14, 650, 1200) if light else (0.08, 1.13, 1400, 1000)],
    }
    yield "Building, room, 0, Country, 0.04, 0.004, FullInteriorAndExterior, 60"
    yield from ("Timestep, 6", "RunPeriod, year, 1, 1, , 12, 31, , , No, No, No, No, No", "Zone, room")
    yield "GlobalGeometryRules, UpperLeftCorner, Counterclockwise, World"
    yield f"Material:NoMass, underfloor, Rough, {25.075 if light else 25.175}, 0.9, 0.6, 0.6"
    for element, parts in layers.items():
        names = [f"{element}{position}" for position in range(len(parts))]
        for material, part in zip(names, parts, strict=True):
            yield f"Material, {material}, Rough, {_listed(part)}, 0.9, 0.6, 0.6"
        yield f"Construction, {element}, {'underfloor, ' * (element == 'floor')}{_listed(names)}"
    optics = (0.834, 0.075, 0.075)
    yield f"WindowMaterial:Glazing, pane, SpectralAverage, , 0.003048, {_listed(optics * 2)}, 0, 0.84, 0.84, 1"
    yield from ("WindowMaterial:Gas, gap, Air, 0.012", "Construction, window, pane, gap, pane")

    corners = [(0, 0), (8, 0), (8, 6), (0, 6)]
    surfaces = [("wall", _upright(corners[side], corners[(side + 1) % 4], 0, 2.7)) for side in range(4)]
    surfaces += [("roof", [(*at, 2.7) for at in corners]), ("floor", [(*at, 0) for at in corners[::-1]])]
    for position, (element, points) in enumerate(surfaces):
        exposure = "NoSun, NoWind" if element == "floor" else "SunExposed, WindExposed"
        head = f"surface{position}, {element}, {element}, room, , Outdoors, , {exposure}, autocalculate, 4"
        yield f"BuildingSurface:Detailed, {head}, {_listed(np.ravel(points))}"
    for left in (0.5, 4.5):
        points = np.ravel(_upright((left, 0), (left + 3, 0), 0.2, 2.2))
        yield f"FenestrationSurface:Detailed, at{left}, Window, window, surface0, , 0.5, , 1, 4, {_listed(points)}"

    yield from (
        f"Schedule:Constant, {key}, , {value}" for key, value in {"on": 1, "both": 4, "low": 20, "high": 27}.items()
    )
    yield "OtherEquipment, gains, None, room, on, EquipmentLevel, 200, , , 0, 0.6, 0"
    yield "ZoneInfiltration:DesignFlowRate, leaks, room, on, AirChanges/Hour, , , , 0.5, 1, 0, 0, 0"
    yield "ZoneControl:Thermostat, thermostat, room, both, ThermostatSetpoint:DualSetpoint, band"
    yield "ThermostatSetpoint:DualSetpoint, band, low, high"
    yield "ZoneHVAC:IdealLoadsAirSystem, plant, , supply"
    yield "ZoneHVAC:EquipmentList, all, SequentialLoad, ZoneHVAC:IdealLoadsAirSystem, plant, 1, 1"
    yield "ZoneHVAC:EquipmentConnections, room, all, supply, , air, return"
    yield from (
        f"Output:Variable, *, Zone Air System Sensible {load} Energy, Hourly" for load in ("Heating", "Cooling")
    )
    yield "OutputControl:Files, Yes"


def _upright(left, right, bottom, top):
    return [(*left, top), (*left, bottom), (*right, bottom), (*right, top)]


def _listed(values):
    return ", ".join(map(str, values))


if __name__ == "__main__":
    weather, *programs = (Path(each).resolve() for each in sys.argv[1:])
    for case in CASES:
        print(*case, "ies", np.round(by_ies(*case, weather), 3))
        for program in programs:
            print(*case, "EnergyPlus", np.round(by_energyplus(*case, weather, program), 3))
