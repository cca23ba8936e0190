"""Sums and differences of series, and profiles that are scaled to monthly bills."""

import numpy as np
import pandas as pd
import pytest
from parts import case, grid, tariff
from pytest import approx

import ies_cli

YEAR = {"typical_days": "all", "step_hours": 6}
STEPS = pd.date_range("2022-01-01", periods=1460, freq="6h")
BILLS = [900, 800, 700, 500, 300, 200, 100, 200, 300, 500, 700, 900]
CLIMATE = {"latitude": 48, "longitude": 11, "irradiation": [1, 2, 3, 4, 5, 5, 5, 4, 3, 2, 1, 1]}
CLIMATE["temperature"] = [0, 1, 5, 9, 16, 24, 26, 25, 16, 9, 4, 1]


@pytest.fixture(autouse=True)
def meters(tmp_path):
    rows = (f"{at},{10 + at.hour},{4 * (at.hour == 12)},100" for at in STEPS)
    (tmp_path / "meters.csv").write_text("\n".join(["time,main (kW),chiller (kW),spot (EUR/MWh)", *rows]))


def column(name, **keys):
    return {"file": "meters.csv", "column": name, **keys}


def by_month(kw):
    return (kw.sum(set(kw.dims) - {"day"}) * 6).to_series().groupby(lambda day: day[:7]).sum().tolist()


def test_a_meter_less_its_chiller_at_a_spot_price_plus_a_fee(write):
    demand, price = (
        {"sum": column("main"), "minus": column("chiller")},
        {"sum": [column("spot"), "5 ct/kWh"], "scale": 1.2},
    )
    inputs = ies_cli.read_inputs(write(case({"electricity": demand}, tariffs=grid(price), time=YEAR)))
    assert inputs.demand.values.ravel() == approx([10, 16, 18, 28])
    assert (inputs.tariff_price.values, inputs.day.values[0]) == (approx(0.18), "2022-01-01")


def test_a_difference_below_zero_is_refused_or_raised(write, faults):
    site = case({"electricity": {"sum": 1, "minus": column("chiller")}}, tariffs=grid(), time=YEAR)
    assert "falls below 0 in 2,190 h a year, to -3" in faults(site)[0]
    site["buildings"]["house"]["demand"]["electricity"]["at_least"] = 0
    assert ies_cli.read_inputs(write(site)).demand.values.ravel() == approx([1, 1, 0, 1])


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ({"sum": [{"sum": [1]}]}, "a sum cannot stand within a sum"),
        ({"minus": [1]}, "minus needs a sum"),
        ({"sum": [1, {"file": "none.csv"}]}, "none.csv: not found"),
        ({"sum": [column("main", colum=1)]}, "did you mean column?"),
        (column("main", monthly_totals=BILLS[1:]), "needs a list of 12 values"),
        (column("main", monthly_totals=BILLS, annual_total=1), "not both"),
    ],
)
def test_what_is_refused(faults, demand, message):
    assert message in faults(case({"electricity": demand}, tariffs=grid(), time=YEAR))[0]


@pytest.mark.parametrize("profile", [column("main"), {"sum": {"daily": [10, 16, 22, 28]}}])
def test_twelve_bills_scale_a_profile(write, profile):
    demand = profile | {"monthly_totals": ["0.9 MWh", *BILLS[1:]]}
    kw = ies_cli.read_inputs(write(case({"electricity": demand}, tariffs=grid(), time=YEAR))).demand
    assert by_month(kw) == approx(BILLS)
    assert kw.values.ravel()[:4] / kw.values.ravel()[0] == approx([1, 1.6, 2.2, 2.8])


def test_twelve_bills_alone_make_a_flat_load_for_typical_days(write):
    site = case({"electricity": {"sum": 1, "monthly_totals": BILLS}}, tariffs=grid(), time=YEAR | {"typical_days": 4})
    assert float(ies_cli.run(write(site), extras=False).total_cost) == approx(sum(BILLS))


def test_twelve_bills_scale_a_described_building(write, ies):
    house = {"use": "residential", "floor_area": 100, "count": 2, "cooling": False, "hot_water": False}
    site = case(buildings={"house": house | {"monthly_totals": {"heat": BILLS}}}, time=YEAR, site={"weather": CLIMATE})
    path = write(site | {"tariffs": grid() | {"heat": tariff("heat", 1)}})
    heat = ies_cli.read_inputs(path).demand.sel(carrier="heat")
    assert by_month(heat) == approx([2 * each for each in BILLS])
    # The model has no heating in July, and the bill of that month must not make a peak.
    assert np.unique(heat.sel(day=slice("2023-07-01", "2023-07-31"))) == approx(200 / 744)
    assert "so monthly_totals is spread evenly there" in ies("validate", path).err
