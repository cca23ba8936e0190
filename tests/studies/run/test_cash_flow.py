"""The house pays 240 a year for 10 kW. A solar plant of 10 kW saves all of that."""

import numpy as np
import pandas as pd
import pytest
from parts import boiler, case, gas, grid, solar
from pytest import approx

import ies_cli
from ies_cli.results.economics.returns import internal_rate, payback


def sunny(capex=60, lifetime=10, rate=0, sections=None, **terms):
    plant = {"pv": solar(1, capex=capex, lifetime=lifetime)}
    base = case({"electricity": 10}, tariffs=grid(1, emissions=500), technologies=plant, discount_rate=rate)
    return base | {"business_case": terms} | (sections or {})


@pytest.fixture
def appraise(write):
    def appraise(case):
        plan = ies_cli.run(write(case), gap=0, prices=False)
        return ies_cli.summary(plan)["business_case"], plan.cash_flow.to_pandas()

    return appraise


def test_the_headline_figures(solve):
    """600 buys 240 a year and 120 t. After 5 of 10 years, half of the plant is left."""
    plan = solve(sunny(years=5, sections={"carbon_tax": 1}), extras=True)
    figures = ies_cli.summary(plan)["business_case"]
    expected = {"investment": 600, "extra_investment": 600, "running_saving": 360, "annual_saving": 300, "npv": 1500}
    expected |= {"payback_years": 600 / 360, "emissions_avoided": 120, "cost_per_tonne_avoided": (60 - 240) / 120}
    assert {key: figures[key] for key in expected} == approx(expected)
    net = plan.cash_flow.sum("cash_flow_part").values
    assert net == approx([-600, 360, 360, 360, 360, 660])
    assert net @ (1 + figures["irr"]) ** -np.arange(6.0) == approx(0, abs=1e-6)
    assert plan.cash_flow.sel(project_year=1, cash_flow_part=["tariffs", "carbon"]).values == approx([240, 120])


def test_replacements_and_residual_value(appraise):
    """Bought in years 0, 4 and 8. At 10%, two payments of the annuity are left in year 10."""
    figures, flows = appraise(sunny(lifetime=4, rate=0.1, years=10))
    annuity = 600 * 0.1 / (1 - 1.1**-4)
    assert flows.replacements[flows.replacements != 0].to_dict() == approx({4: -600, 8: -600})
    assert flows.residual_value[10] == approx(annuity / 1.1 + annuity / 1.21)
    assert figures["npv"] == approx((240 - annuity) * (1 - 1.1**-10) / 0.1)
    assert figures["discounted_payback_years"] > figures["payback_years"]


def test_npv_agrees_with_the_annual_saving_whatever_the_lifetimes(appraise):
    data = case({"heat": 10}, tariffs=gas(1), discount_rate=0.07, business_case={"years": 17})
    data["technologies"] = {"boiler": boiler(capex=9, fixed_capex=5, fixed_om=1, variable_om=0.1, lifetime=6.5)}
    deep = {"capex": 100, "lifetime": 12, "saves": {"heat": 0.5}, "replacement": {"year": 7, "share": 0.3}}
    data["buildings"]["house"] |= {"count": 2, "retrofit": {"roof": {"deep": deep}}}
    figures, flows = appraise(data)
    assert figures["npv"] == approx(figures["annual_saving"] * (1 - 1.07**-17) / 0.07)
    # Two roofs and 10 kW of boiler, against 20 kW. The boilers that fall due in year 6.5 are carried to its end.
    assert (figures["investment"], figures["extra_investment"]) == approx((295, 110))
    assert flows.replacements[[7, 12, 13]].tolist() == approx([90 * 1.07**0.5 - 60, -200, 90])
    assert flows.operation[1] == approx(10 + 24)


def test_a_capex_curve_gives_the_investment(appraise):
    data = sunny()
    data["technologies"]["pv"] = solar(1, capex_curve=[[5, 60], [15, 40]], lifetime=10, capacity={"max": 50})
    assert appraise(data)[0]["investment"] == approx(450)


def test_an_envelope_is_an_investment_for_each_element(appraise):
    data = case({"heat": 1000}, tariffs={"heat": {"carrier": "heat", "price": 1}})
    data["buildings"]["house"] |= {"wall": {"area": 100, "u_value": 2}, "roof": {"area": 50, "u_value": 2}}
    upgrade = {"levels": {"thick": {"u_value": 1, "cost": 3}}}
    shell = {"wall": upgrade | {"lifetime": 8}, "roof": upgrade | {"lifetime": 40}, "degree_days": 1000}
    figures, flows = appraise(
        data | {"envelopes": {"shell": shell}, "business_case": {"grants": {"shell": {"share": 0.1}}}}
    )
    amounts = {each["name"]: each["amount"] for each in figures["investments"]}
    assert amounts == approx({"wall thick": 300, "roof thick": 150})
    assert (figures["grants"], flows.replacements[8], flows.residual_value[20]) == approx((45, -300, 150 + 75))


def test_escalation_begins_in_the_second_year_and_spares_the_carbon_tax(appraise):
    figures, flows = appraise(sunny(years=3, escalation={"grid": 0.5}, sections={"carbon_tax": 1}))
    assert flows.tariffs.tolist() == approx([0, 240, 360, 540])
    assert flows.carbon.tolist() == approx([0, 120, 120, 120])
    assert figures["annual_saving"] == approx(300)


@pytest.mark.parametrize(
    ("grant", "paid"),
    [({"share": 0.1, "per_unit": 2, "amount": 5}, 85), ({"share": 0.5, "max": 100}, 100), ({"amount": 1e4}, 600)],
)
def test_a_grant_is_paid_once(appraise, grant, paid):
    figures, flows = appraise(sunny(grants={"pv": grant}))
    assert (figures["grants"], figures["extra_investment"], figures["npv"]) == approx((paid, 600 - paid, 3600 + paid))
    assert flows.replacements[10] == approx(-600)


def test_grants_and_escalation_leave_the_plan_alone(appraise):
    figures, flows = appraise(sunny(capex=250, grants={"pv": {"share": 0.9, "amount": 1}}, escalation={"grid": 0.5}))
    assert not flows.values.any()
    assert (figures["npv"], figures["irr"], figures["cost_per_tonne_avoided"]) == (0, None, None)


def test_the_residual_value_pays_nothing_back(appraise):
    figures, _ = appraise(sunny(years=2))
    assert figures["payback_years"] is None
    assert figures["npv"] == approx(360)


@pytest.mark.parametrize(
    ("flow", "rate", "reason"),
    [
        ([-100, 110], 0.1, None),
        ([-100, 0, 81, 0], -0.1, None),
        ([-100, 230, -132], None, "the NPV is zero at more than one rate: 10.0%, 20.0%"),
        ([-100, -5], None, "the NPV is negative at every rate"),
        ([100, -110], None, "there is no extra outlay to earn a return on"),
        ([0, 0], None, "there is no extra outlay to earn a return on"),
    ],
)
def test_internal_rate(flow, rate, reason):
    assert internal_rate(np.array(flow, float)) == (approx(rate), reason)


@pytest.mark.parametrize(
    ("flow", "years"), [([-10, 4, 4, 4], 2.5), ([-10, 20, -15, 10], 2.5), ([-10, 4], None), ([5, 1], 0), ([-4, 4], 1)]
)
def test_payback(flow, years):
    assert payback(np.array(flow, float)) == years


def test_a_run_shows_and_saves_it(ies, write, tmp_path):
    path = write(sunny(years=5))
    shown = ies("run", path, "--out", "out", "--no-report").out
    assert "Against business as usual: 600 more to invest, 180 less total cost a year, 120 t less CO2" in shown
    assert "NPV 900 over 5 years; IRR 35.0%; payback in 2.5 years; each tonne avoided saves 1.5" in shown
    assert ies_cli.summary(ies_cli.open_result("out"))["business_case"]["npv"] == approx(900)
    assert pd.read_csv("out/cash_flow.csv").cumulative_discounted.tolist() == approx([-600, -360, -120, 120, 360, 900])
    assert pd.read_csv("out/prices.csv").iloc[:, -1].mean() == approx(0.25)
    assert pd.read_csv("out/technologies.csv").levelised_cost.tolist() == approx([0.25])

    assert "usual" not in ies("run", path, "--out", "out", "--no-extras", "--no-report").out
    assert not {"cash_flow.csv", "prices.csv", "technologies.csv"} & {file.name for file in tmp_path.glob("out/*")}


def test_faults(faults):
    terms = {"escalation": {"gird": 0.02}, "grants": {"pvv": {"share": 0.1}, "roof": {"per_unit": 1}}}
    data = sunny(**terms, as_usual={"build": "boiler", "tariffs": ["gas"]})
    data["buildings"]["house"]["retrofit"] = {
        "roof": {"new": {"capex": 1, "lifetime": 1, "saves": {"electricity": 0.1}}}
    }
    assert [fault.partition("business_case.")[2] for fault in faults(data)] == [
        "escalation.gird: there is no tariff gird; did you mean grid?",
        "grants.pvv: there is no technology, link, network, retrofit group or envelope pvv; did you mean pv?",
        "grants.roof.per_unit: a retrofit has no capacity; give a share or an amount",
        "as_usual.build: there is no technology or link boiler; choose from pv",
        "as_usual.tariffs: there is no tariff gas; choose from grid",
    ]
    (fault,) = faults(sunny(grants={"pv": {"max": 5}}))
    assert "a grant needs a share, a per_unit or an amount" in fault
