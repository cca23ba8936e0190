"""A described building against bills that a known, other building has run up."""

import json

import numpy as np
import pandas as pd
import pytest
from parts import tariff
from physics.test_archetypes import FLATS, SITE, checked
from pytest import approx

import ies_cli
from ies_cli.profiles.buildings import stock
from ies_cli.profiles.year import YearReader

WALL = {"wall": {"lifetime": 30, "levels": {"new": {"u_value": 0.2, "cost": 1}}}}
TRUTHS = {
    "bathing": {"hot_water": {"litres": 110}},
    "cool": {"heating": {"set_point": 17}},
    "insulated": {"wall": {"u_value": 0.6}},
}


def read(buildings, reader=None):
    buildings = {name: FLATS | {"diversity": 0} | keys for name, keys in buildings.items()}
    return (reader or YearReader()).read(checked(buildings, envelopes={"all": WALL}))


def heat(year, name):
    return year.calendar.monthly_totals(year.base["buildings", name, "demand", "heat"].values)


def saved(year, name):
    return year.savings[name, "heat"].kw(year.calendar.shape).sum()


@pytest.fixture(scope="module")
def truth():
    return read(TRUTHS)


@pytest.fixture(scope="module")
def billed(truth):
    bills = {name: {"monthly_totals": {"heat": heat(truth, name).tolist()}} for name in TRUTHS}
    year = {"annual_total": {"heat": heat(truth, "cool").sum() / 0.8}, "bill_efficiency": {"heat": 0.8}}
    meter = {
        "time_of_use": [{"months": month + 1, "value": kw} for month, kw in enumerate(heat(truth, "bathing") / 730)]
    }
    meter = json.loads(json.dumps(meter))
    return read(
        bills
        | {f"{name}, scaled": keys | {"calibrate": False} for name, keys in bills.items()}
        | {"walls only": bills["insulated"] | {"calibrate": ["u_values"]}, "year": json.loads(json.dumps(year))}
        | {"metered": {"demand": {"heat": meter}}}
    )


@pytest.mark.parametrize("name", TRUTHS)
def test_monthly_bills_are_met_and_the_fit_is_good(truth, billed, name):
    figures = billed.calibrations()[name]["carriers"]["heat"]
    assert heat(billed, name) == approx(heat(truth, name))
    assert abs(figures["before"]["nmbe"]) > 0.1 and abs(figures["after"]["nmbe"]) < 0.01
    assert figures["after"]["cv_rmse"] < 0.05 and figures["fits"]


def test_summer_bills_tell_hot_water_from_heating_so_that_savings_do_not_grow_with_it(truth, billed):
    adjustments = billed.calibrations()["bathing"]["adjustments"]
    assert adjustments["hot_water"] > 2 and adjustments["u_values"] == approx(1, abs=0.06)
    assert "appliances" not in adjustments
    assert saved(billed, "bathing, scaled") > 1.15 * saved(truth, "bathing")
    assert saved(billed, "bathing") == approx(saved(truth, "bathing"), rel=0.06)
    assert saved(billed, "metered") == approx(saved(truth, "bathing"), rel=0.08)


def test_a_cool_house_is_found_by_its_short_season(truth, billed):
    assert billed.calibrations()["cool"]["adjustments"]["heating"] < -1
    assert saved(billed, "cool") == approx(saved(truth, "cool"), rel=0.05)


def test_better_walls_leave_less_to_save_than_scaling_says(truth, billed):
    assert list(billed.calibrations()["walls only"]["adjustments"]) == ["u_values"]
    ways = [saved(billed, name) for name in ("walls only", "insulated", "insulated, scaled")]
    assert saved(truth, "insulated") < ways[0] < ways[1] < ways[2]


def test_a_year_of_fuel_is_turned_into_heat_and_met(truth, billed):
    after = billed.calibrations()["year"]["carriers"]["heat"]["after"]
    assert heat(billed, "year").sum() == approx(heat(truth, "cool").sum())
    assert after["cv_rmse"] is None and abs(after["nmbe"]) < 0.01
    assert not [each for each in billed.warnings if "calibrated" in each.message]


def test_bills_that_no_such_building_has_are_kept_with_a_warning(truth):
    backwards = np.roll(heat(truth, "cool"), 6).tolist()
    year = read({"it": {"monthly_totals": {"heat": backwards}}})
    (warning,) = (str(each) for each in year.warnings if "calibrated" in each.message)
    assert "buildings.it.monthly_totals.heat" in warning and "month by month (a fit has at most 15%)" in warning
    assert heat(year, "it") == approx(backwards) and not year.calibrations()["it"]["carriers"]["heat"]["fits"]


def test_a_study_calibrates_once(monkeypatch):
    reader, keys = YearReader(), {"annual_total": {"heat": 300_000}}
    first = read({"it": keys}, reader)
    monkeypatch.delattr(stock, "calibrate")
    assert heat(read({"it": keys | {"count": 2}}, reader), "it") == approx(2 * heat(first, "it"))


CASE = {
    "site": SITE,
    "time": {"typical_days": 2, "step_hours": 6},
    "buildings": {"it": FLATS | {"annual_total": {"heat": 300_000, "electricity": 80_000}}},
    "tariffs": {carrier: tariff(carrier, 0.1) for carrier in ("electricity", "heat")},
}


def test_the_fit_is_shown_written_and_reported(ies, write, tmp_path):
    shown = ies("demand", write(CASE), "--out", "out").out
    assert "it: calibrated with U-values × 0." in shown and "heat was off by +" in shown
    table = pd.read_csv(tmp_path / "out/calibration.csv").set_index("carrier")
    assert table.after_kwh.values == approx(table.billed_kwh.values, rel=0.01) and table.before_kwh["heat"] > 400_000
    summary = json.loads(ies("run", write(CASE), "--out", "plan", "--json").out)
    assert summary["calibration"]["it"]["carriers"]["heat"]["fits"]
    report = (tmp_path / "plan/report.html").read_text(encoding="utf-8")
    assert "Bills: it" in report and "as tabula_multi_family (House of several flats in Europe) of 1965 in DE" in report


@pytest.mark.parametrize("calibrate", [True, False])
def test_a_warmer_climate_in_a_pathway_is_not_scaled_back_to_the_bills(write, calibrate):
    warmer = SITE["weather"] | {"temperature": [each + 3 for each in SITE["weather"]["temperature"]]}
    pathway = {"years": [2025, 2045], "end": 2050, "set": {"site.weather": {2045: warmer}}}
    plan = ies_cli.run(write(CASE | {"pathway": pathway}), {"buildings.it.calibrate": calibrate}, extras=False)
    now, later = plan.period_cost.values / 0.1 - 80_000
    assert now == approx(300_000, rel=1e-4) and 0.65 * now < later < 0.85 * now


def flats(**keys):
    building = FLATS | {"annual_total": {"heat": 300_000}} | keys
    tariffs = {carrier: tariff(carrier, price) for carrier, price in (("heat", 1), ("electricity", 0))}
    return {"site": SITE, "time": {"typical_days": 1}, "buildings": {"it": building}, "tariffs": tariffs}


@pytest.mark.slow
def test_a_study_keeps_the_calibration_of_the_case_as_written(write):
    path, key = write(flats(heating={"set_point": 20})), "buildings.it.heating.set_point"
    cool, same = ies_cli.sweep(path, {key: [17, 20]}, extras=False).total_cost.values.ravel()
    assert same == approx(300_000) and cool < 0.85 * same
    plan = ies_cli.run(path, extras=False)
    assert float(ies_cli.verify(plan, settings={key: 17}).total_cost) == approx(cool)
    drawn = {"uncertainty.distributions": {key: {"uniform": [17, 17.001]}}}
    assert ies_cli.montecarlo(path, drawn, samples=2).total_cost.values == approx(cool, rel=1e-3)
    assert float(ies_cli.run(path, {key: 17}, extras=False).total_cost) == approx(300_000)
    scaled = ies_cli.sweep(path, {key: [17, 20]}, {"buildings.it.calibrate": False}, extras=False)
    assert scaled.total_cost.values.ravel() == approx(300_000)


def test_a_known_u_value_stays_and_no_better_level_adds_heat():
    poor = {"wall": {"lifetime": 30, "levels": {"thin": {"u_value": 1.1, "cost": 1}}}}
    low = FLATS | {"annual_total": {"heat": 250_000}, "diversity": 0}
    year = YearReader().read(
        checked({"known": low | {"wall": {"u_value": 1.2}}, "typed": low}, envelopes={"all": poor})
    )
    assert saved(year, "known") > 5000 and saved(year, "typed") == 0
    (warning,) = (str(each) for each in year.warnings if "saves no heat" in each.message)
    assert "buildings.typed" in warning


@pytest.mark.parametrize("calibrate", [True, False])
def test_one_bill_pays_for_several_carriers(calibrate):
    keys = {"archetype": "doe_restaurant", "annual_total": {"electricity": 400_000, "gas": 500_000}}
    joined = {"billed_as": {"cooling": "electricity", "heat": "gas"}, "bill_efficiency": {"cooling": 3, "heat": 0.8}}
    year = YearReader().read(checked({"it": keys | joined | {"calibrate": calibrate}, "vague": keys}))
    kwh = {path[3]: year.calendar.annual_total(own.values) for path, own in year.base.items() if path[1] == "it"}
    assert (kwh["electricity"] + kwh["cooling"] / 3, kwh["gas"] + kwh["heat"] / 0.8) == approx((400_000, 500_000))
    assert [each.path[1::2] for each in year.warnings if "billed_as" in each.message] == [
        ("vague", "electricity"),
        ("vague", "gas"),
    ]


@pytest.mark.parametrize(
    ("keys", "site", "message"),
    [
        ({"ventilation": {"heat_recovery": 0.8}}, {}, "has no fresh air to work on"),
        ({"count": 2, "annual_total": {"heat": 850_000}}, {}, "check that it is kWh for one building"),
        ({"monthly_totals": {"heat": [50_000] * 6 + [0] * 6}}, {}, "check the months with 0"),
        (
            {"vacation": "15 jul - 31 aug"},
            {"weather": {"latitude": -38, "longitude": 15, "temperature": [15] * 12, "irradiation": [2] * 12}},
            "south of the equator",
        ),
    ],
)
def test_likely_slips_get_a_warning(keys, site, message):
    assert message in str(YearReader().read(checked({"it": FLATS | keys}, site=SITE | site)).warnings)
