from hashlib import sha256

import pytest

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.profiles.year import YearReader

BASE = """name: base
carbon_tax: 30
time: {days: {day: 365}, step_hours: 6}
buildings:
  house: {demand: {heat: {file: load.csv, unit: MW}}}
tariffs:
  gas: {carrier: gas, price: {daily: [1, 1, 1, 1]}}
technologies:
  pv: {type: converter, input: gas, output: heat, efficiency: 0.9, capacity: 5000}
"""


@pytest.fixture(autouse=True)
def base(write, tmp_path):
    (tmp_path / "common").mkdir()
    write("1\n2\n3\n4\n", "common/load.csv")
    write("5\n6\n7\n8\n", "load.csv")
    write(BASE, "common/base.yaml")


@pytest.fixture
def extended(write):
    return lambda text: check_case(read_source(write("extends: common/base.yaml\n" + text, "case.yaml")))


def demand(checked):
    return YearReader().read(checked).base["buildings", "house", "demand", "heat"].values.ravel().tolist()


def test_mappings_merge_but_the_name_is_not_inherited(extended):
    checked = extended("technologies: {pv: {capacity: {max: 6000}}, wind: {type: storage, carrier: heat}}")
    capacity = checked.case.technologies["pv"].capacity
    assert (checked.faults, checked.name, checked.case.carbon_tax) == ([], "case", 30)
    assert (capacity.existing, capacity.max) == (5000, 6000)


def test_paths_stay_with_the_file_that_wrote_them_and_every_file_is_hashed(extended):
    checked = extended("buildings: {house: {demand: {heat: {scale: 2}}}}")
    assert demand(checked) == [2000, 4000, 6000, 8000]
    hashes = YearReader().read(checked).hashes
    assert set(hashes) == {"case.yaml", "common/base.yaml", "common/load.csv"}
    assert hashes["common/base.yaml"] == sha256(BASE.encode()).hexdigest()


def test_paths_in_scenarios_and_the_site_stay_too(write):
    write("site: {weather: a.epw}\nuncertainty: {scenarios: {a: {set: {x.file: b.csv}}}}", "common/more.yaml")
    data = read_source(write("extends: common\\More.yaml")).data
    assert data["site"]["weather"] == "common/a.epw"
    assert data["uncertainty"]["scenarios"]["a"]["set"] == {"x.file": "common/b.csv"}


def test_another_file_form_or_set_of_days_starts_anew(extended):
    checked = extended(
        "buildings: {house: {demand: {heat: {file: load.csv}}}}\n"
        "tariffs: {gas: {price: {time_of_use: [{value: 2}]}}}\ntime: {days: {other: 365}}"
    )
    assert demand(checked) == [5, 6, 7, 8]


def test_null_removes_an_inherited_key_and_nothing_else(extended):
    assert extended("carbon_tax: null").case.carbon_tax == 0
    assert "has no value" in extended("carbon_tax:").faults[0].message
    assert "null removes nothing; did you mean carbon_tax?" in extended("carbon_tx: null").faults[0].message


def test_later_files_win_and_a_shared_base_undoes_nothing(write):
    write("extends: base.yaml\ncarbon_tax: 50\ndiscount_rate: 0.1", "common/a.yaml")
    write("extends: common/base.yaml\ndiscount_rate: 0.2", "b.yaml")
    case = check_case(read_source(write("extends: [common/a.yaml, b.yaml]"))).case
    assert (case.carbon_tax, case.discount_rate) == (50, 0.2)


def test_a_fault_names_the_file_and_line_that_wrote_it(write, extended):
    write(BASE.replace("efficiency: 0.9", "efficiency: high"), "common/base.yaml")
    with pytest.raises(ies_cli.InputError) as error:
        demand(extended("technologies:\n  pv: {min_load: 2}"))
    assert [(fault.file[-9:], fault.line) for fault in error.value.faults] == [("case.yaml", 3), ("base.yaml", 9)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: other.yaml", "goes round in a circle: case.yaml extends other.yaml extends case.yaml"),
        ("extends: common/bse.yaml", "1: extends: common/bse.yaml: not found"),
        ("extends: common", "is a folder"),
        ("extends:", "must be the path of a case file"),
    ],
)
def test_a_base_that_cannot_be_used(write, faults, text, message):
    write("extends: case.yaml", "other.yaml")
    assert message in faults(text)[0]
