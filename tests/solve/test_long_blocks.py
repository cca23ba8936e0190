"""The whole year: the weeks against one search of it all, and what is done for blocks too long to search."""

import numpy as np
import pytest
from parts import case, engine, gas, grid, store
from pytest import approx
from random_cases import random_case, random_year
from scipy import sparse

import ies_cli
from ies_cli.solve import dive
from ies_cli.solve.benders.hull import by_cases
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import MASTER, Problem
from ies_cli.solve.search import best_method
from ies_cli.solve.watch import Watch


def seeds(count, quick):
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed not in quick)) for seed in range(count)]


def is_below(bound, cost):
    return float(bound) <= float(cost) + 1e-6 * abs(float(cost))


@pytest.mark.parametrize("seed", seeds(10, [4]))
def test_auto_agrees_with_one_search_of_the_year(write, tmp_path, seed):
    path = write(random_year(seed, tmp_path))
    auto = ies_cli.run(path, gap=1e-3, extras=False)
    whole = ies_cli.run(path, {"time.typical_days": "all"}, method="direct", gap=1e-3, extras=False)
    assert (auto.attrs["status"], auto.sizes["day"]) == ("optimal", 365)
    assert float(auto.total_cost) == approx(float(whole.total_cost), rel=1.1e-3)
    assert is_below(auto.bound, whole.total_cost)
    assert is_below(whole.bound, auto.total_cost)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [14])
def test_dives_and_searches_of_the_weeks_bound_each_other(write, tmp_path, monkeypatch, seed):
    """One search of a year with on/off plant takes minutes."""
    monkeypatch.setattr("ies_cli.solve.watch.MOST_WORK", 50_000)
    path = write(random_year(seed, tmp_path, on_off=True))
    dived = ies_cli.run(path, extras=False)
    monkeypatch.setattr(dive, "SHORT", 999)
    searched = ies_cli.run(path, extras=False)
    assert is_below(dived.bound, searched.total_cost)
    assert is_below(searched.bound, dived.total_cost)
    assert float(dived.total_cost) == approx(float(searched.total_cost), rel=0.015)


@pytest.mark.parametrize("seed", seeds(16, [1, 6]))
def test_the_ways_for_long_blocks_prove_nothing_false(write, monkeypatch, seed):
    monkeypatch.setattr(dive, "SHORT", 0)
    monkeypatch.setattr(dive, "MANY_STEPS", 0)
    monkeypatch.setattr("ies_cli.solve.benders.decompose.STAGED_COLUMNS", 0)
    monkeypatch.setattr("ies_cli.solve.watch.MOST_WORK", 10_000)
    monkeypatch.setattr("ies_cli.solve.benders.master.MANY_CUTS", 0)
    monkeypatch.setattr("ies_cli.solve.search.SEARCHABLE_COLUMNS", 0)
    path = write(random_case(seed) | {"carbon_cap": 1e9})
    whole, blocks = (ies_cli.run(path, method=method, extras=False) for method in ("direct", "decompose"))
    assert is_below(blocks.bound, whole.total_cost)
    assert is_below(whole.bound, blocks.total_cost)
    assert float(blocks.total_cost) <= 1.05 * float(whole.total_cost)


def test_a_dive_runs_an_engine_at_its_minimum_load_or_not_at_all(planner):
    # It gives at least 5 kW, at 1 a kWh, and the grid asks 2. For 4 kW it runs and vents; for 2 kW it rests.
    site = case(
        {"electricity": [4, 2, 10, 4]},
        carriers={"electricity": {"vent": True}},
        tariffs=grid(2) | gas(1),
        technologies={"engine": engine(capacity=10, min_load=0.5)},
    )
    search = dive.Dive(planner(site).instance().problem, watch := Watch())
    assert watch.bound == approx(6 * 20)
    search.round_up()
    assert watch.cost == approx(6 * (5 + 5 + 10 + 5))
    search.probe(0)
    assert watch.cost == approx(6 * (5 + 4 + 10 + 5))


def engine_under_a_cap(kw, tonnes):
    """Running, it burns 2.5 an hour at least, in money and in kg. The grid takes 1 of each for a kWh."""
    return case(
        {"electricity": kw},
        carriers={"electricity": {"vent": True}},
        tariffs=grid(1, emissions=1) | gas(0.5, emissions=0.5),
        technologies={"engine": engine(capacity=10, min_load=0.5)},
        time={"step_hours": 6, "typical_days": "all"},
        carbon_cap=tonnes,
    )


def test_a_cap_that_rough_schedules_break_is_kept_by_careful_ones(write, monkeypatch):
    monkeypatch.setattr("ies_cli.solve.search.Search._search_the_rest", lambda *_: None)
    plan = ies_cli.run(write(engine_under_a_cap([4, 1, 4, 1], 15.5)), method="decompose", extras=False)
    assert (float(plan.total_cost), float(plan.emissions)) == approx((365 * 12 * 3.5, 15.33))


@pytest.mark.slow
def test_a_cap_that_only_the_relaxation_keeps_ends_the_search(ies, write):
    path = write(engine_under_a_cap([4, 1, 4, 1], 13), "case.yaml")
    run = ies("run", path, "--method", "decompose")
    assert (run.code, "such as the carbon cap" in run.err) == (4, True)
    design = ies_cli.run(path, {"carbon_cap": 99}, extras=False)
    assert ies_cli.verify(design, case=path, method="decompose").attrs["status"] == "over_cap"


def test_the_hull_of_each_months_tiers_gives_what_a_search_would():
    # A month needs 1 kW, or pays 100. The first 2 kW cost 10 each and 8 more cost 1, so the mean rate is 2.8.
    rows, least = [[100, 100, 1, 0], [1, 0, 0, -2], [0, -1, 0, 8]], [100, 0, 0]
    cost, upper, integer = (np.tile(each, 2) for each in ([10, 1, 1, 0], [2, 8, np.inf, 1], np.arange(4) == 3))
    matrix = sparse.csr_array(sparse.block_diag([rows, rows]), dtype=float)
    months = Problem(
        cost, matrix, np.tile(least, 2), np.full(6, np.inf), np.zeros(8), upper, integer, np.full(8, MASTER)
    )
    hull, plain = Highs(by_cases(months)), Highs(months.relaxed())
    hull.run()
    plain.run()
    assert (plain.objective, hull.objective, hull.is_integer) == (approx(2 * 2.8), approx(2 * 10), False)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_year_with_falling_tiers_is_bounded_truly_by_their_hull(write, tmp_path, monkeypatch, seed):
    hulls, site = [], random_year(seed, tmp_path)
    monkeypatch.setattr("ies_cli.solve.benders.master.MANY_CUTS", 0)
    monkeypatch.setattr("ies_cli.solve.benders.master.by_cases", lambda own: hulls.append(1) or by_cases(own))
    tiers = {"peak": {"months": "1-4", "tiers": [{"up_to": 40 + 15 * seed, "rate": 25}, {"rate": 6}]}}
    site["tariffs"]["grid"] = grid(0.15, emissions=0.4, max_import=600, demand_charges=tiers)["grid"]
    path = write(site | {"time": {"step_hours": 6, "typical_days": "all"}})
    whole = ies_cli.run(path, gap=1e-4, method="direct", extras=False)
    for gap in (None, 1e-4):
        blocks = ies_cli.run(path, gap=gap, method="decompose", extras=False)
        assert is_below(blocks.bound, whole.total_cost)
        assert float(blocks.total_cost) == approx(float(whole.total_cost), rel=1.1 * (gap or 0.01))
    assert hulls


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_carried_kwh_and_tiers_by_the_peak_agree_with_one_search(write, tmp_path, seed):
    site, seasons = random_year(seed, tmp_path), {"time_of_use": [{"months": "5-9", "value": 0.22}, {"value": 0.12}]}
    tiers = {"use": {"months": "1-3", "tiers": [{"up_to_per_kw": 250, "rate": 0.08}, {"rate": 0.01}]}}
    keys = (
        {"net_metering": "rollover", "export_price": 0.02, "max_export": 600} if seed % 2 else {"energy_charges": tiers}
    )
    site["tariffs"]["grid"] = grid(seasons, emissions=0.4, **keys)["grid"]
    site["technologies"] = {name: site["technologies"][name] for name in ("boiler", "heat_pump", "pv")}
    site["technologies"] |= {"battery": store(capex=150, lifetime=12, charge_efficiency=0.9)}
    site["technologies"]["pv"] |= {"capex": 700, "capacity": {"max": 700}}
    path = write(site | {"time": {"step_hours": 6, "typical_days": "all"}, "carbon_cap": 1e6})
    whole, blocks = (ies_cli.run(path, gap=1e-3, method=method, extras=False) for method in ("direct", "decompose"))
    assert float(blocks.total_cost) == approx(float(whole.total_cost), rel=1.1e-3)
    assert is_below(blocks.bound, whole.total_cost)
    assert is_below(whole.bound, blocks.total_cost)


def test_a_week_belongs_to_one_month(planner):
    site = planner(case({"electricity": 1}, tariffs=grid(), time={"step_hours": 6, "year": 2024}))
    blocks = site.model.base.block[site.model.variables["imported"].labels.values.reshape(366, -1)[:, 0]]
    months = np.array([date[5:7] for date in site.model.inputs.day.values])
    assert (len(set(blocks)), len(set(zip(blocks, months, strict=True))), MASTER in blocks) == (48, 48, False)


def test_a_year_without_choices_is_left_to_presolve(planner):
    tiers = {"block": {"tiers": [{"up_to": 500, "rate": 0.2}, {"rate": 0.1}]}}
    site = case({"electricity": 1}, tariffs=grid(0, energy_charges=tiers), time={"typical_days": "all"})
    assert best_method(planner(site).instance().problem) == "direct"


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 4])
def test_prices_from_the_blocks_are_those_of_the_whole_lp(write, tmp_path, monkeypatch, seed):
    site = random_year(seed, tmp_path)
    # Else the prices hang on which of two equally good choices the search has made.
    site["technologies"]["chp"] = engine(efficiency=0.38, byproducts={"heat": 0.45}, capex=900, lifetime=15)
    site["tariffs"]["grid"].pop("energy_charges", None)
    path, found = write(site | {"carbon_cap": 280}), []
    for method in ("decompose", "direct"):
        monkeypatch.setattr("ies_cli.studies.run.shadow_prices.best_method", lambda problem, method=method: method)
        found.append(ies_cli.run(path, extras=False, prices=True, gap=1e-5))
    blocks, whole = found
    assert float(blocks.carbon_cap_price) == approx(float(whole.carbon_cap_price), rel=0.02, abs=0.05)
    paid = [(plan.marginal_price.sum("node") * plan.demand.sum("building")).sum(["day", "hour"]) for plan in found]
    assert paid[0].values == approx(paid[1].values, rel=0.01)
    apart = abs(blocks.marginal_price - whole.marginal_price)
    assert float(apart.median()) < 1e-3


@pytest.mark.slow
def test_a_cap_that_no_plan_meets_is_proven_so_from_the_blocks(write, tmp_path, monkeypatch):
    def refuse(*_):
        raise AssertionError("it took a search of the whole year")

    monkeypatch.setattr("ies_cli.solve.search.Search._search_the_rest", refuse)
    monkeypatch.setattr("ies_cli.results.diagnosis.why_infeasible", lambda *_: "no plan")
    site = random_year(0, tmp_path) | {"carbon_cap": 20}
    site["technologies"].pop("chp")
    with pytest.raises(ies_cli.InfeasibleError, match="no plan"):
        ies_cli.run(write(site))
