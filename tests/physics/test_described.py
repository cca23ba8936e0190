"""Described buildings from the case file to the inputs of the model, and `ies demand`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from parts import tariff
from pytest import approx

from ies_cli.case.loading.source import Source, check_case
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.schema import Building
from ies_cli.components.building.uses import USES
from ies_cli.inputs.prepare import prepare
from ies_cli.profiles.buildings import stock
from ies_cli.profiles.year import YearReader
from ies_cli.studies.demand import scheme_table

CLIMATE = {"latitude": 31, "longitude": 121, "temperature": [4, 6, 10, 16, 21, 25, 29, 28, 24, 19, 13, 7]}
SITE = {"timezone": "Asia/Shanghai", "weather": CLIMATE | {"irradiation": [3] * 12}}
FLATS = {"use": "residential", "floor_area": 3000}
SHOP = {"use": "retail", "floor_area": 2000}
UPGRADES = {
    "wall": {
        "lifetime": 30,
        "replacement": {"year": 15, "share": 0.2},
        "levels": {"new": {"u_value": 0.2, "cost": 30}},
    },
    "window": {"lifetime": 30, "levels": {"dark": {"u_value": 2.9, "shgc": 0.2, "cost": 50}}},
}
CASE = {
    "site": SITE,
    "time": {"typical_days": 5},
    "buildings": {"flats": FLATS, "shop": SHOP},
    "envelopes": {"all": UPGRADES | {"choice": "together"}},
    "tariffs": {carrier: tariff(carrier, 0.1) for carrier in ("electricity", "heat", "cooling")},
}


@pytest.fixture(scope="module")
def prepared():
    reader = YearReader()
    return lambda settings=None: prepare(check_case(Source(Path("x"), CASE).with_settings(settings or {})), reader)


def annual(inputs, name):
    return (inputs[name] * inputs.day_weight).sum(["day", "hour"]) * inputs.step_hours


def test_a_box_follows_from_floor_area_and_storeys():
    box = {"use": "office", "floor_area": 800, "storeys": 4, "storey_height": 3, "window": {"share": 0.25}}
    shape = geometry_of(Building.model_validate(box))  # 20 m by 10 m, and 12 m high
    assert (shape.walls, shape.windows, shape.roof) == (approx((180, 90) * 2), approx((60, 30) * 2), 200)
    assert geometry_of(Building.model_validate(box | {"wall": {"area": 300}})).area("window") == approx(100)
    assert geometry_of(Building.model_validate(box | {"window": {"area": 20}})).area("wall") == approx(700)
    assert Building.model_validate(box | {"count": 3}).total_roof_area == 600
    assert Building.model_validate(box | {"count": 3, "roof_area": 0}).total_roof_area == 0
    assert Building.model_validate({"demand": {"heat": 1}}).total_roof_area is None


@pytest.mark.parametrize("time", [{"typical_days": 1}, {"typical_days": 8, "step_hours": 3}, {"typical_days": "all"}])
def test_each_scheme_keeps_its_annual_saving_and_leaves_no_negative_demand(prepared, time):
    found = prepared({"time": time})
    inputs, schemes = found.inputs, scheme_table(found.checked.case, found.year)
    for carrier in ("heat", "cooling"):
        left = schemes[f"{carrier}.kwh_a_year"].to_numpy()
        assert annual(inputs, "option_saving").sel(carrier=carrier).values == approx(left[0] - left[1:], rel=1e-4)
    assert (inputs.demand.sum("building") - inputs.option_saving).min() > -1e-9


def test_a_scheme_saves_what_the_upgraded_building_would(prepared):
    before = prepared()
    saved = annual(before.inputs, "option_saving")
    dark, wall, both = saved.sel(carrier="heat").values
    assert dark < 0 < wall and both != approx(dark + wall, rel=1e-3)
    upgraded = {"buildings.*.wall.u_value": 0.2, "buildings.*.window": {"u_value": 2.9, "shgc": 0.2}, "envelopes": None}
    difference = annual(before.inputs, "demand") - annual(prepared(upgraded).inputs, "demand")
    assert saved.isel(option=-1).values == approx(difference.sum("building").values, rel=1e-4, abs=1e-3)


def test_envelopes_do_not_move_the_typical_days(prepared):
    assert prepared({"envelopes": None}).days.names == prepared().days.names


def test_a_study_simulates_once(prepared, monkeypatch):
    costs = prepared().inputs.option_annual_cost.values
    monkeypatch.delattr(stock, "simulate")
    found = prepared({"carbon_tax": 50, "buildings.*.count": 2, "envelopes.all.wall.replacement.share": 0})
    factors = found.inputs.option_annual_cost.values / costs
    assert factors[:2] == approx([2, 2 / (1 + 0.2 / 1.06**15)])


def test_savings_follow_a_bill_a_meter_and_a_scenario(prepared):
    def heat(**settings):
        each = {"envelopes.all.choice": "each", "buildings.shop": None}
        inputs = prepared(each | {key.replace("__", "."): value for key, value in settings.items()}).inputs
        demand, saved = (annual(inputs, name).sel(carrier="heat") for name in ("demand", "option_saving"))
        return demand.squeeze("building"), saved / demand.squeeze("building"), inputs

    base, shares, _ = heat()
    billed, billed_shares, _ = heat(buildings__flats__annual_total__heat=200_000, buildings__flats__count=2)
    assert billed == approx(400_000) and billed_shares.values == approx(shares.values, rel=1e-4)
    metered, metered_shares, inputs = heat(buildings__flats__demand__heat=10)
    assert metered == approx(87_600) and metered_shares.values == approx(shares.values, rel=1e-4)
    assert inputs.demand.sel(carrier="cooling").max() > 0

    path = "buildings.*.demand.heat"
    futures = {"cold": {"probability": 0.5, "scale": {path: 1.5}}, "flat": {"probability": 0.5, "set": {path: 10}}}
    demand, varied, inputs = heat(uncertainty__scenarios=futures)
    assert demand.values == approx([1.5 * base.item(), 87_600])
    assert varied.sel(scenario="cold").values == approx(shares.values, rel=1e-4)
    assert (inputs.demand - inputs.option_saving).min() > -1e-9


def test_demand_needs_only_a_use_an_area_and_weather(ies, write, tmp_path):
    buildings = {use: {"use": use, "floor_area": 3000} for use in USES}
    done = ies("demand", write({"site": SITE, "buildings": buildings}), "--out", "out", "--json")
    assert done.code == 0 and "synthetic" in done.err
    totals = pd.DataFrame(json.loads(done.out)["annual"]).groupby(["building", "carrier"]).kwh_a_year.sum()
    assert len(totals) == 21 and np.all((totals / 3000).between(5, 300))

    metered = {"demand": {"heat": {"file": "out/demand.csv", "column": "hotel.heat [kW]"}}}
    again = ies("demand", write({"buildings": {"hotel": metered}}), "--json")
    assert json.loads(again.out)["annual"][0]["kwh_a_year"] == approx(totals["hotel", "heat"])


def test_a_plan_names_the_levels(ies, write):
    done = ies("run", write(CASE), "--set", "envelopes.all.fix={wall: new, window: none}", "--json")
    assert json.loads(done.out)["retrofit"] == {"all": {"envelope": "wall new, window none"}}
