import json
import shutil

import pytest
import yaml
from parts import case, grid, solar
from pytest import approx

from ies_cli.cli.main import exit_code


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Runs and sweeps of a house whose 5 kW of solar cost 50, and whose other 120 kWh come from the grid."""
    folder = tmp_path_factory.mktemp("results")
    path = folder / "case.yaml"
    plant = {"pv": solar(1, capex=10, capacity={"max": 5})}
    path.write_text(yaml.safe_dump(case({"electricity": 10}, tariffs=grid(1, emissions=1), technologies=plant)))
    dearer, price = ["--set", "tariffs.grid.price=1.05"], "tariffs.grid.price=1,2"
    shifted = "buildings.house.demand.electricity={daily: [8, 12, 10, 10]}"
    offered = "technologies.wind=" + json.dumps(solar(1, capex=1000))
    commands = {
        "base": ["run"],
        "dearer": ["run", *dearer],
        "shifted": ["run", "--set", shifted, "--set", offered],
        "verified": ["run", "--verify"],
        "sweep": ["sweep", "--carbon-tax", "0,100"],
        "longer": ["sweep", "--carbon-tax", "0,100,200"],
        "grid": ["sweep", "--vary", price, "--vary", "carbon_tax=0,100"],
        "turned": ["sweep", "--vary", "carbon_tax=0,100", "--vary", price],
    }
    for name, command in commands.items():
        assert exit_code([*command, str(path), "--no-report", "--out", str(folder / name)]) == 0
    return folder


@pytest.fixture
def compare(results, ies):
    return lambda a, b, *options: ies("compare", results / a, results / b, *options)


def differences(done):
    found = json.loads(done.out)
    assert (done.code, found["same"]) == ((1, False) if found["differences"] else (0, True))
    return {each["figure"]: each for each in found["differences"]}


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("base", "base"),
        ("base", "shifted"),
        ("base/results.nc", "verified"),
        ("sweep", "sweep/sweep.nc"),
        ("grid", "turned"),
    ],
)
def test_results_that_agree(compare, a, b):
    done = compare(a, b)
    assert done.code == 0
    assert done.out.startswith("The results agree")


def test_a_difference_is_shown_with_its_cause(compare):
    done = compare("base", "dearer")
    assert done.code == 1
    rows = [line.split() for line in done.out.splitlines()]
    assert ["results.nc", "total_cost", "170", "176", "6", "+3.41%"] in rows
    assert ["tariffs.grid.price", "1", "1.05"] in rows
    found = differences(compare("base", "dearer", "--json"))
    assert found["costs.energy"]["change"] == approx(6)
    assert "business_case.npv" in found
    assert "capacity.site.pv" not in found


@pytest.mark.parametrize(
    ("options", "left"),
    [
        ([], {"total_cost", "costs.energy"}),
        (["--rtol", "0.04"], {"costs.energy"}),
        (["--rtol", "5%"], set()),
        (["--atol", "6.1"], set()),
        (["--tolerance", "costs=0.05"], {"total_cost"}),
        (["--tolerance", "*=0.05", "--tolerance", "total_cost=0"], {"total_cost"}),
        (["--ignore", "costs.e*"], {"total_cost"}),
    ],
)
def test_tolerances(compare, options, left):
    assert set(differences(compare("base", "dearer", "--json", "--ignore", "business_case", *options))) == left


def test_the_dispatch_counts_only_when_asked(compare):
    assert not differences(compare("base", "shifted", "--json"))
    found = differences(compare("base", "shifted", "--json", "--dispatch"))
    assert found["flow.site.grid.import.electricity[day=day, hour=6, scenario=base]"]["change"] == approx(2)


def test_a_point_or_a_file_that_one_lacks_is_a_difference(compare):
    found = differences(compare("sweep", "longer", "--json"))
    assert (found["total_cost[carbon_tax=200]"]["a"], found["total_cost[carbon_tax=200]"]["b"]) == (None, approx(194))
    assert all("carbon_tax=200" in name for name in found)
    assert differences(compare("base", "verified", "--json"))["file"]["file"] == "verify.nc"
    assert not differences(compare("base", "verified", "--json", "--ignore", "file"))


@pytest.mark.parametrize(
    ("b", "options", "message"),
    [
        ("nowhere", [], "no such result"),
        (".", [], "holds no .nc file"),
        ("case.yaml", [], "is not a result of ies"),
        ("sweep", [], "compare results of one command"),
        ("sweep/sweep.nc", [], "holds a study, but"),
        ("base", ["--rtol", "-1"], "--rtol: expected a number from 0 up"),
        ("base", ["--tolerance", "capacity"], "expected FIGURE=SHARE"),
        ("base", ["--ignore", "capacty"], "capacty matches no figure; did you mean capacity?"),
    ],
)
def test_bad_input(compare, b, options, message):
    done = compare("base", b, *options)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_a_copy_under_another_name(results, ies, tmp_path):
    shutil.copy(results / "base/results.nc", tmp_path / "expected.nc")
    assert ies("compare", "expected.nc", results / "verified").code == 0
