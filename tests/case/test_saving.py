"""The case file as editors and systems save it, and the limits on it."""

import json

import pytest
from parts import boiler, case, gas

from ies_cli.case.loading import layers
from ies_cli.case.loading.yaml_reader import read_yaml

CASE = """time: {days: {day: 365}, step_hours: 6}
buildings:
  NAME:
    demand:
      heat:\t{file: PATH}
tariffs: {heat: {carrier: heat, price: 0.1}}
"""


@pytest.mark.parametrize(
    ("name", "encoding", "newline", "path"),
    [
        ("酒店", "utf-8-sig", "\r\n", "data\\new 酒店.csv"),
        ("Отель", "utf-16", "\r\n", '"data\\new Отель.csv"'),
        ("فندق", "utf-16-be", "\n", "'.\\DATA\\new فندق.csv'"),
        ("hotel", "utf-32", "\r", '"data\\\\new hotel.csv"'),
        ("Hôtel", "cp1252", "\r\n", "data/new Hôtel.csv"),
        ("酒店", "gbk", "\r\n", "data/new 酒店.csv"),
    ],
)
def test_any_way_of_saving_gives_the_same_case(ies, tmp_path, name, encoding, newline, path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / f"new {name}.csv").write_text("1\n2\n3\n4\n")
    (tmp_path / f"{name}.yaml").write_text(CASE.replace("NAME", name).replace("PATH", path), encoding, newline=newline)
    done = ies("validate", f"{name}.yaml", "--json")
    assert json.loads(done.out)["series"][f"buildings.{name}.demand.heat"]["kwh_a_year"] == 60 * 365
    assert ("is not UTF-8" in done.err) == (not encoding.startswith("utf"))


def test_a_fault_says_that_the_code_page_was_guessed(ies, tmp_path):
    (tmp_path / "case.yaml").write_text(CASE.replace("PATH", "Łódź.csv"), "cp1250")
    assert "was read as cp1252; save it as UTF-8" in ies("validate").err


def test_escapes_that_programs_write_keep_their_meaning():
    assert read_yaml(r'{"file": "\u9152\\a.csv", "b": "H\xF4tel.csv"}', "").data == {
        "file": "酒\\a.csv",
        "b": "Hôtel.csv",
    }


def test_spaces_pasted_from_a_web_page_are_spaces():
    assert read_yaml("a:\n\xa0\xa0b:\xa0[1,\u30002]", "").data == {"a": {"b": [1, 2]}}


def test_aliases_cannot_multiply_or_nest_past_the_limits(faults):
    wide = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))
    deep = "a0: &a0 {b: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {{<<: *a{n}}}\n" for n in range(900))
    assert "more than 1,000,000 keys and values" in faults(wide)[0]
    assert "more than 40 levels" in faults(deep)[0]


def test_a_file_that_is_too_large(faults, monkeypatch):
    monkeypatch.setattr(layers, "MAX_BYTES", 10)
    assert "the limit; put long series in a table" in faults("name: a long name")[0]


def test_a_model_that_is_too_large_is_refused_before_its_files_are_read(faults):
    tree = {f"level{n}": {"a": {"probability": 0.5}, "b": {"probability": 0.5}} for n in range(10)}
    data = case({"heat": {"file": "absent.csv"}}, tariffs=gas(), technologies={"boiler": boiler()})
    [fault] = faults(data | {"time": {"typical_days": "all", "step_hours": 0.25}, "uncertainty": {"tree": tree}})
    assert "1,024 scenarios x 365 days x 96 steps x 4 " in fault
