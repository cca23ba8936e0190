"""A pathway in each study, its files and its report; and what is said where it has no plan."""

import json
from pathlib import Path

import pandas as pd
import pytest
from parts import boiler, case, converter, gas, grid, solar, tariff
from pytest import approx
from random_cases import random_year

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.case.periods.period import periods_of
from ies_cli.report.words import as_usual
from ies_cli.results.pathway.audit import violations
from ies_cli.results.pathway.stock import renewals, stock_table

YEARS = {"years": [2020, 2030], "end": 2040}


def heated(**pathway):
    """The old boiler goes in 2030. A new one costs 5 a year and 24 in gas; a pump 8 and 12 in electricity."""
    plant = {
        "boiler": boiler(capex=100, lifetime=20, capacity={"existing": 1, "retires": 2030}),
        "pump": converter("electricity", "heat", 2, capex=160, lifetime=20, first_year=2030),
    }
    return case({"heat": 1}, tariffs=gas(emissions=1000) | grid(), technologies=plant, pathway=YEARS | pathway)


def test_the_files_have_each_period(ies, write):
    done = ies("run", write(heated()), "--gap", 0, "--verify", "-o", "out")
    assert "Present value 440 from 2020 until 2040, or 22 a year; emissions 240 t in all" in done.out
    rows = pd.read_csv("out/pathway.csv")[["period", "name", "size", "built", "retired", "investment"]]
    assert rows.values.tolist() == [
        [2020, "boiler", 1, 0, 0, 0],
        [2030, "boiler", 0, 0, 1, 0],
        [2030, "pump", 1, 1, 0, 160],
    ]
    assert pd.read_csv("out/periods.csv").total_cost.tolist() == approx([24, 20])
    for name in ("capacity", "costs", "energy", "bills", "dispatch", "verify"):
        assert pd.read_csv(f"out/{name}.csv").period.unique().tolist() == [2020, 2030]
    plan, page = ies_cli.open_result("out"), Path("out/report.html").read_text(encoding="utf-8")
    assert plan.flow.dims == ("period", "scenario", "day", "hour", "channel")
    assert plan.capacity.dims == ("period", "technology", "node")
    for heading in (
        "What to build, and when",
        "What stands",
        "against the target",
        "Spending by year",
        "Stranded plant",
    ):
        assert heading in page
    assert "The pathway holds" in page
    assert (ies("report", "out").code, Path("out/report.html").read_text(encoding="utf-8")) == (0, page)
    assert ies("compare", "out", "out", "--dispatch").code == 0

    # A plain result in the same folder leaves nothing of the pathway's.
    assert ies("run", write(heated()), "--set", "pathway=null", "-o", "out").code == 0
    assert "period" not in ies_cli.open_result("out").dims
    assert not Path("out/pathway.csv").exists()


def test_names_stay_text(ies, write):
    data = heated()
    data["technologies"]["=<b>pump"] = data["technologies"].pop("pump")
    assert ies("run", write(data), "-o", "out").code == 0
    assert "'=<b>pump" in Path("out/pathway.csv").read_text()
    assert "=<b>" not in Path("out/report.html").read_text(encoding="utf-8")


def cash(write, data):
    plan = ies_cli.run(write(data), gap=0)
    return ies_cli.summary(plan)["business_case"], plan.cash_flow.to_pandas(), plan


def test_each_investment_falls_in_its_year(write):
    """The pump costs 60 more than the boiler in 2030, saves 12 a year, and half of both is left in 2040."""
    figures, flow, _ = cash(write, heated())
    assert flow.investment[flow.investment != 0].to_dict() == approx({10: -60})
    assert flow.tariffs.tolist() == approx([0] * 11 + [12] * 10)
    assert flow.residual_value[20] == approx(30)
    assert (figures["npv"], figures["years"], figures["investment"]) == (approx(90), 20, approx(160))
    assert (figures["payback_years"], figures["emissions_avoided"]) == (approx(15), approx(12))
    assert figures["as_usual"]["investments"] == [
        {"year": 2030, "name": "boiler", "place": "site", "amount": approx(100), "lifetime": 20}
    ]


def test_business_as_usual_keeps_what_it_has_bought_with_its_efficiency(write):
    data = heated(set={"technologies.boiler.efficiency": {2030: 1.2}, "buildings.house.demand.heat": {2030: 2}})
    data["technologies"]["boiler"].pop("capacity")
    usual = cash(write, data)[0]["as_usual"]
    assert [each["total_cost"] for each in usual["periods"].values()] == approx([5 + 24, 10 + 24 + 20])


@pytest.mark.parametrize("existing", [0, 0.5])
def test_business_as_usual_buys_again_as_the_demand_grows(write, existing):
    plant = {"boiler": boiler(capex=40, lifetime=40, capacity={"existing": existing})}
    growth = {"years": [2020, 2025, 2030], "end": 2040, "scale": {"buildings.*.demand": {2020: 1, 2030: 3}}}
    figures = cash(write, case({"heat": 1}, tariffs=gas(), technologies=plant, pathway=growth))[0]
    assert [each["amount"] for each in figures["as_usual"]["investments"]] == approx([40 - 40 * existing, 40, 40])
    assert figures["npv"] == approx(0, abs=1e-6)


def test_plant_that_serves_beyond_its_life_pays_for_those_years(write):
    data = case(
        {"electricity": 1}, tariffs=grid(), technologies={"pv": solar(1, capex=75, lifetime=7.5)}, pathway=YEARS
    )
    figures, flow, _ = cash(write, data)
    assert flow.investment[[0, 10]].tolist() == approx([-75, -75])
    assert flow.replacements[7:11].tolist() == approx([0, -5, -10, -10])
    assert figures["npv"] == approx(20 * 14)


def test_grants_incentives_and_loans_go_by_the_year_of_building(write):
    terms = {"grants": {"pump": {"share": 0.25}}, "incentives": {"pump": {"per_kwh": 1, "years": 3}}}
    terms |= {"loan": {"share": 1, "interest": 0, "years": 20}}
    figures, flow, plan = cash(write, heated() | {"business_case": terms})
    assert flow.grants[flow.grants != 0].to_dict() == approx({10: 40})
    assert flow.incentives[flow.incentives != 0].to_dict() == approx({11: 24, 12: 24, 13: 24})
    loan = plan.financing.to_pandas()
    assert (loan.loan[10], loan.repayment[10:].tolist()) == (approx(20), approx([0] + [-1] * 9 + [-11]))
    assert figures["loan"]["equity_npv"] == approx(figures["npv"])


def test_loans_that_do_not_overlap_are_not_added_up_to_one_payment(write):
    data = case({"electricity": 1}, tariffs=grid(), technologies={"pv": solar(1, capex=75, lifetime=10)}, pathway=YEARS)
    figures, *_ = cash(write, data | {"business_case": {"loan": {"share": 1, "interest": 0, "years": 5}}})
    assert (figures["loan"]["amount"], figures["loan"]["payment"]) == approx((150, 15))


def test_a_retrofit_is_renewed_and_then_unpaid_again(write):
    data = heated()
    data["buildings"]["house"]["retrofit"] = {"wall": {"thick": {"capex": 8, "lifetime": 8, "saves": {"heat": 0.5}}}}
    figures, flow, plan = cash(write, data)
    assert flow.replacements[flow.replacements != 0].to_dict() == approx({8: -8, 16: -8})
    assert renewals(plan).loc[lambda spent: spent > 0].to_dict() == approx({2028: 8, 2036: 8})
    assert stock_table(plan).query("name == 'wall thick'").unpaid.tolist() == approx([8, 6])
    assert as_usual(figures["as_usual"]).endswith("kW, in 2030)")


def test_the_npv_is_the_difference_of_the_present_values(write):
    data = heated(years=[2020, 2027, 2036], end=2051, set={"carbon_tax": {2020: 0.1, 2036: 1}}) | {
        "discount_rate": 0.07
    }
    data["technologies"]["pump"] |= {"lifetime": 12.5, "first_year": 2020}
    data["buildings"]["house"]["retrofit"] = {
        "wall": {"thick": {"capex": 9, "lifetime": 8, "saves": {"heat": 0.5}, "replacement": {"year": 3, "share": 0.2}}}
    }
    figures, _, plan = cash(write, data)
    assert figures["npv"] == approx(figures["as_usual"]["present_value"] - float(plan.present_value))


def test_a_sweep_varies_a_year_or_the_budget(write):
    path = write(heated(set={"tariffs.grid.price": {2030: 1}}))
    found = ies_cli.sweep(path, {"pathway.set.tariffs.grid.price.2030": [1, 3]}, gap=0)
    assert found.present_value.values.ravel().tolist() == approx([440, 530])
    assert found.npv.values.ravel().tolist() == approx([90, 0])
    found = ies_cli.sweep(path, {"pathway.carbon_budget": [100, 300]}, gap=0, extras=False)
    assert found.status.values.ravel().tolist() == ["infeasible", "optimal"]
    assert found.period_emissions.values[1].ravel().tolist() == approx([24, 0])


def test_a_sweep_of_the_tax_scales_its_path_and_is_refused_where_the_path_is_set(write):
    found = ies_cli.sweep(write(heated(scale={"carbon_tax": {2020: 2}})), {"carbon_tax": [0, 1]}, extras=False)
    assert found.present_value.values.tolist() == approx([440, 440 + 480])
    with pytest.raises(ies_cli.InputError, match=r"vary one of its years, as in pathway.set.carbon_tax.2030"):
        ies_cli.sweep(write(heated(set={"carbon_tax": {2020: 1, 2030: 2}})), {"carbon_tax": [0, 1]})


def test_a_sweep_shows_the_tax_of_each_period_and_what_it_varies(ies, write):
    data = heated(set={"carbon_tax": {2020: 0.25, 2030: 0.5}, "tariffs.grid.price": {2030: 1}})
    done = ies("sweep", write(data), "--vary", "pathway.set.tariffs.grid.price.2030=1,3", "-o", "out")
    assert done.code == 0 and "no effect" not in done.err
    assert pd.read_csv("out/sweep.csv").filter(like="carbon_tax").values.tolist() == [[0.25, 0.25, 0.5]] * 2
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("2030: varies from plan to plan", "by year, in", "the last period’s"))


def test_a_missed_budget_is_said_with_the_periods_that_emit_more(ies, write):
    data = heated(carbon_budget=250)
    data["technologies"]["boiler"]["capacity"]["existing"] = 2
    ies("run", write(data), "-o", "out")
    done = ies("verify", "out", "--set", "pathway.scale={buildings.house.demand.heat: {2020: 2, 2030: 1}}")
    assert "emits 24 t a year more than planned" in done.out and "budget of 250 t by 230 t" in done.out


def test_a_front_is_over_the_emissions_of_all_years(write, tmp_path):
    tariffs = {"grey": tariff("electricity", 1, emissions=1000), "green": tariff("electricity", 3)}
    changes = {"tariffs.green.price": {2030: 2}, "carbon_tax": {2020: 0.5}}
    path = write(case({"electricity": 1}, tariffs=tariffs, pathway=YEARS | {"set": changes}))
    front = ies_cli.pareto(path, points=3, gap=0, out=tmp_path / "out")
    assert (front.emissions.values.tolist(), front.total_cost.values.tolist()) == (
        approx([24, 12, 0], abs=1e-5),
        approx([24, 36, 60]),
    )
    assert front.period_emissions.values[1].tolist() == approx([24, 0], abs=1e-5)
    year = json.loads(ies_cli.verify(tmp_path / "out/pareto-exact-02.nc").attrs["verify"])
    assert (year["serves_all"], year["total_cost"]) == (True, approx(36))


def test_the_check_names_the_period_that_fails(write):
    plan = ies_cli.run(write(heated()), extras=False)
    colder = {"pathway.scale": {"buildings.house.demand.heat": {2030: 2}}, "pathway.carbon_budget": 200}
    year = json.loads(ies_cli.verify(plan, settings=colder).attrs["verify"])
    assert {period: own["broken"] for period, own in year["periods"].items()} == {"2020": [], "2030": ["demand"]}
    assert (year["status"], year["over_budget"], year["periods"]["2030"]["unserved_energy"]) == (
        "unserved",
        True,
        approx(24),
    )
    with pytest.raises(
        ies_cli.InputError, match="made with periods from 2020, 2030 until 2040, but this case has no pathway"
    ):
        ies_cli.verify(plan, settings={"pathway": None})


@pytest.mark.slow
def test_typical_days_are_refined_until_every_period_holds(write, tmp_path):
    data = random_year(1, tmp_path) | {"pathway": YEARS | {"scale": {"buildings.*.demand": {2030: 1.3}}}}
    data["time"] |= {"typical_days": 2, "clustering": {"peak_days": []}}
    data["tariffs"] |= grid(0.2)
    data["technologies"] = {name: data["technologies"][name] for name in ("boiler", "heat_pump")}
    found = ies_cli.summary(ies_cli.run(write(data), refine=True, extras=False))
    assert found["time"]["days"] > 2
    assert [own["serves_all"] for own in found["verify"]["periods"].values()] == [True, True]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"set": {"carbon_cap": {2020: 20}}}, "keep to technologies.pump.first_year together with carbon_cap in 2020"),
        (
            {"investment_budget": 70},
            "keep to pathway.investment_budget in 2020 together with pathway.investment_budget in 2030|in 2030",
        ),
        ({"carbon_budget": -10}, "keep to pathway.carbon_budget; it is missed by 250 t"),
        ({"set": {"tariffs.*.max_import": {2030: 0.1}}}, "in 2030, no plan can meet the demand"),
    ],
)
def test_what_leaves_no_pathway_is_named(write, changes, message):
    data = heated(**changes)
    data["technologies"]["boiler"]["lifetime"] = 10
    with pytest.raises(ies_cli.InfeasibleError, match=message):
        ies_cli.run(write(data))


def test_myopia_may_leave_a_later_period_without_a_plan(write):
    data = heated(foresight="myopic", investment_budget={2020: 200, 2030: 0})
    with pytest.raises(
        ies_cli.InfeasibleError, match=r"2030 has no plan that keeps to pathway.investment_budget.*With perfect"
    ):
        ies_cli.run(write(data))


def test_what_earns_without_limit_is_named_with_its_year(write):
    data = case(
        {"electricity": 1}, tariffs=grid(export_price=0.5), technologies={"pv": solar(1, capex=200, lifetime=10)}
    )
    with pytest.raises(ies_cli.UnboundedError, match=r"in 2030, .*technologies.pv.capacity.max"):
        ies_cli.run(write(data | {"pathway": YEARS | {"scale": {"technologies.pv.capex": {2030: 0.1}}}}))


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "--prices"),
        ("sweep", "--carbon-tax=0", "--compare-supply-only"),
        ("dispatch",),
        ("pareto", "--set=pathway.foresight=myopic"),
    ],
)
def test_what_cannot_work_is_refused_by_name(ies, write, arguments):
    done = ies(arguments[0], write(heated()), *arguments[1:])
    assert (done.code, "pathway" in done.err) == (2, True)


def test_python_cannot_extend_a_pathway_but_reads_its_inputs(write):
    path = write(heated(set={"carbon_tax": {2030: 5}}))
    assert ies_cli.read_inputs(path).carbon_tax.to_series().to_dict() == {2020: 0, 2030: 5}
    with pytest.raises(ies_cli.InputError, match="`extend` does not work with a pathway"):
        ies_cli.run(path, extend=lambda model, inputs: None)


@pytest.mark.parametrize(
    ("array", "factor", "message"),
    [
        ("asset_capacity", 2, "in 2020 boiler at site has a capacity of 2, but 1 is living"),
        ("purchase_period", 1.01, "in 2030 pump at site has a capacity of 1, but 0 is living"),
        ("purchase_amount", 2, "in 2030 the annuities are 8, but the purchases come to 16"),
        ("present_value", 1.1, "present_value is 484, but the years come to 440"),
        ("carbon_budget", 0.5, "the emissions of 240 t are above the carbon_budget"),
    ],
)
def test_the_audit_works_out_what_is_living_and_the_present_value(write, array, factor, message):
    path = write(heated(carbon_budget=300))
    plan, periods = ies_cli.run(path, gap=0, extras=False), periods_of(check_case(read_source(path)))
    assert list(violations(plan, periods, 22)) == []
    assert message in list(violations(plan.assign({array: plan[array] * factor}), periods, 22))
    assert "the solver's cost is 21, but the years come to 22" in list(violations(plan, periods, 21))
