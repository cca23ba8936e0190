from pathlib import Path

import pytest
from parts import boiler, case, gas, grid, store

import ies_cli
from ies_cli.case.loading.reference import json_schema, key_reference
from ies_cli.case.loading.yaml_reader import read_yaml

ROOT = Path(__file__).parents[2]


def test_yaml_is_read_as_version_1_2():
    data = read_yaml("{a: 1e6, no: no, b: 8:00, c: 010, d: '5', 2030: 2023-01-01, e: True}", "").data
    assert data == {"a": 1e6, "no": "no", "b": "8:00", "c": 10, "d": "5", "2030": "2023-01-01", "e": True}


def test_a_merge_is_overridden_without_a_fault():
    document = read_yaml("a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}", "")
    assert (document.data["b"], document.faults) == ({"x": 1, "y": 3}, [])


def test_settings_reach_any_key(write):
    technologies = {"boiler": boiler(capacity=20, capex=1), "a.tank": store("heat", capex=1), "free": boiler()}
    settings = {
        "technologies.*.capex": 5,
        "technologies.boiler.capacity.max": 30,
        "technologies.a.tank.min_soc": 0.2,
        "tariffs.gas.price.daily.1": 7,
        "carbon_tax": None,
    }
    inputs = ies_cli.read_inputs(
        write(case({"heat": 1}, tariffs=gas([1] * 4), technologies=technologies, carbon_tax=9)), settings
    )
    assert inputs.asset_annual_capex.values.tolist() == [5, 5, 0]
    assert (inputs.asset_existing[1], inputs.asset_max[1], inputs.storage_min_soc, inputs.carbon_tax) == (
        20,
        30,
        0.2,
        0,
    )
    assert inputs.tariff_price.values.ravel().tolist() == [1, 7, 1, 1]


@pytest.mark.parametrize(
    ("window", "day", "expected"),
    [
        ({"hours": "3-12"}, "2023-01-01", [2, 3, 1, 1]),
        ({"hours": "21-6"}, "2023-01-01", [3, 1, 1, 2]),
        ({"hours": ["0:00-1:30", "18-24"]}, "2023-01-01", [1.5, 1, 1, 3]),
        ({"months": "11-2"}, "2023-02-28", [3] * 4),
        ({"months": "11-2"}, "2023-03-01", [1] * 4),
        ({"weekdays": "mon-fri"}, "2023-01-06", [3] * 4),
        ({"weekdays": "mon-fri"}, "2023-01-07", [1] * 4),
        ({"weekdays": [6, 7], "months": "jan"}, "2023-01-01", [3] * 4),
    ],
)
def test_time_of_use(write, window, day, expected):
    price = {"time_of_use": [window | {"value": 3}, {"value": 1}]}
    inputs = ies_cli.read_inputs(
        write(case({"electricity": 1}, tariffs=grid(price), time={"typical_days": "all", "step_hours": 6}))
    )
    assert inputs.tariff_price.broadcast_like(inputs.day_weight).sel(day=day).values.ravel().tolist() == expected


def test_rows_of_a_file_are_the_days_in_the_order_listed(write):
    write("kW\n" + "1\n" * 4 + "2\n" * 4, "load.csv")
    time = {"days": {"winter": 100, "summer": 265}, "step_hours": 6}
    inputs = ies_cli.read_inputs(write(case({"electricity": {"file": "load.csv"}}, tariffs=grid(), time=time)))
    assert inputs.demand.mean(["hour", "building", "carrier"]).to_series().to_dict() == {"winter": 1, "summer": 2}


@pytest.mark.parametrize(("file", "text"), [("schemas/case.schema.json", json_schema), ("docs/keys.md", key_reference)])
def test_generated_files_are_current(file, text):
    assert (ROOT / file).read_text(encoding="utf-8") == text(), "run `make schema`"
