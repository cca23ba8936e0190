"""Districts of given plant, drawn from a seed."""

from itertools import combinations

import numpy as np
from parts import boiler, converter, engine, gas, grid, solar, store


def random_district(seed, areas, on_off=False):
    rng = np.random.default_rng(seed)
    days, nodes = {"a": 200, "b": 165}, [f"n{number}" for number in range(areas)]

    def number(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def profile(low, high):
        return {"days": {day: [number(low, high) for _ in range(6)] for day in days}}

    plant, links = {}, {}
    for node in nodes:
        chp = engine(efficiency=number(0.3, 0.42), byproducts={"heat": 0.45}, capacity=number(40, 200))
        offered = {
            "chp": chp | ({"min_load": number(0.3, 0.6), "start_cost": number(0, 5)} if on_off else {}),
            "pump": converter("electricity", "heat", number(2, 4), capacity=number(30, 200)),
            "pv": solar(profile(0, 0.8), capacity=number(50, 400)),
            "battery": store(capacity=number(50, 400), charge_efficiency=0.9),
            "tank": store("heat", capacity=number(100, 600), loss_per_hour=0.01),
        }
        own = {name: part for name, part in offered.items() if rng.random() < 0.6}
        own["boiler"] = boiler(efficiency=number(0.7, 0.95), capacity=260)
        plant |= {f"{name} {node}": part | {"at": node} for name, part in own.items()}
    for carrier in ("electricity", "heat"):
        for first, second in combinations(range(areas), 2):
            if second == first + 1 or rng.random() < 0.25:
                links[f"{carrier} {first}{second}"] = {
                    "carrier": carrier,
                    "between": [nodes[first], nodes[second]],
                    "capacity": number(20, 200),
                    "loss": number(0, 0.08),
                    "direction": "both" if rng.random() < 0.8 else "forward",
                }
    return {
        "time": {"days": days, "step_hours": 4},
        "carriers": {"heat": {"vent": bool(rng.random() < 0.7)}},
        "buildings": {
            n: {"node": n, "demand": {"electricity": profile(20, 150), "heat": profile(0, 250)}} for n in nodes
        },
        "tariffs": grid(profile(0.05, 0.3), emissions=0.6) | gas(number(0.04, 0.08), emissions=0.2),
        "technologies": plant,
        "links": links,
    }
