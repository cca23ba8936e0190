"""How time and memory grow with a district's nodes, days and scenarios.  Usage: python benchmarks/scale.py [FLAGS]

Each is taken from its usual size to ten times that, in a linear case and in one with on/off plant and retrofits.
Flags go to `ies run`.
"""

import random
import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml
from runs import run_ies

USUAL = {"nodes": 6, "days": 12, "scenarios": 3}
USES = ("hotel", "office", "residential", "retail", "hospital", "school")
CLIMATE = {
    "latitude": 31.2,
    "longitude": 121.34,
    "temperature": [5, 6, 10, 16, 21, 24, 29, 28, 25, 19, 13, 7],
    "irradiation": [2.9, 3.3, 3.9, 5, 5.1, 4.6, 5.3, 5.2, 4.1, 3.4, 2.9, 2.5],
}


def district(nodes: int, days: int, scenarios: int, on_off: bool) -> dict[str, Any]:
    """Buildings along a street, each with its own plant, and pipes to its neighbours."""
    draw, names = random.Random(0), [f"n{number:02}" for number in range(nodes)]
    buildings = {}
    for number, name in enumerate(names):
        area = draw.randrange(8_000, 30_000, 100)
        walls = {"insulated": {"capex": area * draw.uniform(1, 4), "lifetime": 25, "saves": {"heat": 0.2}}}
        buildings[name] = {"node": name, "use": USES[number % len(USES)], "floor_area": area}
        buildings[name] |= {"retrofit": {"wall": walls}} if on_off else {}
    chp = {
        "preset": "gas_chp",
        "capacity": {"max": 2000},
        "without": ["max_starts_per_day", "ramp", *["min_load"] * (not on_off)],
    }
    peak_and_valley = [{"hours": "8-21", "value": 0.2}, {"value": 0.07}]
    pipes = {"carrier": "heat", "nearest": 2, "capex": 30, "lifetime": 30, "loss": 0.03, "capacity": {"max": 2000}}
    spread = [n / max(scenarios - 1, 1) for n in range(scenarios)]
    futures = {
        f"s{n:02}": {
            "probability": 1 / scenarios,
            "scale": {"tariffs.gas.price": 0.7 + 0.6 * share, "buildings.*.demand": draw.uniform(0.9, 1.1)},
        }
        for n, share in enumerate(spread)
    }
    return {
        "currency": "USD",
        "carbon_tax": 30,
        "site": {"weather": CLIMATE},
        "time": {"typical_days": days, "clustering": {"peak_days": []}},
        "carriers": {"heat": {"vent": True}},
        "buildings": buildings,
        "positions": {name: {"x": 100 * n, "y": draw.uniform(0, 60)} for n, name in enumerate(names)},
        "networks": {"pipe": pipes},
        "tariffs": {
            "grid": {"carrier": "electricity", "price": {"time_of_use": peak_and_valley}, "emissions": 0.6},
            "gas": {"carrier": "gas", "price": 0.05, "emissions": 0.2},
        },
        "technologies": {"chp": chp}
        | {name: {"preset": name} for name in ("gas_boiler", "electric_chiller", "rooftop_pv", "heat_storage")},
        "uncertainty": {"scenarios": futures},
    }


def main() -> None:
    print("| case | ten times the | seconds | times the usual | MB | times the usual | gap |\n" + "| --- " * 7 + "|")
    for on_off in (False, True):
        usual = None
        for grown in ("", *USUAL):
            sizes = {name: size * (10 if name == grown else 1) for name, size in USUAL.items()}
            with tempfile.TemporaryDirectory() as folder:
                case = Path(folder, "case.yaml")
                case.write_text(yaml.safe_dump(district(**sizes, on_off=on_off)))
                run = run_ies([str(case), *sys.argv[1:]], False, Path(folder))
            usual, (answer,) = usual or run, run.answers
            cells = [
                "on/off" if on_off else "linear",
                grown,
                f"{run.seconds:.1f} | {run.seconds / usual.seconds:.1f}",
                f"{run.megabytes:,.0f} | {run.megabytes / usual.megabytes:.1f}",
                f"{answer.gap:.2%}" if run.finished else f"{answer.status} {answer.note}",
            ]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
