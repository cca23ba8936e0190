"""Variables, constraints and costs that are added from Python. A kW of sun saves 24 a year and costs 4."""

import pandas as pd
import pytest
from parts import case, cost, engine, gas, grid, size, solar, steps
from pytest import approx

import ies_cli

SITE = case({"electricity": 10}, tariffs=grid(1), technologies={"pv": solar(1, capex=4)})
ENGINE = case({"electricity": 10}, tariffs=grid([2, 3, 4, 5]) | gas(1), technologies={"engine": engine(capacity=10)})


def test_the_model_has_labels_and_solves_by_itself(write):
    model = ies_cli.linopy_model(write(SITE))
    assert model.variables["renewable_power"].dims == ("scenario", "day", "hour", "renewable", "node")
    assert model.constraints["balance"].labels.dims == ("scenario", "day", "hour", "node", "carrier")
    model.solve("highs", output_flag=False)
    assert model.variables["capacity"].solution.sel(technology="pv", node="site").item() == approx(10)


@pytest.mark.rules("extension: add_rule")
def test_a_constraint_binds(solve):
    def small(model, inputs):
        model.add_constraints(model.variables["capacity"].sel(technology="pv") <= 6, name="small")

    assert cost(solve(SITE, extend=small)) == 24 + 4 * 24


def test_a_narrower_bound_binds(solve):
    def small(model, inputs):
        model.variables["capacity"].update(upper=6)

    assert size(solve(SITE, extend=small), "pv") == 6


@pytest.mark.rules("extension: add_variable.integer", "extension: add_variable.lower", "extension: add_variable.upper")
def test_a_variable_with_a_cost_is_in_the_results(solve):
    """The engine needs a crew, of whom 1 to 2 can be had for 5 each, and each runs 3.5 kW."""

    def crew(model, inputs):
        people = model.add_variables(1, 2.5, [pd.Index(["day", "reserve"], name="shift")], "crew", integer=True)
        model.add_constraints(model.variables["converter_power"] <= 3.5 * people.sel(shift="day"), name="staffed")
        model.objective += 5 * people.sum()

    plan = solve(ENGINE, extend=crew)
    assert (steps(plan.extension_crew), cost(plan, "extension"), cost(plan)) == ([2, 1], 15, 15 + 7 * 24 + 18 * 14)


def test_a_cost_on_a_flow_steers_it(solve):
    def noise(model, inputs):
        model.objective += (2.5 * inputs.hours_a_year * model.variables["converter_power"]).sum()

    assert steps(solve(ENGINE, extend=noise).converter_power) == [0, 0, 10, 10]


def test_a_sum_keeps_its_row_where_some_of_its_terms_do_not_exist(solve):
    def rationed(model, inputs):
        power = model.variables["renewable_power"]
        model.add_constraints(power.sel(hour=0, drop=True) + power.sel(hour=6, drop=True) <= 2, name="rationed")

    dark = SITE | {"technologies": {"pv": solar([0, 1, 0, 0], capex=4)}}
    assert size(solve(dark, extend=rationed), "pv") == 2


def test_it_holds_on_the_year_and_may_go_by_dates(write):
    def holiday(model, inputs):
        made = model.add_variables(0, coords=[inputs.indexes["day"]], name="made")
        model.add_constraints(made == model.variables["converter_power"].sum(["scenario", "hour", "converter", "node"]))
        model.add_constraints(made.sel(day="2023-12-25") <= 0, name="holiday")

    plan = ies_cli.run(write(ENGINE | {"time": {"step_hours": 6}}), extend=holiday, verify=True)
    assert cost(plan) == 364 * 240 + 60 * 14
    assert ies_cli.summary(plan)["verify"]["total_cost"] == cost(plan)
    assert cost(ies_cli.dispatch(plan, look_ahead=2190, every=2190, extend=holiday)) == float(plan.total_cost)


def test_its_results_are_written_and_reported(write, tmp_path):
    def fee(model, inputs):
        model.add_constraints(model.add_variables(name="fee") >= model.variables["capacity"].sum(), name="<fee>")
        model.objective += model.variables["fee"]

    ies_cli.run(write(SITE), extend=fee, out=tmp_path / "out")
    assert ies_cli.open_result(tmp_path / "out").extension_fee.item() == approx(10)
    assert "the rules and costs of fee: &lt;fee&gt;" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_labels_of_its_own_are_kept_under_a_name_that_the_plan_has(write):
    def own(model, inputs):
        model.add_variables(3, 3, [pd.Index(["x", "y"], name="technology")], "stock")

    assert ies_cli.run(write(SITE), extend=own).extension_stock.to_series().to_dict() == {"x": 3, "y": 3}


def test_a_study_that_leaves_it_out_says_so(ies, write, tmp_path):
    ies_cli.run(write(SITE), extend=lambda model, inputs: None, out=tmp_path / "out")
    assert "whose rules and costs are left out" in ies("verify", tmp_path / "out").err


def test_a_rule_that_leaves_no_plan_is_named(solve):
    def none(model, inputs):
        model.add_constraints(model.variables["capacity"].sum() <= -1, name="never")

    with pytest.raises(ies_cli.InfeasibleError, match="the added rule never"):
        solve(SITE, extend=none)


@pytest.mark.parametrize(
    ("extend", "said"),
    [
        (lambda model, inputs: model.add_variables(name="kWh/yr"), "cannot be stored"),
        (lambda model, inputs: model.remove_constraints("balance"), "balance was removed"),
        (lambda model, inputs: model.variables["capacity"].update(lower=-1), "a bound of capacity was widened"),
        (lambda model, inputs: setattr(model.objective, "sense", "max"), "linear cost that is minimised"),
    ],
)
def test_what_the_audit_could_not_follow_is_refused(write, extend, said):
    with pytest.raises(ies_cli.InputError, match=said):
        ies_cli.run(write(SITE), extend=extend)
