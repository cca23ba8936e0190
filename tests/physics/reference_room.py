"""The room of ASHRAE 140, in the cases that a description can state.

    python tests/physics/reference_room.py DENVER.epw

prints the table of docs/validation.md, which names the sources of the figures.
"""

import sys
from pathlib import Path

from ies_cli.case.loading.source import Source
from ies_cli.profiles.year import YearReader
from ies_cli.studies.demand import demand_side

# The least and the most of six programs: MWh a year of heating and of cooling, and their peaks in kW.
RANGES = {
    600: [(3.993, 4.504), (5.432, 6.162), (3.02, 3.359), (5.422, 6.481)],
    900: [(1.379, 1.814), (2.267, 2.714), (2.443, 2.778), (2.556, 3.376)],
    620: [(4.094, 4.719), (3.841, 4.404), (3.038, 3.385), (3.955, 4.797)],
    920: [(2.956, 3.607), (2.549, 3.128), (2.512, 2.895), (2.71, 3.481)],
    640: [(2.403, 2.682), (5.237, 5.893), (4.039, 4.658), (5.365, 6.429)],
    940: [(0.863, 1.389), (2.203, 2.613), (3.052, 3.882), (2.556, 3.376)],
    670: [(5.3, 6.14), (5.954, 6.623), (3.655, 4.221), (5.839, 6.925)],
    680: [(1.732, 2.286), (5.932, 6.529), (1.778, 2.126), (5.761, 7.051)],
    980: [(0.246, 0.72), (3.501, 3.995), (1.254, 1.693), (2.93, 3.668)],
    685: [(4.532, 5.042), (8.238, 9.13), (3.032, 3.374), (6.071, 7.159)],
    985: [(2.12, 2.801), (5.88, 7.273), (2.452, 2.785), (3.208, 4.225)],
    695: [(2.385, 2.892), (8.386, 9.172), (1.795, 2.138), (6.232, 7.541)],
    995: [(0.755, 1.33), (6.771, 7.482), (1.37, 1.711), (3.315, 4.224)],
    660: [(3.574, 3.821), (2.966, 3.34), (2.62, 2.955), (3.343, 3.933)],
    395: [(4.565, 5.145), (0.004, 0.021), (1.948, 2.161), (0.265, 0.547)],
    400: [(5.906, 7.047), (0.013, 0.063), (2.559, 2.879), (0.372, 0.798)],
    410: [(7.63, 8.661), (0.035, 0.096), (3.338, 3.597), (0.604, 1.011)],
    420: [(6.399, 7.433), (0.109, 0.228), (3.138, 3.411), (0.814, 1.208)],
}
SIDING, DECK = (0.009, 0.14, 530, 900), (0.019, 0.14, 530, 900)
# U-values from the panes and gaps, between the films by which windows are rated; and the SHGC.
DOUBLE, GLAZING = (2.72, 0.769), {60: (1.27, 0.434), 70: (5.78, 0.856)}
DAYTIME = {"weekday": [0] * 7 + [0.5] + [1] * 15 + [0]}


def layers(*parts):
    """From the outside in: m, W/mK, kg/m³ and J/kgK."""
    keys = ("thickness", "conductivity", "density", "specific_heat")
    return {"layers": [dict(zip(keys, part, strict=False)) for part in parts]}


def room(case):
    if case < 600:
        return windowless(case)
    is_heavy, variant = case >= 900, case % 100
    is_insulated = variant in (80, 95)
    foam = (0.25 if is_insulated else 0.0615, 0.04, 10, 1400)
    inside = (0.1, 0.51, 1400, 1000) if is_heavy else (0.012, 0.16, 950, 840)
    glass = dict(zip(("u_value", "shgc"), GLAZING.get(variant, DOUBLE), strict=True))
    cooling = 20 if variant in (85, 95) else 27
    return {
        "use": "office",
        "floor_area": 48,
        "storeys": 1,
        "storey_height": 2.7,
        "aspect_ratio": 8 / 6,
        "inner_surfaces": 0,
        "wall": layers(SIDING, foam if is_heavy or is_insulated else (0.066, 0.04, 12, 840), inside),
        "roof": layers(DECK, (0.4 if is_insulated else 0.1118, 0.04, 12, 840), (0.01, 0.16, 950, 840)),
        "floor": layers((1.007, 0.04), (0.08, 1.13, 1400, 1000))
        if is_heavy
        else layers((1.003, 0.04), (0.025, 0.14, 650, 1200)),
        "window": glass
        | {"shading": 0, "share": {"east": 6 / 16.2, "west": 6 / 16.2} if variant == 20 else {"south": 12 / 21.6}},
        "hours_of_use": DAYTIME if variant == 40 else 1,
        "heating": {"set_point": 20, "setback": 10, "recovery_hours": 1},
        "cooling": {"set_point": cooling, "setback": cooling, "humidity": 1},
        "hot_water": False,
        "people": {"schedule": 0},
        "appliances": {"power": 200 / 48, "schedule": 1, "radiant": 0.6},
        "ventilation": {"infiltration": 0.5, "free_cooling": 0},
    }


def windowless(case):
    """Case 395 conducts and no more. 400 has panels in place of windows, 410 leaks too, and 420 has the gains."""
    keys = room(600)
    for element in ("wall", "roof"):
        keys[element]["absorptance"] = 0.1
    keys["window"] |= {"shgc": 0.02} if case > 395 else {"share": 0}
    keys["ventilation"]["infiltration"] *= case >= 410
    keys["appliances"]["power"] *= case >= 420
    return keys


def loads(rooms, weather):
    """For each, the MWh a year of heating and of cooling, and their peaks in kW."""
    case = {"site": {"weather": str(weather)}, "buildings": {str(name): keys for name, keys in rooms.items()}}
    end_uses = YearReader().read(demand_side(Source(Path("room.yaml"), case))).end_uses
    both = {name: [end_uses[str(name)][use] for use in ("heating", "cooling")] for name in rooms}
    return {name: [kw.sum() / 1000 for kw in own] + [kw.max() for kw in own] for name, own in both.items()}


if __name__ == "__main__":
    print(
        "| case | heating, MWh | range | cooling, MWh | range | peak heating, kW | range | peak cooling, kW | range |"
    )
    print("| --- |", "---: | --- | " * 4)
    for case, found in loads({case: room(case) for case in RANGES}, Path(sys.argv[1]).resolve()).items():
        cells = [
            f"{value:.2f}" if low <= value <= high else f"**{value:.2f}**"
            for value, (low, high) in zip(found, RANGES[case], strict=True)
        ]
        ranges = [f"{low:.2f}–{high:.2f}" for low, high in RANGES[case]]
        print(f"| {case} |", *(f"{cell} | {span} |" for cell, span in zip(cells, ranges, strict=True)))
