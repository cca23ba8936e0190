"""The cash flow with tax, inflation and a loan, against a ledger kept in the money of each year."""

import numpy as np
import pandas as pd
import pytest
from parts import case, grid, solar
from pytest import approx

import ies_cli
from ies_cli.case.business import Depreciation
from ies_cli.inputs.finance import written_off

YEARS, RATE, INFLATION, TAX = 12, 0.05, 0.02, 0.3
TERMS = {
    "years": YEARS,
    "inflation": INFLATION,
    "income_tax": TAX,
    "escalation": {"grid": 0.03},
    "om_escalation": 0.01,
    "carbon_tax_escalation": 0.06,
    "grants": {"pv": {"share": 0.2, "max": 50}},
    "tax_credits": {"pv": {"share": 0.3, "year": 2, "basis_reduction": 0.5}},
    "depreciation": {"pv": {"method": "macrs", "years": 5, "bonus": 0.4}},
    "incentives": {"pv": {"per_kwh": 0.1, "years": 4}},
    "loan": {"share": 0.6, "interest": 0.07, "years": 6},
}


def site(optimise):
    """4 kW of sun cost 400 and last 8 years. They yield 96 kWh, which saves 96 and 48 t."""
    plant = {"pv": solar(1, capex=100, fixed_om=2, variable_om=0.05, lifetime=8, capacity={"min": 4, "max": 4})}
    data = case({"electricity": 10}, tariffs=grid(1, emissions=500), technologies=plant, discount_rate=RATE)
    return data | {"carbon_tax": 0.5, "business_case": TERMS | {"optimise": optimise}}


def ledger():
    rows = [dict.fromkeys(("investment", "grants", "replacements", "residual_value"), 0.0) for _ in range(YEARS + 1)]
    table, price = pd.DataFrame(rows), [(1 + INFLATION) ** year for year in range(YEARS + 1)]
    credit = 0.3 * (400 - 50)
    table.loc[0, ["investment", "grants"]] = -400, 50
    table.loc[8, "replacements"] = -400 * price[8]
    for year in range(1, YEARS + 1):
        table.loc[year, "tariffs"] = 96 * 1.03 ** (year - 1) * price[year]
        table.loc[year, "operation"] = -(8 + 4.8) * 1.01 ** (year - 1) * price[year]
        table.loc[year, "carbon"] = 24 * 1.06 ** (year - 1) * price[year]
        table.loc[year, "incentives"] = 9.6 * (year <= 4)
        table.loc[year, "income_tax"] = -TAX * table.loc[year, "tariffs":"incentives"].sum()
    table["depreciation"], book_value = 0.0, 0.0
    for bought, basis in ((0, 400 - 50 - credit / 2), (8, 400 * price[8])):
        for age, share in enumerate([0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576], 1):
            amount = basis * (0.6 * share + 0.4 * (age == 1))
            if bought + age <= YEARS:
                table.loc[bought + age, "depreciation"] += TAX * amount
            else:
                book_value += amount
    # Four years of the second plant are left.
    annuity = 400 * RATE / (1 - (1 + RATE) ** -8)
    left = sum(annuity / (1 + RATE) ** year for year in range(1, 5)) * price[YEARS]
    table.loc[YEARS, "residual_value"] = left - TAX * (left - book_value)
    table.loc[2, "tax_credits"] = credit
    table = table.fillna(0)
    table["net"] = table.sum(axis=1)

    owed = table.loc[0, "loan"] = 0.6 * 350
    payment = owed * 0.07 / (1 - 1.07**-6)
    for year in range(1, 7):
        interest = 0.07 * owed
        owed -= payment - interest
        table.loc[year, ["interest", "repayment", "tax_saved_on_interest"]] = (
            -interest,
            interest - payment,
            TAX * interest,
        )
    assert owed == approx(0, abs=1e-9)
    table = table.fillna(0)
    table["equity"] = table.loc[:, "net":].sum(axis=1)
    return table, table.loc[1:6, "tariffs":"incentives"].sum(axis=1) / payment, np.array(price)


def worth(flow, rate):
    return sum(amount / (1 + rate) ** year for year, amount in enumerate(flow))


@pytest.mark.parametrize("optimise", [False, True])
def test_line_by_line(write, tmp_path, optimise):
    plan = ies_cli.run(write(site(optimise)), gap=0, out=tmp_path / "out")
    real, nominal = (pd.read_csv(tmp_path / "out" / name) for name in ("cash_flow.csv", "cash_flow_nominal.csv"))
    expected, cover, price = ledger()
    sums = {"year", "cumulative", "discounted", "cumulative_discounted", "debt_cover"}
    assert set(real) == set(nominal) == set(expected) | sums
    for line in expected:
        assert nominal[line].values == approx(expected[line].values, abs=1e-6), line
        assert real[line].values == approx(expected[line].values / price, abs=1e-6), line
    assert real.debt_cover.dropna().values == approx(cover.values)

    figures = ies_cli.summary(plan)["business_case"]
    loan, with_inflation = figures["loan"], figures["nominal"]
    assert with_inflation["discount_rate"] == approx(1.05 * 1.02 - 1)
    assert figures["npv"] == approx(worth(expected.net, 1.05 * 1.02 - 1)) == nominal.cumulative_discounted.iloc[-1]
    assert worth(expected.net, with_inflation["irr"]) == approx(0, abs=1e-6) == worth(real.net, figures["irr"])
    assert worth(expected.equity, with_inflation["equity_irr"]) == approx(0, abs=1e-6)
    assert worth(real.equity, loan["equity_irr"]) == approx(0, abs=1e-6)
    assert (loan["amount"], loan["equity"], loan["least_debt_cover"]) == approx((210, 140, cover.min()))
    assert figures["as_usual"]["life_cycle_cost"] - float(plan.life_cycle_cost) == approx(figures["npv"])
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("With the loan", "MACRS over 5 years", "in the money of each year"))


@pytest.mark.parametrize("optimise", [False, True])
def test_each_part_has_its_present_value(write, tmp_path, optimise):
    summary = ies_cli.summary(ies_cli.run(write(site(optimise)), gap=0, out=tmp_path / "out", report=False))
    parts = pd.read_csv(tmp_path / "out/life_cycle.csv").set_index("part")
    assert parts.loc["energy"].tolist() == approx([144, worth([0, *(144 * 1.03 ** np.arange(YEARS))], RATE)])
    assert parts.present_value["capital"] == approx(worth([0] + [summary["costs"]["capital"]] * YEARS, RATE))
    assert parts.present_value.dropna().to_dict() == approx(summary["present_values"])
    assert parts.sum().tolist() == approx([summary["total_cost"], summary["life_cycle_cost"]])


@pytest.mark.parametrize(
    ("rules", "percent"),
    [
        # The classes of IRS Publication 946, table A-1.
        ({"method": "macrs", "years": 3}, [33.33, 44.45, 14.81, 7.41]),
        ({"method": "macrs", "years": 7}, [14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46]),
        ({"method": "macrs", "years": 15}, [5, 9.5, 8.55, 7.7, 6.93, 6.23, *[5.905] * 9, 2.95]),
        ({}, [40, 40, 20]),
        ({"years": 2, "bonus": 0.5}, [75, 25]),
        ({"shares": [0.1, 0.9]}, [10, 90]),
    ],
)
def test_schedules(rules, percent):
    shares = 100 * written_off(Depreciation(**rules), 2.5, 20)
    assert shares == approx([0, *percent, *[0] * (20 - len(percent))], abs=0.011)
