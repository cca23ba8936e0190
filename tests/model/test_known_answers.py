"""Cases whose optimum a separate textbook MILP, PyPSA and flixopt agree on."""

import json
from pathlib import Path

import pytest

import ies_cli

SMALL = Path(__file__).parent / "small"
EXPECTED = json.loads((SMALL / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_small_case(name):
    plan = ies_cli.run(SMALL / name, gap=0, extras=False)
    assert float(plan.total_cost) == pytest.approx(EXPECTED[name], rel=1e-6)
    assert float(plan.bound) == pytest.approx(EXPECTED[name], rel=1e-6)


def within(result, known, gap):
    assert float(result.total_cost) >= known["bound"] - 1
    assert float(result.bound) <= known["best"] + 1
    assert float(result.gap) <= gap


@pytest.fixture
def known(shared):
    return json.loads((shared / "cases/expected.json").read_text())


@pytest.mark.slow
def test_campus_year(shared, known):
    within(ies_cli.run(shared / "cases/campus-year.yaml", extras=False), known["campus-year.yaml"], 1e-4)


def test_campus_on_typical_days_is_near_the_whole_year(shared, known):
    plan = ies_cli.run(shared / "cases/campus-year.yaml", {"time.typical_days": 12}, extras=False)
    assert float(plan.total_cost) == pytest.approx(known["campus-year.yaml"]["best"], rel=0.05)


@pytest.mark.slow
def test_district_over_taxes(shared, known):
    taxes = [0, 10, 20, 30, 40, 50, 60, 70, 150, 300]
    sweep = ies_cli.sweep(shared / "cases/district.yaml", {"carbon_tax": taxes})
    for tax in taxes:
        within(sweep.sel(carbon_tax=tax), known[f"district.yaml carbon_tax={tax}"], 0.01)
    assert (sweep.emissions.diff("carbon_tax") <= 0).all()
    assert sweep.retrofit.sel(carbon_tax=300).item() != ""


@pytest.mark.slow
def test_business_park(shared, known):
    within(ies_cli.run(shared / "cases/business-park.yaml", extras=False), known["business-park.yaml"], 0.01)
