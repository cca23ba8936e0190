import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")
WEEK = pd.date_range("2023-03-13", periods=7 * 96, freq="15min")
FILES = {
    "awkward header": (["a;it's: #1, [MW]", *["1;0,002"] * 8760], 2 * 8760),
    "number as header": (["time,007,x", *(f"{hour},3,1" for hour in HOURS)], 8760),
    "leap year": (["2"] * 8784, 2 * 8784),
    "gap": (["time,kW", *(f"{hour},2" for hour in HOURS.delete(50))], 2 * 8760),
    "a week in UTC": (["time,kWh", *(f"{stamp}Z,1" for stamp in WEEK)], 4 * 8760),
    "a row a day": (
        [",".join(["date", *(f"H{n}" for n in range(1, 25))]), *(f"{d:%F}" + ",5" * 24 for d in HOURS[::24])],
        5 * 8760,
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_the_line_works_when_pasted(ies, write, name):
    lines, kwh = FILES[name]
    write("\n".join(lines), "1 load, é.csv")
    [table] = json.loads(ies("inspect", "1 load, é.csv", "--json").out)["tables"]
    column = table["columns"][-1]
    case = ["buildings: {a: {demand: {heat: " + column["yaml"] + "}}}", "tariffs: {a: {carrier: heat, price: 1}}"]
    read = json.loads(ies("validate", write("\n".join(case + table["case_yaml"])), "--json").out)
    assert read["series"]["buildings.a.demand.heat"]["kwh_a_year"] == approx(kwh) == column["kwh_a_year"]


def test_what_is_shown(ies, write):
    write("\n".join(["time,Load (kWh),Air (°C)", *(f"{stamp},1,9" for stamp in WEEK.delete([5, 6]))]), "a.csv")
    shown = " ".join(ies("inspect", "a.csv").out.split())
    assert "13 Mar 2023 00:00 to 20 Mar 2023 00:00, a step of 15 min" in shown
    assert "Load (kWh) kWh 1 1 1 2 670 35,040" in shown
    assert "Air (°C): cannot be used" in shown
    assert "{file: a.csv, column: Load (kWh), fill: interpolate, weight: true}" in shown


def test_an_open_question_is_asked_and_can_be_answered(ies, write):
    write("\n".join(["time,kW", *(f"{hour:%d/%m/%Y %H:%M},1" for hour in HOURS[:24] + pd.Timedelta(days=1))]), "a.csv")
    assert "date_order" in ies("inspect", "a.csv").err
    assert "date_order: dmy}" in ies("inspect", "a.csv", "--set", "date_order=dmy").out
    assert "did you mean date_order?" in ies("inspect", "a.csv", "--set", "dateorder=dmy").err


def test_every_sheet_is_shown(ies):
    with pd.ExcelWriter(Path("a.xlsx")) as book:
        for name in ("Hotel", "2030"):
            pd.DataFrame({"kW": [1.5] * 24}).to_excel(book, sheet_name=name, index=False)
    tables = json.loads(ies("inspect", "a.xlsx", "--json").out)["tables"]
    assert [table["columns"][0]["yaml"] for table in tables] == [
        "{file: a.xlsx, sheet: Hotel, weight: true}",
        "{file: a.xlsx, sheet: '2030', weight: true}",
    ]


def test_weather(ies, write):
    rows = (f"2023,{hour.month},{hour.day},{hour.hour + 1},0,?,12,5,50,101325" + ",0" * 25 for hour in HOURS)
    write("\n".join(["LOCATION,Town,,,,,50,8,1,100", "DATA PERIODS,1,1", *rows]), "a.epw")
    found = json.loads(ies("inspect", "a.epw", "--json").out)
    assert (found["latitude"], found["columns"][0]["mean"], found["case_yaml"]) == (50, 12, ["site: {weather: a.epw}"])
    assert "no sunlight at all" in ies("inspect", "a.epw").out
