import json
import sqlite3
import sys
import zipfile
from contextlib import closing

import numpy as np
import openpyxl
import pyogrio.raw
import pyproj
import pytest
import shapely
from parts import case, tariff
from pytest import approx

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.case.series.weather import DegreeHours
from ies_cli.profiles.weather import _degree_hours

# In EPSG:25832, on its central meridian, where a metre on the map is 1 / 0.9996 m on the ground.
CORNER = np.array([500_000, 5_500_000])
HOUSES = {"Müller": (100, 20), "Inn": (200, -30)}
DEMAND = {"heat": {"peak": "kw", "profile": {"daily": [1, 0.5, 0.5, 0]}}}
DRIVERS = {"geojson": "GeoJSON", "gpkg": "GPKG", "shp": "ESRI Shapefile"}


def save(path, shapes, crs="EPSG:25832", layer=None, **columns):
    move = pyproj.Transformer.from_crs("EPSG:25832", crs or "EPSG:25832", always_xy=True)
    shapes = shapely.transform(np.array(shapes), lambda xy: np.column_stack(move.transform(*(xy + CORNER).T)))
    data = [np.array(each, object if isinstance(each[0], str) else float) for each in columns.values()]
    options = {"driver": DRIVERS[path.suffix[1:]], "geometry_type": shapes[0].geom_type, "layer": layer}
    pyogrio.raw.write(path, shapely.to_wkb(shapes), data, list(columns), crs=crs, encoding="utf-8", **options)
    return {"file": path.name}


@pytest.fixture
def village(tmp_path):
    def village(kind="gpkg", crs="EPSG:25832", **buildings):
        houses = save(
            tmp_path / f"houses.{kind}", shapely.points(list(HOUSES.values())), crs, name=list(HOUSES), kw=[10, 5.5]
        )
        streets = save(tmp_path / f"streets.{kind}", [shapely.MultiLineString([[(0, 0), (300, 0)]])], crs)
        sites = save(tmp_path / f"sites.{kind}", [shapely.Point(0, -10)], crs)
        keys = {"carrier": "heat", "lifetime": 1, "pumping": False, "diameters": {"DN20": {"capex_per_metre": 1}}}
        return case(
            map={
                "buildings": houses | {"name": "name", "demand": DEMAND} | buildings,
                "streets": streets,
                "sites": sites,
            },
            pipes={"net": keys},
            tariffs={"plant": tariff("heat", 1, at="sites"), "own": tariff("heat", 9, at="buildings")},
        )

    return village


def is_the_village(inputs):
    assert inputs.consumer_node.values.tolist() == ["Inn", "Müller"]
    assert inputs.consumer_peak.values == approx([5.5, 10])
    assert sorted(inputs.pipe_length.values * 0.9996) == approx([20, 30, 100, 110], abs=0.02)
    return True


@pytest.mark.parametrize("kind", DRIVERS)
@pytest.mark.parametrize("crs", ["EPSG:25832", "EPSG:4326", "EPSG:3857", "EPSG:31467"])
def test_any_format_in_any_system_gives_the_lengths_on_the_ground(write, village, kind, crs):
    assert is_the_village(ies_cli.read_inputs(write(village(kind, crs))))


def test_a_zipped_shapefile(write, village, tmp_path):
    site = village("shp", file="all.zip", layer="houses")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in [*tmp_path.glob("houses.*"), *tmp_path.glob("sites.*")]:
            archive.write(file, f"export/{file.name}")
    assert is_the_village(ies_cli.read_inputs(write(site)))


def test_buildings_from_a_table_as_excel_saves_it(write, village, tmp_path):
    text = "Häuser 2024;;;\n\nname;x;y;kw [W]\nMüller;500100,0;5500020,0;10000\nInn;500200,0;5499970,0;5500\n;;;\n"
    (tmp_path / "houses.csv").write_text(text, encoding="cp1252")
    assert is_the_village(ies_cli.read_inputs(write(table(village, "houses.csv"))))


def table(village, file):
    site = village(file=file)
    site["map"]["buildings"]["crs"] = "EPSG:25832"
    return site


def test_buildings_from_a_workbook(write, village, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet("houses")
    for row in (["Name", "Easting", "Northing", "kW"], ["Müller", 500100, 5500020, 10], ["Inn", 500200, 5499970, 5.5]):
        sheet.append(row)
    book.save(tmp_path / "houses.xlsx")
    assert is_the_village(ies_cli.read_inputs(write(table(village, "houses.xlsx"))))


def test_a_shapefile_in_utf8_needs_no_cpg_file(write, village, tmp_path):
    site = write(village("shp"))
    (tmp_path / "houses.cpg").unlink()
    assert is_the_village(ies_cli.read_inputs(site))


def test_a_shapefile_that_ends_early_is_refused(faults, village, tmp_path):
    site, file = village("shp"), tmp_path / "houses.shp"
    file.write_bytes(file.read_bytes()[:-20])
    assert "houses.shp: is a shapefile that is shorter than its header says" in faults(site)[0]


def test_the_saved_edits_of_an_open_geopackage_count(write, village, tmp_path):
    site = write(village())
    with closing(sqlite3.connect(tmp_path / "houses.gpkg")) as gis:
        gis.execute("PRAGMA journal_mode = WAL")
        gis.execute("DELETE FROM houses WHERE name = 'Inn'")
        gis.commit()
        assert ies_cli.read_inputs(site).consumer_node.values.tolist() == ["Müller"]


@pytest.mark.filterwarnings("ignore:Normalized")
def test_a_unit_that_a_shapefile_cut_off_has_to_be_given(write, faults, tmp_path):
    columns = {"heat [MWh/a]": [0.54], "area [sq ft]": [1000]}
    layer = save(tmp_path / "houses.shp", [shapely.Point(0, 0)], **columns)

    def site(**keys):
        demand = {"heat": {"profile": DEMAND["heat"]["profile"], "annual_total": "heat"} | keys}
        return case(map={"buildings": layer | {"demand": demand}}, tariffs={"own": tariff("heat", 1)})

    assert "heat [MWh/ is cut off where its unit may stand; give its unit with annual_unit" in faults(site())[0]
    assert ies_cli.read_inputs(write(site(annual_unit="MWh"))).demand.values.ravel() == approx([45, 22.5, 22.5, 0])
    layer["columns"] = {"floor_area": "area"}
    assert "area [sq f is cut off" in faults(site(annual_unit="MWh"))[0]


def test_a_position_in_the_case_is_in_the_system_of_the_map(write, village):
    site = village() | {"positions": {"mill": {"x": 500_000, "y": 5_499_990}}}
    del site["map"]["sites"]
    site["pipes"]["net"]["plants"] = site["tariffs"]["plant"]["at"] = "mill"
    assert is_the_village(ies_cli.read_inputs(write(site)))


def test_the_network_comes_back_in_longitude_and_latitude(ies, write, village, tmp_path):
    assert ies("run", write(village()), "--out", "out", "--no-report").code == 0
    meta, _, shapes, _ = pyogrio.raw.read(tmp_path / "out/network.geojson")
    start = shapely.get_coordinates(shapely.from_wkb(shapes[0]))[0]
    back = pyproj.Transformer.from_crs(meta["crs"], "EPSG:25832", always_xy=True).transform(*start)
    assert back - CORNER == approx([0, -10], abs=0.01)


def test_columns_give_the_keys_of_a_building(write, tmp_path):
    outlines = [shapely.box(0, 0, 10, 20), shapely.box(50, 0, 60, 10), shapely.box(90, 0, 95, 5)]
    columns = {
        "kind": ["Wohnhaus", "Office", "shed"],
        "floors": [3, 2, 1],
        "u": [0.5, np.nan, 2],
        "area": [np.nan, 1000, 1],
    }
    layer = save(tmp_path / "houses.gpkg", outlines, **columns)
    layer |= {
        "columns": {"use": "kind", "storeys": "floors", "wall.u_value": "u", "floor_area": "area"},
        "values": {"use": {"wohnhaus": "residential"}},
        "rows": {"kind": ["wohnhaus", "office"]},
        "each": {"cooling": False, "wall": {"u_value": 1.2}},
    }
    site = {"map": {"buildings": layer}, "buildings": {"building 2": {"floor_area": 300}}}
    (_, first), (_, second) = sorted(check_case(read_source(write(site))).case.buildings.items())
    assert (first.use, first.floor_area, first.wall.u_value, first.cooling) == (
        "residential",
        approx(600.5, abs=0.2),
        0.5,
        False,
    )
    assert (second.use, second.floor_area, second.wall.u_value, second.node) == ("office", 300, 1.2, "building 2")


@pytest.mark.parametrize(
    ("keys", "kw"),
    [
        ({"annual_total": "energy"}, [45, 22.5, 22.5, 0]),
        ({"peak": "peak", "annual_total": "energy"}, [60, 15, 15, 0]),
        ({"peak": "peak", "full_load_hours": "hours"}, [60, 15, 15, 0]),
        ({"annual_total": "energy", "full_load_hours": "hours"}, [60, 15, 15, 0]),
        ({"peak": "peak", "peak_unit": "W"}, [0.06, 0.03, 0.03, 0]),
    ],
)
def test_a_profile_is_scaled_to_each_building(write, tmp_path, keys, kw):
    (tmp_path / "houses.csv").write_text("peak,energy (MWh/a),hours\n60,0.54,9\n")
    demand = {"heat": {"profile": DEMAND["heat"]["profile"]} | keys}
    site = case(map={"buildings": {"file": "houses.csv", "demand": demand}}, tariffs={"own": tariff("heat", 1)})
    assert ies_cli.read_inputs(write(site)).demand.values.ravel() == approx(kw)


def test_degree_hours_follow_the_cold():
    shape = _degree_hours(DegreeHours(constant_share=0.2, inertia_hours=1), np.array([-5.0, 5, 15, 25]))
    assert shape / shape.sum() == approx([0.05 + 0.8 * 2 / 3, 0.05 + 0.8 / 3, 0.05, 0.05])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"name": "nmae"}, "houses.gpkg: has no column nmae; did you mean name?"),
        ({"layer": "homes"}, "has no layer homes; did you mean houses?"),
        ({"file": "streets.dbf"}, "not found"),
        ({"demand": {}}, "gives no building a demand"),
        ({"demand": {"heat": DEMAND["heat"] | {"peak": "name"}}}, "feature 1: 'Müller' in name is not a number"),
        ({"demand": {"heat": DEMAND["heat"] | {"annual_total": "kw", "annual_unit": "kWh"}}}, "1 full-load hours"),
        ({"each": {"conect": True}}, "Müller: conect: unknown key; did you mean connect? (likewise Inn)"),
        ({"columns": {"connect": "name"}}, "must be true or false"),
        ({"rows": {"name": "Mueller"}}, "did you mean Müller?"),
        ({"fiel": "x"}, "unknown key"),
    ],
)
def test_a_fault_is_said_once(faults, village, keys, message):
    (found, *others) = faults(village(**keys))
    assert message in found and len(others) <= ("columns" in keys)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"type": "FeatureCollection", "features": [', "is not valid JSON"),
        ('{"features": [{"geometry": {"type": "Point"}}]}', "feature 1 has a geometry"),
        (
            json.dumps({"features": [{"geometry": {"type": "LineString", "coordinates": [[5e5, 5e6], [6e5, 5e6]]}}]}),
            "name its system",
        ),
        (json.dumps({"features": [{"geometry": {"type": "Point", "coordinates": [9, 50]}}]}), "has no lines"),
        ("<OGRVRTDataSource></OGRVRTDataSource>", "is XML"),
        ("a,b\n1,2\n", "is a table"),
        ("SQLite format 3\0" + 52 * "\0" + "GPKG", "cannot be read"),
    ],
)
def test_a_bad_file_of_streets(faults, village, tmp_path, content, message):
    site = village()
    (tmp_path / "streets.gpkg").write_text(content)
    (found,) = faults(site)
    assert message in found and "map.streets: streets.gpkg" in found


def test_a_shapefile_without_its_system(faults, write, village, tmp_path):
    site = village("shp")
    (tmp_path / "houses.prj").unlink()
    assert "names no coordinate system" in faults(site)[0]
    site["map"]["buildings"]["crs"] = "EPSG:25832"
    assert is_the_village(ies_cli.read_inputs(write(site)))


def test_without_the_extra(faults, village, monkeypatch):
    site = village()
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert 'pip install ".[maps]"' in faults(site)[0]


def test_a_site_and_a_building_of_one_name(faults, village, tmp_path):
    site = village()
    site["map"]["sites"] = save(tmp_path / "inn.gpkg", [shapely.Point(0, -10)], name=["Inn"]) | {"name": "name"}
    assert "Inn is also the name of a building elsewhere" in faults(site)[0]


def listed(**keys):
    heat = {"peak": "kw", "annual_total": "kwh", "profile": DEMAND["heat"]["profile"]}
    return case(
        map={"buildings": {"name": "name", "demand": {"heat": heat}} | keys}, tariffs={"own": tariff("heat", 1)}
    )


def test_zeros_blanks_and_totals_in_a_list(ies, write, tmp_path):
    (tmp_path / "list.csv").write_text("name,kw,kwh\n# 12 Main St,0,120\n# a remark\nShed,,\nTotal,0,120\n")
    path = write(listed(file="list.csv"))
    assert ies_cli.read_inputs(path).demand.values.ravel() == approx([10, 5, 5, 0])
    said = ies("validate", path).err
    assert "only one of two figures for the heat of # 12 Main St" in said
    assert "no figure for the heat of Shed" in said
    assert "a total in line 5" in said


def test_thousands_as_text_in_a_workbook(write, tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "kw", "kwh"], ["a", None, "1.200"]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert ies_cli.read_inputs(write(listed(file="list.xlsx", decimal=","))).demand.max() == approx(100)


@pytest.mark.parametrize(
    ("header", "area"), [("area [sq. ft.]", 92.9), ("area_sqft", 92.9), ("area (gross)", 1000), ("area [acres]", None)]
)
def test_the_unit_of_an_area(write, tmp_path, header, area):
    (tmp_path / "list.csv").write_text(f"name,{header}\nhall,1000\n")
    keys = {"file": "list.csv", "columns": {"floor_area": header}, "each": {"use": "office"}}
    checked = check_case(read_source(write({"map": {"buildings": keys}})))
    assert [each.floor_area for each in checked.case.buildings.values()] == ([approx(area, abs=0.01)] if area else [])


def test_names_are_tidied_and_a_guessed_code_page_is_said(ies, write, tmp_path):
    (tmp_path / "list.csv").write_text("name,kw,kwh\nMühle\xa0 1,10,120\n", encoding="cp1252")
    done = ies("validate", write(listed(file="list.csv")))
    assert "buildings.Mühle 1.demand.heat" in done.out
    assert "list.csv was read as cp1252" in done.err
