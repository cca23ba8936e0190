"""Periods that are solved one by one, against a search of the whole."""

import numpy as np
import pytest
from parts import boiler, engine, gas, grid, store

import ies_cli
from ies_cli.solve import search, stages


def on_off_pathway(seed):
    rng, days = np.random.default_rng([22, seed]), {"a": 200, "b": 165}

    def profile(low, high):
        return {"days": {day: rng.uniform(low, high, 4).round(2).tolist() for day in days}}

    chp = engine(efficiency=0.4, byproducts={"heat": 0.45}, capex=700, lifetime=15, min_load=0.7, start_cost=3)
    chp |= {"capacity": {"max": 120, "unit_size": 30}, "embodied_emissions": 200}
    scale = {
        "buildings.*.demand": {2030: float(rng.uniform(0.5, 1.5))},
        "technologies.*.capex": {2030: float(rng.uniform(0.6, 1.3))},
    }
    return {
        "time": {"days": days, "step_hours": 6},
        "buildings": {"site": {"demand": {"electricity": profile(20, 120), "heat": profile(40, 150)}}},
        "tariffs": grid(profile(0.1, 0.3), emissions=0.5) | gas(0.05, emissions=0.2),
        "technologies": {
            "boiler": boiler(capex=100, lifetime=20),
            "chp": chp,
            "tank": store("heat", capex=30, lifetime=20),
        },
        "pathway": {"years": [2020, 2030], "end": 2040, "scale": scale, "carbon_budget": 1e5},
    }


@pytest.mark.parametrize("method", ["auto", "decompose"])
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))])
def test_their_bound_holds_and_is_above_the_relaxations(write, monkeypatch, seed, method):
    path, own, bounds = write(on_off_pathway(seed)), stages.solve_by_stages, []

    def watched(problem, watch, *arguments):
        before, found = watch.bound, own(problem, watch, *arguments)
        bounds.append((before, watch.bound))
        return found

    best = float(ies_cli.run(path, method="direct", gap=0, extras=False).total_cost)
    for module in (stages, search):
        monkeypatch.setattr(module, "solve_by_stages", watched)
    plan = ies_cli.run(path, method=method, gap=1e-3, extras=False)
    before, after = bounds[0]
    assert before < after <= best * (1 + 1e-7)
    assert float(plan.total_cost) == pytest.approx(best, rel=1e-3)
