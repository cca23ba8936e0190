"""Envelope schemes and fixed choices. A metered house needs 240 kWh of heat, at 1 a kWh."""

import pytest
from parts import case, cost, tariff
from pytest import approx

import ies_cli
from ies_cli.results.audit import violations


def house(**keys):
    """10 degree days make 0.24 kWh for each W/K: 48 kWh through the wall and 24 through the roof."""
    return {"demand": {"heat": 10}, "wall": {"area": 100, "u_value": 2}, "roof": {"area": 50, "u_value": 2}} | keys


def levels(**costs):
    """Each level halves the U-value."""
    return {"lifetime": 1, "levels": {name: {"u_value": 1, "cost": price} for name, price in costs.items()}}


def district(buildings=None, **envelope):
    envelope = {"degree_days": 10, "wall": levels(basic=0.1), "roof": levels(basic=1)} | envelope
    buildings = buildings or {"house": house()}
    return case(buildings=buildings, envelopes={"all": envelope}, tariffs={"heat": tariff("heat", 1)})


def chosen(plan):
    return ies_cli.summary(plan)["retrofit"]


def test_degree_days_price_each_element(solve):
    plan = solve(district())
    assert chosen(plan) == {"house": {"envelope": "wall basic, roof none"}}
    assert cost(plan) == 240 - 24 + 10


def test_degree_days_save_no_more_than_the_share_of_the_u_value(solve):
    plan = solve(district({"house": house(window={"area": 0})}, degree_days=1000, fix={"roof": "basic"}))
    assert cost(plan, "energy") == 120
    assert "reduced in proportion" in str(ies_cli.summary(plan)["warnings"])


def test_cost_and_u_value_follow_the_thickness(write):
    wall = {"lifetime": 1, "replacement": {"year": 2, "share": 0.242}, "levels": {"thick": {"thickness": 0.06}}}
    wall |= {"base_cost": 25, "base_thickness": 0.02, "insulation_cost": 375, "conductivity": 0.04}
    inputs = ies_cli.read_inputs(write(district(wall=wall, fix={"roof": "none"}) | {"discount_rate": 0.1}))
    assert inputs.option_annual_cost.item() == approx(100 * (25 + 15) * 1.2 * 1.1)
    assert inputs.option_saving.mean().item() * 24 == approx(0.24 * 100 * (2 - 1 / (0.5 + 1.5)))


def test_buildings_choose_alone_or_together_across_nodes(solve):
    buildings = {"poor": house(), "good": house(node="far", wall={"area": 100, "u_value": 1.25})}
    alone = solve(district(buildings))
    assert (list(chosen(alone)), cost(alone)) == (["poor"], 480 - 24 + 10)
    together = solve(district(buildings, choice="together"))
    assert together.sizes["option"] == 3
    assert chosen(together) == {"all": {"envelope": "wall basic, roof none"}}
    assert cost(together) == 480 - 24 - 6 + 20
    assert float(together.imported.sel(node="far").sum()) * 6 == approx(234)


def test_count_multiplies_demand_savings_and_costs(solve):
    retrofit = {"taps": {"new": {"capex": 1, "lifetime": 1, "saves": {"heat": 0.1}}}}
    assert cost(solve(district({"house": house(count=3, retrofit=retrofit)}))) == 3 * (240 - 24 + 10 - 24 + 1)


def test_an_envelope_leaves_room_for_other_retrofits(solve):
    retrofit = {"boiler": {"new": {"capex": 0, "saves": {"heat": 0.95}}}}
    plan = solve(district({"house": house(retrofit=retrofit, fix={"wall": "basic", "boiler": "new"})}))
    assert cost(plan, "energy") == 0  # 95% and 10% would have no feasible plan


@pytest.mark.parametrize(("fix", "total"), [("dear", 240 - 24 + 100), ("none", 240), ("cheap", 240 - 24 + 1)])
def test_a_retrofit_group_can_be_fixed_by_a_setting(solve, fix, total):
    group = {
        key: {"capex": capex, "lifetime": 1, "saves": {"heat": 0.1}} for key, capex in (("cheap", 1), ("dear", 100))
    }
    data = case(
        buildings={"house": {"demand": {"heat": 10}, "retrofit": {"taps": group}}}, tariffs=district()["tariffs"]
    )
    assert cost(solve(data, settings={"buildings.house.fix.taps": fix})) == total


def test_a_level_can_be_fixed_and_the_audit_holds_the_plan_to_it(solve):
    plan = solve(district(), settings={"envelopes.all.fix.roof": "basic"})
    assert cost(plan) == 240 - 24 + 10 - 12 + 50
    assert "a fixed retrofit is not taken" in str(violations(plan.assign(option_taken=plan.option_taken * 0)))
    assert cost(solve(district(fix={"wall": "none"}))) == 240


def test_a_table_of_results_keeps_its_interactions(solve, tmp_path):
    rows = ["Wall;Roof;GWh", "None;None;2,0", "Basic;None;1,9", "None;Basic;1,9", "Basic;Basic;1,0"]
    (tmp_path / "own.csv").write_text("\n".join(rows))
    plan = solve(district(results={"file": "own.csv", "columns": {"heat": "GWh"}}))
    assert cost(plan) == 120 + 10 + 50


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["wall,roof,heat", "none,none,2"], "has no column kwh"),
        (["wall,roof,kwh", "none,none,2"], "has no row for wall none, roof basic, nor for 2 more"),
        (["wall,roof,kwh", "none,none,2", "none,none,3"], "lines 2 and 3 are the same scheme"),
        (["wall,roof,kwh", "none,none,2", "basic,none,", "none,basic,1", "basic,basic,1"], "line 3: kwh must be"),
    ],
)
def test_a_faulty_table_is_named(faults, tmp_path, rows, message):
    (tmp_path / "own.csv").write_text("\n".join(rows))
    (fault,) = faults(district(results={"file": "own.csv", "columns": {"heat": "kwh"}}))
    assert f"envelopes.all.results: own.csv: {message}" in fault


def test_the_published_table_gives_the_published_savings(shared, write):
    three = levels(basic=1, standard=1, premium=1)
    results = {"file": str(shared / "data/envelope-schemes.csv"), "columns": {"heat": "heating_gwh"}}
    data = district({"house": house(window={"area": 1})}, wall=three, roof=three, window=three, results=results)
    saving = ies_cli.read_inputs(write(data)).option_saving
    assert saving.sizes["option"] == 63
    scheme = "house / envelope / wall basic, roof basic, window standard"
    assert saving.sel(option=scheme).mean().item() == approx(1.86, abs=0.005)  # Table 4 of Wang et al. 2021: 18.6%
