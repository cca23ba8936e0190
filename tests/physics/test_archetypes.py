"""Archetypes: their figures and sources, how they join a case's own keys, and how near they come to their models."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from features import CLIMATE
from parts import tariff
from physics.reference_buildings import compared, correlation
from pytest import approx

from ies_cli.case.catalogue.archetypes import archetypes
from ies_cli.case.loading.source import Source
from ies_cli.components.building.geometry import geometry_of
from ies_cli.components.building.schema import Building
from ies_cli.physics.climate import climate_zone
from ies_cli.profiles.buildings.diversity import shifts_of
from ies_cli.profiles.year import YearReader
from ies_cli.studies.demand import demand_side

SITE = {"timezone": "Europe/Berlin", "weather": CLIMATE}
FLATS = {"archetype": "tabula_multi_family", "region": "DE", "built": 1965}
HOTEL = {"archetype": "doe_large_hotel", "region": "4A"}
# The monthly means of the TMY3 year of Baltimore, and of TABULA's climate for Germany.
BALTIMORE = {
    "latitude": 39.2,
    "longitude": -76.7,
    "temperature": [-0.5, 2.2, 8.0, 13.2, 18.3, 22.9, 25.3, 24.3, 20.4, 12.7, 8.9, 2.1],
    "irradiation": [2.02, 2.75, 3.88, 5.09, 5.63, 6.46, 5.98, 5.26, 4.3, 3.45, 2.22, 1.83],
    "daily_range": 10,
    "humidity": 0.65,
}
POTSDAM = {
    "latitude": 52.4,
    "longitude": 13.1,
    "temperature": [1.0, 1.9, 4.7, 9.2, 14.1, 16.7, 19.0, 18.6, 14.3, 9.5, 4.1, 0.9],
    "irradiation": [0.7, 1.06, 2.33, 4.54, 5.3, 5.78, 5.04, 4.32, 3.05, 1.85, 0.74, 0.41],
}


def checked(buildings, settings=None, **sections):
    source = Source(Path("case.yaml"), {"site": SITE, "buildings": buildings} | sections)
    return demand_side(source.with_settings(settings or {}))


def building(keys, **sections):
    found = checked({"it": keys}, **sections)
    assert found.faults == []
    return found.case.buildings["it"]


@pytest.mark.parametrize("name", archetypes())
def test_every_class_is_sound_and_every_figure_sourced(name):
    archetype = archetypes()[name]
    keys = [
        {"archetype": name, "region": each.region, "built": max(each.first_year, 1500)} for each in archetype.classes
    ]
    assert checked({str(number): each for number, each in enumerate(keys)}).faults == []
    figures = archetype.figures(archetype.classes[0]).values()
    assert all(each.note and bool(each.year) != (each.source == "assumed") for each in figures)


def test_the_year_and_the_region_pick_the_class():
    old, new = (building(FLATS | {"built": year}) for year in (1968, 1969))
    assert (old.wall.u_value, old.floor_area, old.use, old.cooling) == (1.2, 3129, "residential", False)
    assert new.wall.u_value == 1.02 and building(FLATS | {"region": "fr"}).region == "FR"
    assert (building(HOTEL).built, building(HOTEL).roof.u_value) == (1990, 0.33)


def test_the_weather_picks_the_climate_zone():
    assert building({"archetype": "doe_small_office"}, site={"weather": BALTIMORE}).region == "4A"
    zones = {27: "1A", 21: "2A", 17.5: "3A", 14: "3C", 11: "4A", 8: "5A", 5: "6A", 1: "7", -5: "8"}
    assert {mean: climate_zone(np.full(8760, mean)) for mean in zones} == zones


def test_areas_grow_with_the_floor_and_the_roof_shrinks_with_the_storeys():
    own, twice, tall = (geometry_of(building(FLATS | keys)) for keys in ({}, {"floor_area": 2 * 3129}, {"storeys": 8}))
    assert (own.area("wall"), own.area("window"), own.roof) == approx((2041, 507, 971), rel=0.01)
    assert (twice.area("wall"), twice.roof) == approx((2 * own.area("wall"), 2 * own.roof))
    assert (tall.area("wall"), tall.roof, tall.floor) == approx((own.area("wall"), own.roof / 2, own.floor / 2))


def test_own_keys_win_and_reach_into_the_zones():
    keys = {"heating": {"set_point": 19}, "air_system": {"fan_power": 0.5}, "loads": {"cooking": {"carrier": "steam"}}}
    hotel = building(HOTEL | keys | {"wall": {"layers": [{"thickness": 0.083, "conductivity": 0.1}]}})
    kitchen = hotel.zones["kitchen"]
    assert (hotel.heating.setback, kitchen.heating.set_point, kitchen.heating.setback) == (19, 17, 14)
    assert (kitchen.air_system.fan_power, kitchen.air_system.supply_temperature) == (0.5, 13)
    assert (hotel.end_uses["cooking"], hotel.loads["cooking"].indoors, hotel.wall.u_value) == ("steam", 0.2, approx(1))
    bare = building(HOTEL | {"air_system": False, "cooling": False, "without": ["loads.cooking", "loads.laundry"]})
    assert set(bare.end_uses.values()) == {"electricity", "heat"} and "fans" not in bare.end_uses
    assert building(HOTEL | {"without": "zones"}).zones == {}


def test_settings_and_the_sites_holidays_reach_an_archetype():
    found = checked({"it": HOTEL}, {"buildings.*.window.u_value": 1}, time={"holidays": ["12-25"]}).case.buildings["it"]
    assert (found.window.u_value, found.window.shgc, found.holidays) == (1, 0.355, True)


def test_the_record_of_a_building_reads_back_the_same():
    record = building(HOTEL | {"storeys": 3, "heating": {"set_point": 20}}).model_dump(
        exclude_none=True, warnings=False
    )
    assert building(record).model_dump(exclude_none=True, warnings=False) == record


def test_a_map_gives_each_building_its_archetype_and_year(write, tmp_path):
    (tmp_path / "houses.csv").write_text("name,x,y,kind,year\na,0,0,house,1930\nb,50,0,flats,1990\n")
    keys = {"file": "houses.csv", "crs": "local", "name": "name", "columns": {"archetype": "kind", "built": "year"}}
    keys |= {"values": {"archetype": {"house": "tabula_single_family", "flats": "tabula_multi_family"}}}
    data = {"site": SITE, "map": {"buildings": keys | {"each": {"region": "DE"}}}}
    found = demand_side(Source(write(data), data))
    assert found.faults == [] and [each.built for each in found.case.buildings.values()] == [1930, 1990]
    assert "the archetype's own area is taken" in str(found.doubts)
    assert found.case.buildings["a"].wall.u_value > 2 * found.case.buildings["b"].wall.u_value


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"archetype": "doe_large_hotle"},
            "archetype: unknown archetype 'doe_large_hotle'; did you mean doe_large_hotel?",
        ),
        ({"archetype": ["a"]}, "archetype: must be one name"),
        (FLATS | {"region": "XY"}, "region: tabula_multi_family has no XY, only AT, BE"),
        ({"archetype": "tabula_terraced", "built": 1950}, "region: is missing; tabula_terraced needs one of AT"),
        ({"archetype": "german_school"}, "built: is missing; german_school needs the year"),
        (FLATS | {"built": 65}, "built: must be a year, such as 1965, not 65"),
        (FLATS | {"built": "1960s"}, "built: must be a year"),
        (FLATS | {"without": "loads.cooking"}, "without: tabula_multi_family has no loads.cooking"),
        ({"use": "office", "floor_area": 900, "cooling": False, "built": 1970}, "built: needs an archetype"),
        (FLATS | {"heating": {"setback": 25}}, "heating.setback: must be at most the set point"),
        (FLATS | {"loads": {"oven": {"power": 1, "carrier": "gas"}}}, "or give loads.oven another carrier"),
        (FLATS | {"loads": {"fans": {"power": 1}}}, "loads.fans: this name is taken"),
        (FLATS | {"zones": {"a": {"share": 0.5}}}, "zones: their `share`s of the floor area add up to 0.5, not 1"),
        (FLATS | {"zones": {"a": {"share": 1, "shares": {"wall": 0.5}}}}, "their shares of wall add up to 0.5"),
        (FLATS | {"zones": {"a": {"share": 1, "shares": {"walls": 1}}}}, "did you mean wall?"),
        (FLATS | {"zones": {"a": {"share": 1, "adjoins": {"a": 1}}}}, "adjoins.a: is no other zone"),
        (FLATS | {"air_system": {"fan_power": 1}}, "air_system: has no air to move; give ventilation.supply_air"),
        (FLATS | {"wall": {"layers": [{"thickness": 200, "conductivity": 1}]}}, "thickness: must be at most 1.5"),
        (FLATS | {"holidays": ["31 feb"]}, "holidays: 31 feb is not a date"),
        (FLATS | {"calibrate": ["u_value"]}, "must be 'u_values'"),
        (FLATS | {"annual_total": {"gas": 1}}, "for a fuel, add billed_as: {heat: gas}"),
        (FLATS | {"annual_total": {"gas": 1}, "billed_as": {"heat": "gas"}}, "needs bill_efficiency.heat"),
        (FLATS | {"billed_as": {"heat": "gas"}}, "there is no annual_total or monthly_totals of gas"),
        (FLATS | {"bill_efficiency": {"heat": 0.9}}, "there is no annual_total or monthly_totals for heat"),
    ],
)
def test_one_slip_is_one_fault(faults, keys, message):
    tariffs = {carrier: tariff(carrier, 1) for carrier in ("electricity", "heat")}
    found = faults({"buildings": {"it": keys}, "tariffs": tariffs})
    (fault,) = [each for each in found if "add site" not in each]
    assert "buildings.it." in fault and message in fault


def test_alike_buildings_spread_their_hours_and_keep_their_energy():
    def shifts(**counts):
        alike = {"use": "office", "floor_area": 1, "diversity": 1}
        return shifts_of({name: Building(**alike, count=count) for name, count in counts.items()})

    assert shifts(a=1) == {"a": {0: 1}} and shifts(a=2) == {"a": {-1: 0.5, 1: 0.5}}
    assert shifts(a=1, b=1, c=1) == {"a": {-1: 1}, "b": {0: 1}, "c": {1: 1}}
    street = {"it": FLATS | {"count": 40}, "unison": FLATS | {"count": 40, "diversity": 0}}
    found = YearReader().read(checked(street)).end_uses
    for end_use, lower in (("appliances", 0.75), ("hot_water", 0.95), ("heating", 1)):
        assert found["it"][end_use].sum() == approx(found["unison"][end_use].sum(), rel=0.01)
        assert found["it"][end_use].max() < lower * found["unison"][end_use].max()


def test_german_dwellings_need_the_heat_that_tabula_works_out():
    tabula = {
        ("single_family", 1930): 219,
        ("single_family", 1965): 265,
        ("single_family", 1990): 152,
        ("single_family", 2005): 70,
        ("terraced", 1930): 156,
        ("terraced", 1965): 107,
        ("terraced", 1990): 95,
        ("terraced", 2005): 62,
        ("multi_family", 1930): 218,
        ("multi_family", 1965): 140,
        ("multi_family", 1990): 128,
        ("multi_family", 2005): 50,
        ("apartment_block", 1930): 167,
        ("apartment_block", 1965): 143,
    }
    # TABULA's need leaves out the heat that hot water pipes give off.
    keys = {"region": "DE", "hot_water": False, "diversity": 0}
    buildings = {f"{name} {year}": {"archetype": f"tabula_{name}", "built": year} | keys for name, year in tabula}
    found = checked(buildings, site={"weather": POTSDAM, "timezone": "Europe/Berlin"})
    year = YearReader().read(found)
    ours = [year.end_uses[name]["heating"].sum() / found.case.buildings[name].floor_area for name in buildings]
    assert ours == approx(list(tabula.values()), rel=0.15)


def test_the_reference_buildings_agree_in_every_large_end_use(shared):
    """On a year drawn from Baltimore's monthly means, since its file is not among the public data."""
    for name, end_uses in compared(BALTIMORE, shared / "data/reference-buildings").items():
        whole = sum(theirs.sum() for _, theirs in end_uses.values())
        for end_use, (ours, theirs) in end_uses.items():
            if theirs.sum() > 0.09 * whole:
                assert ours.sum() == approx(theirs.sum(), rel=0.25), (name, end_use)
                # The hotel's heating is nearly flat over the day, and ours starts earlier after the night.
                least = 0.4 if (name, end_use) == ("doe_large_hotel", "heating") else 0.8
                assert correlation(ours.mean(axis=0), theirs.mean(axis=0)) > least, (name, end_use)


def test_each_archetype_gives_a_demand_of_its_kind(ies, write):
    buildings = {name: {"archetype": name, "built": 1985} for name in archetypes()}
    buildings = {name: keys | ({"region": "DE"} if "doe" not in name else {}) for name, keys in buildings.items()}
    annual = pd.DataFrame(
        json.loads(ies("demand", write({"site": SITE, "buildings": buildings}), "--json").out)["annual"]
    )
    per_m2 = annual.groupby(["building", "carrier"]).kwh_per_m2.sum().unstack()
    assert per_m2.electricity.between(15, 1000).all() and per_m2.heat.between(20, 600).all()
    assert per_m2.electricity.idxmax() == "doe_fast_food" and (annual.kwh_a_year >= 0).all()


def test_the_command_lists_and_shows(ies):
    assert all(name in ies("catalogue", "--archetypes").out for name in archetypes())
    shown = ies("catalogue", "tabula_terraced", "--region", "GB", "--built", "1930").out
    assert all(text in shown for text in ("built 1919 to 1944", "GB.ENG.TH.02", "wall.u_value", "TABULA", "assumed:"))
    figures = json.loads(ies("catalogue", "doe_large_hotel", "--json").out)["figures"]
    assert figures["loads.cooking.carrier"]["value"] == "gas" and "DOE" in figures["loads.cooking.carrier"]["source"]
    assert ies("catalogue", "german_school", "--region", "FR").code == ies("catalogue", "--built", "1990").code == 2
