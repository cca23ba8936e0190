"""The case's own constraints. A kW of sun saves 24 a year and costs 4; 10 kW would serve all."""

import json

import pytest
from parts import boiler, case, cost, engine, gas, grid, size, solar, store
from pytest import approx

import ies_cli


def site(**constraints):
    plant = {"pv": solar(1, capex=8, lifetime=2)}
    return case({"electricity": 10}, tariffs=grid(1), technologies=plant, constraints=constraints)


def at_most(limit, *terms, **keys):
    return {"sum": list(terms), "max": limit, **keys}


@pytest.mark.rules("constraint: add_rules")
def test_a_budget_limits_the_whole_sum(solve):
    assert cost(solve(site(budget=at_most(48, {"investment": "*"})))) == 24 + 4 * 24


def test_the_summary_has_slack_and_shadow_price(write):
    limits = {"budget": at_most(48, {"investment": "pv"}), "roomy": at_most(9, {"capacity": "pv"})}
    found = ies_cli.summary(ies_cli.run(write(site(**limits))))["constraints"]
    assert found["budget"] == approx({"value": 48, "min": None, "max": 48, "slack": 0, "shadow_price": 20 / 8})
    assert found["roomy"] == approx({"value": 6, "min": None, "max": 9, "slack": 3, "shadow_price": 0})


@pytest.mark.parametrize("limit", [at_most(240, {"import": "grid"}), at_most(0, {"output": "pv"})])
def test_a_limit_that_is_met_by_chance_is_worth_nothing(write, limit):
    assert ies_cli.run(write(site(limit=limit) | {"tariffs": grid(0.1)})).constraint_price.item() == approx(0)


def test_a_limit_on_a_store_is_in_kwh(write, faults):
    own = site(limit=at_most("0.6 MWh", {"capacity": "battery"}))
    own["technologies"]["battery"] = store()
    assert ies_cli.read_inputs(write(own)).constraint_max.item() == 600
    assert "constraints.limit.max" in faults(own, {"constraints.limit.max": "1 MW"})[0]


def test_a_term_that_holds_nothing_at_its_nodes_is_refused(faults):
    own = two_nodes(limit=at_most(1, {"capacity": "*", "at": "b"}, each_node=True))
    assert "is at b" in faults(own | {"technologies": {"pv": solar(1, at="a")}})[0]


def test_what_a_constraint_lacks_allows_for_the_others(solve):
    own = site(budget=at_most(8, {"investment": "*"}), least={"sum": {"capacity": "pv"}, "min": 9})
    with pytest.raises(ies_cli.InfeasibleError, match="64 wider"):
        solve(own | {"tariffs": grid(1, max_import=3)})


def test_a_share_of_demand_is_met_though_it_does_not_pay(write):
    own = site(green={"sum": [{"output": "pv"}, {"demand": "electricity", "times": -0.3}], "min": 0})
    plan = ies_cli.run(write(own | {"tariffs": grid(0.1)}))
    assert (size(plan, "pv"), plan.constraint_price.item()) == (3, approx(4 / 24 - 0.1))


def test_a_fuel_limit_holds_in_expectation(solve):
    scenarios = {"cheap": {"probability": 0.5}, "dear": {"probability": 0.5, "scale": {"tariffs.grid.price": 3}}}
    own = site(fuel=at_most("0.12 MWh", {"import": "gas"})) | {"uncertainty": {"scenarios": scenarios}}
    plan = solve(own | {"tariffs": grid(1) | gas(0), "technologies": {"engine": engine(capacity=10)}})
    assert (cost(plan), plan.constraint_by_scenario.values.ravel().tolist()) == (120, approx([0, 240]))


def test_a_ratio_of_sizes(solve):
    own = site(ratio={"sum": [{"capacity": "battery_power"}, {"capacity": "pv", "times": -0.5}], "min": 0})
    own["technologies"]["battery"] = store(capacity=0, power={"capex": 2})
    assert cost(solve(own)) == 40 + 10


def two_nodes(**constraints):
    own = site(**constraints)
    own["technologies"] = {"east": solar([1, 0, 0, 0], capex=1), "west": solar([0, 1, 0, 0], capex=2)}
    return own | {"buildings": {node: {"node": node, "demand": {"electricity": 10}} for node in "ab"}}


def test_at_most_one_of_several_at_each_node_or_in_all(solve):
    term = {"built": ["east", "west"]}
    assert cost(solve(two_nodes(one=at_most(1, term, each_node=True)))) == 480 - 2 * 50
    assert cost(solve(two_nodes(one=at_most(1, term)))) == 480 - 50
    assert cost(solve(two_nodes(one=at_most(1, term | {"at": "a"})))) == 480 - 2 * 50 - 40


def test_a_byproduct_counts_only_under_its_carrier(solve):
    plant = {"chp": engine(efficiency=0.25, byproducts={"heat": 0.5}, capacity=10), "boiler": boiler(capacity=50)}
    own = case({"electricity": 10, "heat": 30}, tariffs=grid(1) | gas(0), technologies=plant)
    assert cost(solve(own | {"constraints": {"c": at_most(120, {"output": "chp"})}})) == 120
    assert cost(solve(own | {"constraints": {"c": at_most(120, {"output": "chp", "carrier": "heat"})}})) == 180
    assert cost(solve(own | {"constraints": {"c": at_most(120, {"input": "chp"})}})) == 210


def test_a_budget_holds_retrofits_lump_sums_and_links(solve):
    own = two_nodes(budget=at_most(1e6, {"investment": "*"}))
    own["technologies"] = {"pv": solar(1, capex=8, fixed_capex=5, lifetime=2, at="a")}
    own["links"] = {"cable": {"carrier": "electricity", "between": ["a", "b"], "capex": 3, "lifetime": 3}}
    own["buildings"]["b"]["retrofit"] = {"led": {"all": {"capex": 7, "lifetime": 7, "saves": {"electricity": 0.5}}}}
    assert solve(own).constraint_value.item() == approx(15 * 8 + 5 + 5 * 3 + 7)


def test_a_constraint_that_leaves_no_plan_is_named_with_what_it_lacks(solve):
    own = site(budget=at_most(48, {"investment": "*"}), idle=at_most(99, {"capacity": "pv"}))
    with pytest.raises(
        ies_cli.InfeasibleError, match=r"keep to constraints\.budget; its limit would have to be 8 wider"
    ):
        solve(own | {"tariffs": grid(1, max_import=3)})


def test_constraints_at_odds_are_named_together(solve):
    own = site(a=at_most(48, {"investment": "*"}), b=at_most(99, {"capacity": "pv"}), c=at_most(0, {"import": "grid"}))
    with pytest.raises(ies_cli.InfeasibleError, match=r"keep to constraints\.a together with constraints\.c$"):
        solve(own)


def test_they_are_not_blamed_for_a_shortage(solve):
    own = site(budget=at_most(480, {"investment": "*"})) | {"tariffs": grid(1, max_import=3)}
    own["technologies"]["pv"]["capacity"] = {"max": 1}
    with pytest.raises(ies_cli.InfeasibleError, match="is short by 6 kW"):
        solve(own)


def test_on_other_data_an_energy_gives_way_before_demand_and_a_budget_is_only_reported(write):
    plan = ies_cli.run(write(site(bought=at_most(96, {"import": "grid"}), budget=at_most(48, {"investment": "*"}))))
    settings = {"buildings.house.demand.electricity": 11, "technologies.pv.capex": 9}
    year = json.loads(ies_cli.verify(plan, settings=settings).attrs["verify"])
    assert (year["status"], year["broken"], year["unserved_energy"]) == ("over_limit", ["constraints"], 0)
    assert [each["slack"] for each in year["constraints"].values()] == approx([-24, -6])


@pytest.mark.parametrize(
    ("constraint", "said"),
    [
        (at_most(1, {"output": "pvv"}), "sum.0.output: there is no technology or link pvv; did you mean pv?"),
        (at_most(1, {"export": "grid"}), "there is no tariff that takes exports grid"),
        (at_most(1, {"import": "grid", "output": "pv"}), "has output and import"),
        (at_most(1, {"capacity": "pv", "at": "roof"}), "there is no node roof"),
        (at_most(1, {"output": "pv"}, min=2), "its min of 2 is above its max"),
        ({"sum": [{"output": "pv"}]}, "needs a min or a max"),
        ({"sum": [{"built": "pv"}], "min": 1}, "give that a capacity.min_if_built"),
    ],
)
def test_a_term_that_stands_for_nothing_is_refused(faults, constraint, said):
    assert said in faults(site(limit=constraint))[0]


def test_a_budget_holds_for_supply_alone_too(write):
    """It pays for 5 of the 10 kW, which leaves half of the bill of 240."""
    data = case({"electricity": 10}, tariffs=grid(1), technologies={"pv": solar(1, capex=10)})
    data["buildings"]["house"]["retrofit"] = {
        "lamps": {"led": {"capex": 14, "lifetime": 1, "saves": {"electricity": 0.1}}}
    }
    data["constraints"] = {"budget": {"sum": {"investment": "pv"}, "max": 50}}
    found = ies_cli.sweep(write(data), {"carbon_tax": [0]}, compare_supply_only=True)
    assert (found.supply_only_cost.item(), found.total_cost.item()) == approx((170, 160))
