import hashlib
import random

import numpy as np
import pytest

from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.files import decode
from ies_cli.case.series.file import FileSeries
from ies_cli.errors import InputError
from ies_cli.readers.tables.formats import files, grid
from ies_cli.readers.tables.reader import TableReader

LOAD = [900.25 + 37.5 * hour for hour in range(24)]
ROWS = [f"{hour},{value}" for hour, value in enumerate(LOAD)]
GERMAN = str.maketrans(",.", ".,")

LAYOUTS = {
    "no header": ROWS,
    "one bare column": list(map(str, LOAD)),
    "pandas series": [",0", *ROWS],
    "titles with numbers": ["Site,North", "Latitude,45.0", "2023,7", "", "hour,load", *ROWS],
    "footer": ["hour,load", *ROWS, "Total,31956", "", "Exported 1 May"],
    "total beside labels": ["season,load", *(f"winter,{value}" for value in LOAD), "Total,31956"],
    "a day called average": ["day,load", *(f"average,{value}" for value in LOAD)],
    "dashes for units": ["hour,load", "-,-", *ROWS],
    "comments": ["# made by hand", "hour,load", *ROWS[:5], "# checked, 5", *ROWS[5:]],
    "header as a comment": ["# hour,load", *ROWS],
    "empty rows": ["", "hour,load", ",", *ROWS[:9], "", *ROWS[9:], ",", ""],
    "repeated header": ["hour,load", *ROWS[:12], "hour,load", *ROWS[12:]],
    "trailing delimiters": ["hour,load,,", *(row + ",," for row in ROWS)],
    "a note at the side": ["hour,load", ROWS[0] + ",check this", *ROWS[1:]],
    "declared delimiter": ["sep=|", "hour|load", *(row.replace(",", "|") for row in ROWS)],
    "aligned with spaces": ["hour  load (kW)", *(row.replace(",", "    ") for row in ROWS)],
    "decimal commas alone": ["load", *(str(value).replace(".", ",") for value in LOAD)],
    "thousands alone": ["load", *(f"{value:,}" for value in LOAD)],
    "quoted thousands": ["hour,load", *(f'{hour},"{value:,}"' for hour, value in enumerate(LOAD))],
    "swiss thousands": ["load", *(f"{value:,}".replace(",", "’") for value in LOAD)],
    "wrapped heading": ['hour,"load\n(kW)"', *ROWS],
    "sorted backwards": ["index,load", *ROWS[::-1]],
    "a row a day": [",".join(map(str, LOAD))],
    "a labelled row a day": ["day," + ",".join(f"H{hour + 1}" for hour in range(24)), "a," + ",".join(map(str, LOAD))],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert read(LAYOUTS[layout], days=1)[0].tolist() == LOAD


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Wärme"),
        ("utf-16", "Wärme"),
        ("utf-16-be", "Wärme"),
        ("utf-32", "Wärme"),
        ("cp1252", "Wärme"),
        ("gbk", "电负荷"),
        ("cp1251", "Нагрузка"),
        ("shift_jis", "電力需要"),
        ("cp1250", "Ciepło"),
    ],
)
def test_encodings(read, encoding, name):
    text = "\r\n".join([f"{name},other", *(f"{value},1" for value in LOAD)])
    assert read(text.encode(encoding), days=1, column=name)[0].tolist() == LOAD


def test_years_as_headers(read):
    assert read(["2022,2023", *ROWS], days=1, column=2023)[0].tolist() == LOAD


def test_decode():
    assert decode("名称: 酒店\r\n".encode("gbk")) == "名称: 酒店\n"
    assert decode("Größe 5 €\r".encode("cp1252")) == "Größe 5 €\n"
    with pytest.raises(InputError, match="not a known encoding"):
        decode(b"a", "klingon")


@pytest.mark.parametrize("name", ["Heat Demand (kW)", "heat demand (kw)", " heat_demand ", "HEAT DEMAND"])
def test_loose_column_names(read, name):
    assert read([" Heat  Demand (kW) ,Heat pump", *["1,2"] * 24], days=1, column=name)[0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("cell", "value"),
    [("−1.5", -1.5), ("(1.5)", -1.5), ("1.5-", -1.5), ("$0.12", 0.12), ("1E-2", 0.01), ('="2.5"', 2.5), (".5", 0.5)],
)
def test_spellings_of_a_number(read, cell, value):
    assert read(["a;b", *[f"{cell};x"] * 24], "price", days=1)[0] == pytest.approx(value)


def test_three_decimals_or_thousands(read):
    lines = ["a;b", *["1.234;x"] * 24]
    with pytest.raises(InputError, match=r"1.234 may be 1.234 or 1234; add decimal"):
        read(lines, days=1)
    assert read(lines, days=1, decimal=",")[0] == pytest.approx(1234)
    assert read(["a;b", *["1.234;0,5"] * 24], days=1, column="a")[0] == pytest.approx(1234)
    assert read(["a;b", "987;x", *lines[2:]], days=1)[0][:2].tolist() == [987, 1234]
    assert read(["a;b", *["1,234;x"] * 24], days=1)[0] == pytest.approx(1.234)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("", {}, "is empty"),
        ("hour,load\n", {}, "no column of numbers"),
        (["hour,load", *ROWS], {"column": "laod"}, "no column laod; did you mean load"),
        (["a,a", *["1,2"] * 24], {"column": "a"}, "2 columns named a"),
        (["a,b", *["1,2"] * 24], {}, "add column with one of: a, b"),
        (ROWS, {"column": "load"}, "has no header"),
        (["hour,load", "0,err", *ROWS[1:]], {}, "line 2: 'err' is not a number"),
        (["a,b", "about 1,2.5", *["1,2.5"] * 23], {"column": "a"}, "line 2: 'about 1' is not a number"),
        ("Wärme\n".encode() * 5 + b"\xff", {}, "line 6 is not valid utf-8"),
        (["hour,load", ROWS[0], "1,err", *ROWS[2:]], {}, "line 3: 'err' is not a number"),
        (["hour,load", *ROWS[:-1], "23,inf"], {}, "line 25: 'inf' is not a number"),
        (["hour;load", *(row.replace(",", ";") for row in ROWS[:-1]), "23;1,5"], {}, "line 25: '1,5'.*decimal mark"),
        (["hour,load", *ROWS[:-1], "23,1,762.75"], {}, "line 25 has 3 cells, but the header has 2"),
        (["hour,load", '0,"900', *ROWS[1:]], {}, "line 2 opens a quotation mark"),
        (["Load, kW", *["12,5"] * 24], {"column": "load"}, "one number or two columns"),
        (["day,load,", *["a,12,5"] * 24], {"column": "load"}, "line 2 has 3 cells"),
        (["12,5", "17,25"] * 12, {}, "one number or two columns"),
        (["load", *["1"] * 23], {}, r"23 rows of data \(lines 2-24\).*24 at 1 h"),
        (["load", "1", "", *["1"] * 22], {}, r"gap: 1 h from 01:00 on day0 \(line 3\)"),
        (["load", "NaN", *["1"] * 23], {}, r"gap: 1 h from 00:00 on day0 \(line 2\)"),
        (["load", *["1"] * 23, "-9999"], {}, r"gap.*line 25"),
        (ROWS, {"sheet": "a"}, "not a workbook"),
        ('{"load": [1, 2]}', {}, "is JSON"),
        (b"\xd0\xcf\x11\xe0\x00", {}, "old"),
        (b"\x89PNG\r\n\x00\x00\x00\x00\x01", {}, "not a text file"),
    ],
)
def test_refusals_name_the_cause(read, content, keys, message):
    with pytest.raises(InputError, match=f"^data.csv.*{message}"):
        read(content, days=1, **keys)


def test_paths_from_windows_and_hashes(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "load.csv").write_bytes(b"1\n" * 8760)
    reader = TableReader(tmp_path)
    assert reader.read(FileSeries(file="Data\\Load.CSV"), "power", Calendar())[0].sum() == 8760
    assert reader.hashes == {"Data\\Load.CSV": hashlib.sha256(b"1\n" * 8760).hexdigest()}
    with pytest.raises(InputError, match=r"not found.*did you mean load.csv"):
        reader.read(FileSeries(file="data/laod.csv"), "power", Calendar())


@pytest.mark.parametrize(("module", "limit"), [(files, "MAX_BYTES"), (grid, "MAX_CELLS")])
def test_limits(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 10)
    with pytest.raises(InputError, match="limit"):
        read(ROWS, days=1)


@pytest.mark.parametrize("seed", range(40))
def test_any_dialect_gives_back_the_numbers(read, seed):
    chance = random.Random(seed)
    values = np.random.default_rng(seed).uniform(-500, 20000, (48, 2)).round(2)
    delimiter, quote = chance.choice(",;\t|"), chance.choice(["", '"'])
    grouping, is_german = chance.choice(["", ","]), chance.random() < 0.5
    quote = '"' if delimiter == "," and (grouping or is_german) else quote
    cells = [[f"{value:{grouping}.2f}".translate(GERMAN if is_german else {}) for value in row] for row in values]
    lines = [delimiter.join(quote + cell + quote for cell in row) for row in [["Kälte", "Wärme"], *cells]]
    lines = ["Report 2023", ""] * chance.randrange(2) + lines + ["", "End of report"] * chance.randrange(2)
    data = chance.choice(["\n", "\r\n", "\r"]).join(lines).encode(chance.choice(["utf-8-sig", "utf-16", "cp1252"]))
    assert read(data, days=2, column="wärme")[0].tolist() == values[:, 1].tolist()
