"""What holds for any case, on seeded ones."""

import numpy as np
import pytest
from pytest import approx
from random_cases import random_case

import ies_cli
from ies_cli.results.pathway.packing import packed, unpacked

SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, 2, 3, 4, 6))]
GAP = 1e-4


def drawn(seed):
    """An engine that is on or off takes long to prove so closely, so only some seeds keep theirs."""
    data = random_case(seed)
    for key in () if seed in (0, 1, 6) else ("min_load", "max_starts_per_day", "start_cost"):
        data["technologies"]["chp"].pop(key, None)
    return data


def run(write, data, pathway=None, **options):
    return ies_cli.run(
        write(data | ({"pathway": pathway} if pathway else {})), **{"gap": GAP, "extras": False} | options
    )


def same_design(summary, plain):
    assert summary["retrofit"] == plain["retrofit"]
    for node, sizes in plain["capacity"].items():
        assert summary["capacity"][node] == approx(sizes, rel=0.01, abs=0.5)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_period_is_the_plain_run(write, seed):
    data = drawn(seed)
    plain, one = (ies_cli.summary(run(write, data, each, extras=True)) for each in (None, {"years": 2030, "end": 2050}))
    assert (one["total_cost"], one["emissions"]) == (
        approx(plain["total_cost"], rel=2 * GAP),
        approx(plain["emissions"], rel=1e-3),
    )
    assert one["present_value"] == approx(plain["life_cycle_cost"], rel=2 * GAP)
    assert one["business_case"]["npv"] == approx(plain["business_case"]["npv"], abs=4 * GAP * one["present_value"])
    same_design(one, plain)


@pytest.mark.parametrize("foresight", ["perfect", "myopic"])
@pytest.mark.parametrize("seed", SEEDS)
def test_equal_periods_with_nothing_changing_give_the_plain_design(write, seed, foresight):
    data = drawn(seed)
    plain = ies_cli.summary(run(write, data))
    found = ies_cli.summary(run(write, data, {"years": [2020, 2030, 2040], "end": 2050, "foresight": foresight}))
    assert found["total_cost"] == approx(plain["total_cost"], rel=2 * GAP)
    for period in found["periods"].values():
        same_design(period, plain)


def changing(seed):
    rng = np.random.default_rng(seed)

    def factors(low, high):
        return {2020: 1, 2041: round(float(rng.uniform(low, high)), 2)}

    scale = {"buildings.*.demand.heat": factors(0.6, 1), "technologies.*.capex": factors(0.5, 1.2)}
    scale |= {"tariffs.grid.emissions": factors(0, 1), "tariffs.gas.price": factors(1, 3)}
    scale |= {"technologies.heat_pump.efficiency": factors(1, 1.3)}
    return {"years": [2020, 2026, 2041], "end": 2050, "scale": scale, "set": {"carbon_tax": {2041: 300}}}


@pytest.mark.parametrize("seed", SEEDS)
def test_both_methods_agree_and_myopia_costs_no_less(write, seed):
    data, gap = drawn(seed), 5e-3
    direct, decomposed = (run(write, data, changing(seed), method=each, gap=gap) for each in ("direct", "decompose"))
    myopic = run(write, data, changing(seed) | {"foresight": "myopic"}, gap=gap)
    for plan in (direct, decomposed, myopic):
        assert float(plan.total_cost) >= max(float(direct.bound), float(decomposed.bound)) * (1 - 1e-7)
    assert float(decomposed.total_cost) == approx(float(direct.total_cost), rel=gap)
    best = ies_cli.summary(myopic)["myopic"]["perfect_foresight_present_value"]
    assert best == approx(float(direct.present_value), rel=gap)
    again = ies_cli.verify(decomposed, gap=gap)
    assert float(again.total_cost) == approx(float(decomposed.total_cost), rel=gap)


def test_plans_of_other_shapes_come_out_as_they_went_in(write):
    plans = {2020 + seed: run(write, drawn(seed), gap=0.01).drop_vars("bound") for seed in (0, 1, 3)}
    whole = packed(plans).assign(gap=0.0)
    for (year, plan), found in zip(plans.items(), unpacked(whole).values(), strict=True):
        assert found.drop_vars("gap").equals(plan.drop_vars("gap")), year
