"""Networks that can be solved by hand. A year is one day, so a kW of steady demand is 24 kWh."""

import json
from dataclasses import replace
from math import log10, pi, sqrt

import pandas as pd
import pytest
from parts import case, cost, series, tariff
from pytest import approx
from scipy.optimize import brentq

import ies_cli
from ies_cli.model.build import Model
from ies_cli.physics.hydraulics import carried_kw
from ies_cli.results.audit import violations
from ies_cli.results.network import pipe_table
from ies_cli.solve.highs import Highs
from ies_cli.studies.operation.fixed_design import may_fail

# kJ in a m³ between 80 and 50 °C.
PER_VOLUME = 980.35 * 4.19 * 30
LINE = {"p": (0, 0), "a": (100, 0), "b": (200, 0)}


def sizes(**by_name):
    """Each from the kW that it carries at 0.1 m/s, and its cost per metre."""
    return {n: {"inner": sqrt(kw / PER_VOLUME / 0.1 * 4 / pi), "capex_per_metre": c} for n, (kw, c) in by_name.items()}


def town(demands=None, at=LINE, own=10, **keys):
    """Heat costs 1 at the plant p, and `own` in a building."""
    demands = demands or {"a": 10, "b": 10}
    network = {"carrier": "heat", "plants": "p", "lifetime": 1, "max_velocity": 0.1, "pumping": False, "nearest": 1}
    return case(
        buildings={node: {"node": node, "demand": {"heat": series(kw)}} for node, kw in demands.items()},
        positions={node: {"x": x, "y": y} for node, (x, y) in at.items()},
        tariffs={"plant": tariff("heat", 1, at="p")} | ({"own": tariff("heat", own, at=list(demands))} if own else {}),
        pipes={"net": network | {"diameters": sizes(small=(15, 1), large=(50, 3))} | keys},
    )


def mains(plan):
    table = pipe_table(plan).query("kind == 'main'")
    return dict(zip(table.start + table.end, table.diameter, strict=True))


@pytest.mark.rules(
    "layout: connection",
    "layout: peak_flow",
    "layout: pipe_capacity",
    "pipe: plant_sends",
)
def test_each_pipe_is_the_smallest_that_carries_the_peaks_behind_it(solve):
    plan = solve(town())
    assert mains(plan) == {"pa": "large", "ab": "small"}
    assert (cost(plan, "capital"), cost(plan, "energy")) == (300 + 100, 20 * 24)


@pytest.mark.parametrize(("own", "connected", "total"), [(1.5, ["a"], 100 + 240 + 360), (1.3, [], 624)])
def test_a_building_keeps_its_own_supply_where_that_is_cheaper(solve, own, connected, total):
    plan = solve(town(own=own))
    assert (ies_cli.summary(plan)["networks"]["net"]["connected"], cost(plan)) == (connected, total)


@pytest.mark.rules("layout: yes_or_no.integer")
def test_no_building_connects_by_half(solve):
    # Half of b would still fit into the small pipe to a.
    assert cost(solve(town(own=1.8))) == 100 + 240 + 432


@pytest.mark.rules("layout: yes_or_no.lower")
def test_the_case_may_say_who_connects(solve):
    assert cost(solve(town(own=1.3, connect="all"))) == 880
    site = town()
    site["buildings"]["a"]["connect"] = False
    assert cost(solve(site)) == 200 + 240 + 2400


def test_buildings_need_no_supply_of_their_own(solve):
    assert cost(solve(town(own=None))) == 880


@pytest.mark.rules("layout: own_peak", "layout: largest_peak")
def test_diversity_spares_the_largest_peak(solve):
    plan = solve(town(diversity=0.6))
    assert (mains(plan)["pa"], pipe_table(plan).peak_kw[0]) == ("large", approx(16))
    assert cost(plan, "capital") == 400
    assert mains(solve(town(diversity=0.4)))["pa"] == "small"


@pytest.mark.rules("layout: pipe_losses")
def test_a_pipe_loses_the_same_in_every_step(solve):
    # 200 m at 20 W/m are 4 kW, also while nothing is drawn.
    plan = solve(town({"a": [10, 0, 0, 0], "b": [10, 0, 0, 0]}, heat_loss="20 W/m"))
    assert plan.feed_sent.values.ravel() == approx([24, 4, 4, 4])
    assert cost(plan, "energy") == 120 + 96
    assert pipe_table(plan).query("kind == 'main'")[["peak_kw", "loss_kwh"]].values == approx(
        pd.DataFrame([[24, 48], [12, 48]]).values
    )


@pytest.mark.rules("pipe: pumping")
def test_pumping_goes_by_the_distance(solve):
    site = town(pumping={"efficiency": 0.5, "substation_pressure": 60})
    site["tariffs"]["grid"] = tariff("electricity", 100, at="p")
    # There and back at 200 Pa/m: 40 + 60 kPa to a, and 80 + 60 to b.
    assert cost(solve(site)) == 880 + 100 * 240 * (100 + 140) / PER_VOLUME / 0.5


def test_connections_and_maintenance_are_paid_for(solve):
    plan = solve(town(connection_capex=7, connection_capex_per_kw=2, maintenance=0.1))
    assert (cost(plan, "capital"), cost(plan, "fixed_om")) == (400 + 54, 45.4)


def test_the_capacity_of_a_bore_is_that_of_darcy_weisbach():
    # DN50 at 65 °C: 54.5 mm, 980.35 kg/m³, 0.438 mPa s, and the friction factor by iterating Colebrook's equation.
    def drop(speed):
        reynolds = 980.35 * speed * 0.0545 / 0.438e-3
        root = brentq(lambda f: 1 / f + 2 * log10(0.05 / 54.5 / 3.7 + 2.51 / reynolds / f), 0.01, 1)
        return root**2 / 0.0545 * 980.35 * speed**2 / 2

    speed = brentq(lambda each: drop(each) - 200, 0.1, 5)
    assert speed == approx(1.0, abs=0.02)
    assert carried_kw(0.0545, 200, 3, 80, 50) == approx(speed * pi * 0.0545**2 / 4 * PER_VOLUME, rel=1e-3)


@pytest.mark.rules("layout: one_way_in")
def test_a_junction_is_fed_one_way(solve):
    # Two small pipes into a, one of them by way of b, would be cheaper than one large one.
    at = {"p": (0, 0), "a": (100, 0), "b": (50, 0.001), "c": (200, 0)}
    plan = solve(town({"a": 10, "b": 1, "c": 10}, at, nearest=3, diameters=sizes(small=(15, 1), large=(50, 30))))
    assert cost(plan, "capital") == approx(100 + 200, abs=0.01)


def paid_to_take(**keys):
    site = town({"a": 10, "b": 0}, own=None, heat_loss=10, **keys)
    site["tariffs"]["plant"] = tariff("heat", -100, at="p")
    site["pipes"]["net"]["connection_capex"] = 1e5
    return site


@pytest.mark.rules("layout: no_dead_end")
def test_no_pipe_is_laid_to_lose_heat(solve):
    assert mains(solve(paid_to_take())) == {"pa": "small"}


@pytest.mark.rules("layout: yes_or_no.upper")
def test_no_pipe_is_oversized_to_lose_heat(solve):
    site = paid_to_take()
    site["pipes"]["net"]["diameters"]["large"]["heat_loss"] = 20
    assert mains(solve(site)) == {"pa": "small"}


@pytest.mark.rules("layout: pipe_fed", "layout: one_diameter")
def test_the_relaxation_pays_for_the_whole_way(planner):
    site = town({"a": 14, "b": 1}, diameters=sizes(only=(50, 1)))
    site["buildings"]["b"]["connect"], site["tariffs"]["own"]["price"] = True, 1
    lp = Highs(planner(site).instance().problem.relaxed())
    lp.run()
    assert lp.objective == approx(200 + 15 * 24)


def test_each_plant_feeds_a_tree_of_its_own(solve):
    site = town(at=LINE | {"q": (250, 0)}, plants=["p", "q"])
    site["tariffs"]["plant"]["at"] = ["p", "q"]
    assert mains(solve(site)) == {"pa": "small", "qb": "small"}


def test_heat_and_cooling_have_a_network_each(solve):
    site = town()
    cold = {"carrier": "cooling", "supply_temperature": 6, "return_temperature": 14}
    site["pipes"]["cold"] = site["pipes"]["net"] | cold | {"diameters": {"DN100": {"capex_per_metre": 2}}}
    site["buildings"]["a"]["demand"]["cooling"] = 5
    site["tariffs"]["lake"] = tariff("cooling", 2, at="p")
    assert cost(solve(site)) == 880 + 200 + 240


def retrofitted(saves, **keys):
    site = town(**keys)
    site["buildings"]["a"] |= {"retrofit": {"wall": {"new": {"capex": 1, "lifetime": 1, "saves": {"heat": saves}}}}}
    site["buildings"]["a"]["fix"] = {"wall": "new"}
    return site


@pytest.mark.rules("pipe: takes_its_demand")
def test_a_building_that_connects_takes_all_that_its_retrofit_leaves(solve):
    assert cost(solve(retrofitted(0.5, own=0.5, connect="all")), "energy") == 15 * 24


@pytest.mark.rules("pipe: takes_no_more")
def test_a_connection_is_no_way_to_get_rid_of_heat(solve):
    site = retrofitted(0.5, demands={"a": [10, 2, 2, 2], "b": 10}) | {"carriers": {"heat": {"vent": True}}}
    site["tariffs"]["plant"] = tariff("heat", -1, at="p", max_import=30)
    site["pipes"]["net"]["pumping"] = {}
    site["tariffs"]["grid"] = tariff("electricity", -1, at="p")
    assert solve(site).pipe_delivered.sel(consumer="net: a").values.ravel() == approx([10, 2, 2, 2])


@pytest.mark.rules("pipe: service_peak")
def test_only_the_plant_that_a_building_is_connected_to_serves_it(solve):
    site = retrofitted(0.5, at=LINE | {"q": (9000, 0)}, plants=["p", "q"])
    site["tariffs"]["far"] = tariff("heat", 0, at="q")
    assert cost(solve(site), "energy") == 15 * 24


def test_more_demand_than_the_pipes_carry_goes_unserved(write):
    plan = ies_cli.run(write(town(own=None)), gap=0, extras=False)
    year = ies_cli.verify(plan, case=write(town({"a": 10, "b": [18, 10, 10, 10]}, own=None)))
    assert year.unserved.sel(node="b", carrier="heat").values.ravel() == approx([3, 0, 0, 0], abs=1e-4)


def test_a_plant_that_fails_leaves_its_buildings_short(write):
    site = town(own=None, heat_loss=10)
    plan = ies_cli.run(write(site), gap=0, extras=False)
    site["tariffs"]["plant"]["max_import"] = 0
    year = ies_cli.verify(plan, case=write(site))
    assert (float(year.feed_unwarmed.max()), float(year.unserved.sum())) == (approx(2), approx(80))


@pytest.mark.rules("pipe: unwarmed_limit")
def test_cold_pipes_give_no_heat(planner):
    model = Model(may_fail(planner(town(heat_loss=10)).prepared).inputs)
    lp = Highs(replace(model.base, cost=model.by_column({"feed_unwarmed": -1}, 0.0), offset=0))
    lp.run()
    assert lp.objective == approx(-4 * 2)


def test_the_audit_walks_the_tree(solve):
    plan = solve(town(heat_loss=10))
    first = plan.run_laid.to_series().loc["net: p: p to a"]
    assert first.to_dict() == {"small": 0, "large": 1}

    def said(**laid):
        changed = plan.copy(deep=True)
        changed.run_laid.loc["net: p: p to a"] = [laid.get(name, 0) for name in plan.diameter.values]
        return " ".join(violations(changed))

    assert "above its capacity" in said(small=1)
    assert "no way to a plant" in said()
    assert "two pipes lead into" in said(small=1, large=1)


def test_the_results_have_each_pipe(ies, write, tmp_path):
    site = town(heat_loss=10, connection_capex=7)
    done = ies("run", write(site), "--out", "out", "--gap", 0)
    assert "net: 2 of 2 connect; 200 m in small to large; linear density 2.4 kWh/m a year; 9.1% is lost" in done.out
    trunk = pd.read_csv("out/pipes.csv").iloc[0]
    shown = ["length_m", "peak_kw", "consumers", "loss_kw", "investment", "linear_density_kwh_per_m"]
    assert trunk[shown].tolist() == approx([100, 22, 2, 1, 300, 4.8])
    features = json.loads((tmp_path / "out/network.geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [[0, 0], [100, 0]]
    assert [each["properties"].get("role") for each in features] == [None, None, "connected", "connected", "plant"]
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["business_case"]["investment"] == summary["networks"]["net"]["investment"] == 414
    prices = ies_cli.open_result("out").marginal_price.sel(carrier="heat", node="b")
    assert prices.values.ravel() == approx([1] * 4)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert page.index("What to build") < page.index("2 connections") < page.index("True to scale")


@pytest.mark.parametrize(
    ("site", "message"),
    [
        (town(plants="pp"), "pp has no position; did you mean p?"),
        (town(carrier="haet"), "did you mean heat?"),
        (town(return_temperature=80), "must differ"),
        (town(diameters={"big": {"capex_per_metre": 1}}), "give its inner diameter"),
        (town(diameters={"big": {"capex_per_metre": 1, "inner": 26}}), "must be at most 2"),
        (town(pumping={}), "nothing supplies electricity at p"),
        (town({"a": 60, "b": 1}, own=None), "cannot reach a, which must connect"),
        (town({"a": 40, "b": 40}, connect="all"), "the buildings need over 80 kW"),
        (town(at={"p": (0, 0), "a": (1, 1)}, connect="all"), "cannot reach b"),
    ],
)
def test_a_bad_network(faults, site, message):
    assert any(message in fault for fault in faults(site))


def test_a_building_without_demand_gets_no_pipe(solve):
    plan = solve(
        town({"a": 10, "b": 0, "c": 0, "d": 0}, LINE | {"c": (200, 9), "d": (209, 0)}, connect="all", nearest=3)
    )
    assert mains(plan) == {"pa": "small"}


def test_those_out_of_reach_count_as_not_connected(solve):
    plan = solve(town(at={"p": (0, 0), "a": (100, 0)}))
    assert ies_cli.summary(plan)["networks"]["net"]["not_connected"] == ["b"]


@pytest.mark.parametrize(
    ("site", "message"),
    [
        (town(supply_temperature=45, return_temperature=75), "which is no heat"),
        (town(at=LINE | {"p": (50_000, 0)}), "50 km from the nearest building"),
        (town(at=LINE | {"q": (0, 0)}, plants=["p", "q"]), "are at one place"),
    ],
)
def test_a_doubtful_network(ies, write, site, message):
    assert message in ies("validate", write(site)).err


def test_a_rolling_horizon_sheds_what_the_pipes_cannot_carry(write):
    site = town(own=None) | {"time": {"typical_days": 1, "step_hours": 6}}
    plan = ies_cli.run(write(site), gap=0, extras=False)
    site["buildings"]["b"]["demand"]["heat"] = series([18, 10, 10, 10])
    year = ies_cli.dispatch(plan, case=write(site), look_ahead=2208, every=2190)
    assert 6 * float(year.unserved.sum()) == approx(365 * 6 * 3, rel=1e-4)
