"""The blocks have to settle these by themselves, without handing over to a search of the whole model."""

import numpy as np
import pytest
from parts import case, engine, gas, grid, solar, store
from random_cases import random_case

import ies_cli
from ies_cli.solve import search
from ies_cli.solve.benders.split import split
from ies_cli.solve.bounds.logic import linearise
from ies_cli.solve.search import best_method


@pytest.fixture
def blocks_alone(monkeypatch):
    def refuse(*_):
        raise AssertionError("the decomposition gave up")

    monkeypatch.setattr(search.Search, "_search_the_rest", refuse)


@pytest.fixture
def year(tmp_path):
    rng = np.random.default_rng(0)
    season = np.cos(np.linspace(0, 2 * np.pi, 1460))
    load, sun = 50 + 20 * season + rng.uniform(0, 40, 1460), np.tile([0, 0.5, 0.5, 0], 365) * (1 - season / 2)
    np.savetxt(tmp_path / "year.csv", np.c_[load, sun], "%.3f", ",", header="load,sun", comments="")
    technologies = {
        "pv": solar({"file": "year.csv", "column": "sun"}, capex=300),
        "battery": store(capex=12, charge_efficiency=0.9),
    }
    demand = {"electricity": {"file": "year.csv", "column": "load"}}
    return case(
        demand,
        tariffs=grid(0.2, emissions=0.5),
        technologies=technologies,
        time={"typical_days": "all", "step_hours": 6},
    )


@pytest.mark.parametrize(
    "coupling",
    [
        {},
        {"carbon_cap": 30},
        {"tariffs": grid(0.2, demand_charge=20)},
        {"tariffs": grid(0.2) | gas(0.1), "technologies": {"engine": engine(capex=300, ramp=0.02)}},
    ],
    ids=["storage", "cap", "demand charge", "ramp"],
)
def test_couplings_across_the_weeks_of_a_year(write, year, blocks_alone, coupling):
    path = write(year | coupling)
    exact = float(ies_cli.run(path, method="direct").total_cost)
    plan = ies_cli.run(path, method="decompose", gap=0.002)
    assert plan.bound <= exact * (1 + 1e-8)
    assert exact * (1 - 1e-8) <= plan.total_cost <= exact * 1.00201


def test_branching_closes_the_gap_that_min_load_leaves(write, blocks_alone):
    # Relaxed, 10 kW would serve all and cost 10. Whole, 8 kW is best, as the low steps need.
    demand = {"days": {"a": [4, 4, 4, 10], "b": [4, 4, 10, 4]}}
    site = case(
        {"electricity": demand}, tariffs=grid() | gas(0), technologies={"engine": engine(min_load=0.5, capex=1)}
    )
    plan = ies_cli.run(write(site | {"time": {"days": {"a": 1, "b": 1}, "step_hours": 6}}), method="decompose")
    assert 32 * 0.99 <= plan.bound <= 32 <= plan.total_cost + 1e-6 <= 32 / 0.99


def test_blocks_that_differ_only_in_weight_are_solved_once(planner):
    days = {"time": {"days": {"a": 1, "b": 5, "c": 2}, "step_hours": 6}}
    demand = {"days": {"a": [1, 2, 3, 4], "b": [1, 2, 3, 4], "c": [4, 3, 2, 1]}}
    problem = (
        planner(case({"electricity": demand}, tariffs=grid(), technologies={"battery": store(capex=1)}) | days)
        .instance()
        .problem
    )
    assert [len(piece.twins) for piece in split(linearise(problem)).pieces] == [2, 1]


def test_auto_picks_by_size(planner, year):
    assert best_method(planner(random_case(0)).instance().problem) == "direct"
    assert (
        best_method(
            planner(
                case(
                    {"electricity": 1},
                    tariffs=grid(),
                    technologies={"battery": store(capex=1)},
                    time={"typical_days": "all"},
                )
            )
            .instance()
            .problem
        )
        == "decompose"
    )


def test_cuts_are_kept_only_while_they_hold(planner, year, blocks_alone):
    warm = planner(year, method="decompose")
    for tax, cap in ((300, None), (0, None), (100, 60), (100, 90)):
        instance = warm.instance(tax, cap)
        exact = planner(year, method="direct").solve(instance).cost
        outcome = warm.solve(instance)
        assert outcome.bound <= exact * (1 + 1e-8) <= outcome.cost * (1 + 1e-7) <= exact * 1.00011


@pytest.mark.parametrize("method", ["direct", "decompose"])
@pytest.mark.parametrize("seed", [0, 3, 13])
def test_a_fixed_design_is_only_operated(planner, seed, method):
    site = planner(random_case(seed) | {"carbon_cap": 1e9}, method=method, gap=1e-3)
    design = site.run()
    instance = site.operate(design, carbon_tax=900)
    plan = site.plan(instance, site.solve(instance))
    assert plan.asset_capacity.values == pytest.approx(design.asset_capacity.values)
    assert plan.bound <= design.total_cost + (900 - design.carbon_tax) * design.emissions + 1e-3


@pytest.mark.parametrize("seed", [1, 6])
def test_the_ways_for_wide_and_large_problems_give_the_same_optimum(write, monkeypatch, blocks_alone, seed):
    monkeypatch.setattr("ies_cli.solve.benders.trust_region.MANY_SIZES", 0)
    monkeypatch.setattr("ies_cli.solve.benders.shared_bases.LARGE_ROWS", 0)
    monkeypatch.setattr("ies_cli.solve.benders.shared_bases.ALIKE", 10)
    path = write(random_case(seed))
    direct, blocks = (ies_cli.run(path, method=method, extras=False) for method in ("direct", "decompose"))
    assert blocks.gap <= 0.01
    assert blocks.bound <= direct.total_cost * (1 + 1e-7)
    assert direct.bound <= blocks.total_cost * (1 + 1e-7)
