"""Districts that can be solved by hand. The year is one day, so 1 kW throughout is 24 kWh."""

import json
from pathlib import Path

import pandas as pd
import pytest
from parts import boiler, case, engine, gas, grid, solar, store
from random_districts import random_district

import ies_cli
from ies_cli.studies.coordination.operation import Convergence
from ies_cli.studies.coordination.shapley import shapley_values


def near(value, rel=2e-3):
    return pytest.approx(value, rel=rel, abs=1e-6)


def two_areas(technologies, loss=0, kw=(10, 10), **sections):
    return case(
        buildings={node: {"node": node, "demand": {"electricity": each}} for node, each in zip("ab", kw, strict=True)},
        technologies=technologies,
        links={"cable": {"carrier": "electricity", "between": ["a", "b"], "capacity": 100, "loss": loss}},
        **{"tariffs": grid(1) | gas(0.5)} | sections,
    )


def two_suppliers(emissions=0, **terms):
    """The paper's first case: an industrial user between two like suppliers, who keep 80% without an agreement.

    Power costs them 0.4 from the grid in the valley, and otherwise 0.6 from CHP, which emits half as much. The user
    would pay 1.2 outside the valley. The grid prices and the emissions are assumed.
    """
    rebate = {"max_rebate": 0.2, "applies": {"daily": [0, 1, 1, 1]}}
    return two_areas(
        {"chp": engine(capacity=200)},
        kw=(100, 100),
        tariffs=grid([0.4, 1.2, 1.2, 1.2], emissions=emissions) | gas(0.6, emissions=emissions / 2),
        coordination={"fallback_share": 0.8, "prices": {"electricity": rebate}} | terms,
    )


def test_two_suppliers_and_their_user_agree_where_the_nash_product_peaks(coordinate):
    """Each supplier gains 0.2 x 1080 - 1800 r and the user 3600 r. The product is highest at r = 0.04."""
    result = coordinate(two_suppliers())
    assert result.summary["prices"]["electricity"]["rebate"] == near(0.04)
    assert result.tables["profits"].gain.tolist() == near([144, 144, 144])
    assert result.tables["profits"].fallback.tolist() == near([864, 864, 0])
    curve = result.tables["fairness"].query("varied == 'electricity'").set_index("reduction.electricity")
    assert curve.fairness[[0, 0.02, 0.04, 0.08, 0.12]].tolist() == near([0, 180**2 * 72 / 144**3, 1, 0.5, 0], 0.01)


def test_a_carbon_budget_moves_their_valley_power_to_chp(coordinate):
    """Free, they emit 2.4 t. Each kWh moved saves 0.4 kg for 0.2, which is 500 a tonne."""
    summary = coordinate(two_suppliers(0.8) | {"carbon_cap": 2.16}).summary
    assert summary["without_budget"] == near({"total_cost": 2640, "emissions": 2.4})
    assert (summary["total_cost"], summary["emissions"]) == near((2640 + 120, 2.16))
    assert summary["carbon_price"] == near(500, 0.05)


def test_a_lower_price_brings_more_demand_and_the_five_scenarios_follow(coordinate):
    responsive = two_suppliers()
    for building in responsive["buildings"].values():
        building["response"] = {
            "electricity": {"elasticity": 0.2, "reference_price": 0.8, "down": 0.5, "curtail": 0.02}
        }
    result = coordinate(responsive)
    scenarios = result.tables["scenarios"].set_index("scenario")
    assert scenarios.index.tolist() == ["Baseline", "DR", "DR-C", "TA", "TA-C"]
    # 110 kW in the valley and 90 outside it, raised by 5 to keep the day's sum, or by 3 to keep 98% of it.
    assert scenarios.users_bill[:3].tolist() == near([4800, 12 * (115 * 0.4 + 95 * 3.6), 12 * (113 * 0.4 + 93 * 3.6)])
    rebate = result.summary["prices"]["electricity"]["rebate"]
    dear = 93 + 25 * rebate / 4
    assert scenarios.users_bill["TA-C"] == near(12 * ((392 - 3 * dear) * 0.4 + 3 * dear * (1.2 - rebate)), 1e-9)
    assert float(result.plan.demand.sel(carrier="electricity", building="a", hour=12).item()) == near(dear, 1e-9)
    assert result.tables["savings"].query("scenario == 'TA-C'").bill.sum() == near(scenarios.users_bill["TA-C"])


def test_where_no_price_suits_everyone_it_says_so(ies, write):
    done = ies("coordinate", write(two_suppliers(fallback_share=1)), "--out", "out")
    assert done.code == 0
    assert "no price leaves every party better off: at the best of them, a falls 7 a year short" in done.err
    assert pd.read_csv("out/coordination-scenarios.csv").scenario.tolist() == ["Baseline", "DR", "DR-C"]
    assert "No price is agreed" in Path("out/report.html").read_text(encoding="utf-8")


def test_a_user_must_gain_too(coordinate):
    district = two_areas({"chp": engine(capacity=20), "boiler": boiler(capacity=20)})
    district["buildings"]["pool"] = {"node": "a", "demand": {"heat": 1}}
    assert coordinate(district).summary["prices"]["heat"]["discount"] > 0
    refused = coordinate(district | {"coordination": {"prices": {"heat": {"max_discount": 0}}}}).summary
    assert not refused["agreement"]
    assert "allows some user no lower one" in refused["notes"][0]


@pytest.mark.parametrize(("trades_at", "paid"), [("marginal", 150), ("agreed", None)])
def test_the_loss_falls_on_what_arrives_and_trades_are_paid_for(coordinate, trades_at, paid):
    """For 10 kW at b, a burns 12.5. Together they save 240 - 150."""
    district = two_areas({"chp": engine(capacity=50, at="a")}, loss=0.2, coordination={"trades_at": trades_at})
    result = coordinate(district, with_shapley=True)
    (trade,) = result.tables["trades"].itertuples()
    assert (trade.sender, trade.receiver, trade.sent_kwh, trade.received_kwh) == ("a", "b", near(300), near(240))
    assert trade.payment == near(paid or 240 * result.summary["prices"]["electricity"]["agreed"], 0.01)
    assert result.tables["profits"].trade[:2].tolist() == near([trade.payment, -trade.payment])
    assert result.tables["areas"].shapley_gain.tolist() == near([45, 45])
    assert result.tables["areas"].traded_gain.sum() == near(90)


def test_each_end_bears_half_of_a_link(coordinate):
    district = two_areas({})
    district["links"]["cable"] |= {"capacity": {"min": 10, "max": 10}, "capex": 4, "lifetime": 1}
    assert coordinate(district).tables["profits"].cost[:2].tolist() == near([260, 260])


def test_shapley_values_of_the_glove_game():
    worth = {("l",): 0, ("m",): 0, ("r",): 0, ("l", "m"): 0, ("l", "r"): 6, ("m", "r"): 6, ("l", "m", "r"): 6}
    assert shapley_values("lmr", worth) == near({"l": 1, "m": 1, "r": 4})


def abating(**sections):
    """A kW of PV saves 0.024 t for 12 more at a, and for 24 more at b. Each can cover half of its demand."""
    plant = {
        "pv_a": solar(1, capex=36, capacity={"max": 10}, at="a"),
        "pv_b": solar(1, capex=48, capacity={"max": 30}, at="b"),
    }
    return two_areas(plant, kw=(20, 60), tariffs=grid(1, emissions=1), **sections)


def test_the_budget_is_shared_by_supply_and_abatement_cost(coordinate):
    """Each builds half of what it could: supply is 1 to 3, and abatement 60 to 360."""
    result = coordinate(abating(coordination={"supply_weight": 0.3, "uplift": 1.2}))
    areas, share = result.tables["areas"], 0.3 / 4 + 0.7 / 7
    assert areas.abatement_cost.tolist() == near([60, 360])
    assert result.summary["carbon_budget"] == near(0.36 + 1.08)
    assert areas.carbon_cap.tolist() == near([1.2 * 1.44 * share, 1.2 * 1.44 * (1 - share)])
    assert areas.emissions[0] <= areas.carbon_cap[0] + 1e-6 < areas.planned_emissions[0]


def test_under_a_cap_the_cheapest_abatement_goes_further(coordinate):
    fronts = coordinate(abating(carbon_cap=1.35)).tables["fronts"]
    assert fronts[fronts.chosen].point.tolist() == [3, 2]


def test_shares_that_cannot_be_kept_are_named(coordinate):
    district = abating(coordination={"shares": {"a": 0.05, "b": 0.95}})
    district["links"]["cable"]["capacity"] = 1
    with pytest.raises(
        ies_cli.InfeasibleError, match=r"not each to its own limit \(a 0.0756 t, b 1.436 t\); raise coord"
    ):
        coordinate(district)


def test_shares_that_nobody_asked_for_give_way_to_the_plans(coordinate):
    result = coordinate(abating() | {"links": {}})
    assert "the carbon share of a is out of reach" in result.summary["notes"][0]
    assert result.tables["areas"].carbon_cap[0] == near(1.05 * 0.36)


def test_of_two_like_engines_one_runs_for_both(coordinate):
    """Neither can run for its own area alone. With both off it would cost 480."""
    assert coordinate(two_areas({"chp": engine(capacity=20, min_load=0.6)}, loss=0.05)).summary["total_cost"] == near(
        252
    )


def test_users_on_their_own_pay_the_carbon_tax_too_and_a_budget_that_costs_nothing_has_no_price(coordinate):
    district = two_areas({"chp": engine(capacity=20)}, tariffs=grid(1, emissions=0.8) | gas(0.5, emissions=0.4))
    district["links"]["cable"] |= {"capacity": {"min": 1, "max": 1}, "embodied_emissions": 50, "lifetime": 1}
    summary = coordinate(district | {"carbon_tax": 300}).summary
    assert summary["prices"]["electricity"]["own_cost"] == near(1.24)
    assert summary["carbon_budget"] == near(0.192 + 0.05)
    assert summary["carbon_price"] == 0


def test_prices_that_bring_too_much_demand_are_passed_over(coordinate):
    """The cap allows 5% more, which a discount of 10% brings."""
    district = two_areas({"chp": engine(capacity=20)}, tariffs=grid(1, emissions=2) | gas(0.5, emissions=1))
    for building in district["buildings"].values():
        building["response"] = {"electricity": {"elasticity": 0.5, "down": 0.5}}
    summary = coordinate(district | {"carbon_cap": 0.505}).summary
    assert (summary["status"], summary["agreement"]) == ("converged", True)
    assert 0.05 <= summary["prices"]["electricity"]["discount"] <= 0.1
    assert "more demand than the carbon budget allows" in summary["notes"][0]


def test_an_area_without_users_has_no_say_in_their_price(coordinate):
    district = two_areas({"chp": engine(capacity=50, at="a")})
    del district["buildings"]["a"]
    assert coordinate(district).summary["prices"]["electricity"]["discount"] == near(0.25)


def test_all_that_an_area_may_hold_comes_through(coordinate):
    """Several nodes, a retrofit, flexible load, a demand charge, scenarios, and a store."""
    district = two_areas({"chp": engine(capex=3, at="a"), "battery": store(capacity=30, at="b")}, loss=0.1)
    district["tariffs"] = grid([0.3, 1, 2, 1], demand_charge=0.1, emissions=0.5) | gas(0.5, emissions=0.2)
    district["buildings"]["b"]["retrofit"] = {
        "lights": {"led": {"capex": 1, "lifetime": 1, "saves": {"electricity": 0.5}}}
    }
    district["buildings"]["c"] = {"node": "c", "demand": {"electricity": 5}, "flexible": {"electricity": {"down": 0.5}}}
    district["links"]["inner"] = {"carrier": "electricity", "between": ["a", "c"], "capex": 1, "lifetime": 1}
    busy = {"probability": 0.5, "scale": {"buildings.a.demand": 2}}
    district["uncertainty"] = {"scenarios": {"calm": {"probability": 0.5}, "busy": busy}}
    result = coordinate(district | {"coordination": {"areas": {"west": ["a", "c"], "east": "b"}}}, with_shapley=True)
    assert result.summary["gap"] < 0.002
    assert result.tables["areas"].supply_kwh.tolist() == near([120, 480])
    assert result.tables["profits"].cost.sum() == near(result.summary["total_cost"], 1e-6)


def test_a_single_iteration_is_allowed(coordinate):
    summary = coordinate(random_district(1, 3), convergence=Convergence(max_iterations=1)).summary
    assert {run["iterations"] for run in summary["runs"]} == {1}
    assert summary["status"] != "converged"


def test_a_run_that_does_not_converge_says_so_and_keeps_its_history(coordinate):
    result = coordinate(random_district(1, 3), convergence=Convergence(max_iterations=4))
    assert result.summary["status"] == "not_converged"
    assert "did not converge in 4 iterations" in result.summary["notes"][0]
    assert result.tables["residuals"].iteration.unique().tolist() == [1, 2, 3, 4]
    assert result.summary["distance"] > 0.001


def test_without_any_schedule_the_history_is_still_written(ies, write, monkeypatch):
    monkeypatch.setattr("ies_cli.studies.coordination.admm.MAX_TURNS", 0)
    done = ies("coordinate", write(two_suppliers()), "--max-iterations", 2, "--out", "out")
    assert done.code == 4
    assert json.loads(Path("out/coordination.json").read_text())["status"] == "no_schedule"
    assert pd.read_csv("out/coordination-residuals.csv").iteration.max() == 2
    assert "How the areas came to agree" in Path("out/report.html").read_text(encoding="utf-8")


def test_the_command_and_the_api_agree_and_names_stay_text(ies, write):
    path = write(two_suppliers(areas={"=a<b>": "a", "b/c": "b"}))
    assert "0.04 off a kWh" in ies("coordinate", path, "--out", "out").out
    assert ies_cli.open_result("out/coordination.nc").profits_gain.values == near(
        ies_cli.coordinate(path).profits_gain.values
    )
    assert "'=a<b>" in Path("out/coordination-profits.csv").read_text()
    assert "a<b>" not in Path("out/report.html").read_text(encoding="utf-8")
    assert ies("report", "out").code == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"coordination.areas": {"all": ["a", "b"]}}, "there is only one area"),
        ({"coordination.areas": {"x": "a", "y": ["a", "b"]}}, "a is already in x"),
        ({"coordination.areas": {"x": "a"}}, "no area has b"),
        ({"coordination.shares": {"a": 0.5, "b": 0.4}}, "add up to 0.9"),
        ({"links.cable.capacity": {"max": 5}}, "links.cable.capacity: joins two areas"),
        ({"tariffs.night": {"carrier": "electricity", "price": 1}}, "give one of grid, night"),
        ({"carriers.electricity.unserved_cost": 1}, "pay for energy that they do not get"),
        ({"tariffs.grid.price": 0}, "grid has no price that the agreed one could lie below"),
        ({"outages": {"storm": {"hours": 6}}}, "--set outages=null"),
    ],
)
def test_faults(write, change, message):
    with pytest.raises(ies_cli.InputError, match=message):
        ies_cli.coordinate(write(two_suppliers()), change)
