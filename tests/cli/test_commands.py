import json
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import highspy
import pandas as pd
import pytest
import xarray as xr
from parts import boiler, case, gas, grid
from random_cases import random_case

import ies_cli

HEATED = case({"heat": 10}, tariffs=gas(emissions=1), technologies={"boiler": boiler(capex=2)})
SMALL = Path(__file__).parents[1] / "model/small"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_init_writes_a_case_that_runs_and_never_overwrites(ies, tmp_path):
    assert ies("init").code == 0
    assert "buildings.hotel.demand.heat" in ies("validate").out
    run = ies("run")
    assert (run.code, "synthetic" in run.err, "Total cost" in run.out) == (0, True, True)
    (tmp_path / "case.yaml").write_text("mine")
    assert (ies("init").code, (tmp_path / "case.yaml").read_text()) == (2, "mine")


def test_the_result_folder(ies, write, tmp_path):
    path = write(HEATED, "house.yaml")
    run = ies("run", path, "--json", "--set", "carbon_tax=1000")
    folder = tmp_path / "results/house"
    assert run.out == (folder / "summary.json").read_text()
    summary = json.loads(run.out)
    assert (summary["format"], summary["status"], summary["capacity"]) == (1, "optimal", {"site": {"boiler": 10}})
    assert summary["total_cost"] == pytest.approx(500) == sum(summary["costs"].values())
    assert pd.read_csv(folder / "costs.csv").cost.sum() == pytest.approx(500)
    assert pd.read_csv(folder / "capacity.csv").values.tolist() == [["site", "boiler", 10, 0, 10, "kW"]]
    assert pd.read_csv(folder / "energy.csv").kwh_a_year.tolist() == [-240, 240, 240, -240]
    assert pd.read_csv(folder / "dispatch.csv")["boiler.output.heat [kW]"].tolist() == [10] * 4
    with xr.open_dataset(folder / "results.nc") as saved:
        assert json.loads(saved.attrs["case"])["carbon_tax"] == 1000
        assert json.loads(saved.attrs["input_hashes"]) == {"house.yaml": sha256(path.read_bytes()).hexdigest()}
        assert json.loads(saved.attrs["versions"])["ies"] == ies_cli.__version__
    assert ies_cli.summary(ies_cli.open_result(folder))["costs"] == summary["costs"]


@pytest.mark.parametrize(("command", "file"), [(["run"], "results.nc"), (["sweep", "--carbon-tax", "0,9"], "sweep.nc")])
def test_every_variable_has_units(ies, write, tmp_path, command, file):
    assert ies(*command, write(random_case(2)), "--out", "out").code == 0
    with xr.open_dataset(tmp_path / "out" / file) as saved:
        assert [name for name, array in saved.data_vars.items() if "units" not in array.attrs] == []


def test_sweep_csv(ies, write, tmp_path):
    write(HEATED, "case.yaml")
    assert ies("sweep", "--carbon-tax", "0:1000:1000", "--vary", "technologies.boiler.capacity.max=5,20").code == 0
    table = pd.read_csv(tmp_path / "results/case/sweep.csv")
    assert table.status.tolist() == ["infeasible", "optimal"] * 2
    assert table.dropna(subset="gap")[["carbon_tax", "total_cost", "capacity.site.boiler"]].values.tolist() == [
        [0, 260, 10],
        [1000, 500, 10],
    ]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["--set", "technologies.boiler.capex=dear"], 2),
        (["--set", "nonsense"], 2),
        (["--gap", "5"], 2),
        (["--time-limit", "0"], 2),
        (["--solver", "gorubi"], 2),
        (["--set", "technologies.boiler.capacity.max=1"], 3),
        (["--set", "tariffs.gas.price=-1", "--set", "carriers.gas.vent=true"], 3),
        (["--time-limit", "1e-9"], 4),
    ],
)
def test_a_failed_run_leaves_earlier_results_whole(ies, write, tmp_path, arguments, code):
    write(HEATED, "case.yaml")
    ies("run")
    before = contents(tmp_path / "results/case")
    failed = ies("run", "--json", *arguments)
    assert (failed.code, failed.out, "error: " in failed.err) == (code, "", True)
    assert contents(tmp_path / "results/case") == before


def test_a_full_disk_leaves_earlier_results_whole(ies, write, tmp_path, monkeypatch):
    def full(table):
        raise OSError(28, "No space left on device")

    write(HEATED, "case.yaml")
    ies("run")
    before = contents(tmp_path / "results/case")
    monkeypatch.setattr("ies_cli.results.files.folder.as_csv", full)
    assert "No space left" in ies("run", "--set", "carbon_tax=5").err
    assert contents(tmp_path / "results/case") == before


def test_files_of_the_user_are_never_lost(ies, write, tmp_path):
    write(HEATED, "case.yaml")
    write("mine", "costs.csv")
    refused = ies("run", "--out", ".")
    assert (refused.code, "costs.csv, which ies did not write" in refused.err) == (2, True)
    (tmp_path / "costs.csv").rename(tmp_path / "notes.csv")
    assert ies("run", "--out", ".").code == ies("run", "--out", ".").code == 0
    assert (tmp_path / "notes.csv").read_text() == "mine"
    assert ies("run", "--out", "notes.csv").code == 2


def test_names_stay_text_and_stay_inside_the_result_folder(ies, write, tmp_path):
    name = "=SUM(1,2) [red]锅炉"
    odd = HEATED | {"name": "../../out", "technologies": {name: boiler(capex=1)}}
    assert name in ies("run", write(odd)).out
    [folder] = (tmp_path / "results").iterdir()
    assert pd.read_csv(folder / "capacity.csv").technology[0] == f"'{name}"
    assert f"'{name}.output.heat [kW]" in pd.read_csv(folder / "dispatch.csv")


def test_a_case_with_no_technology_runs(ies, write):
    assert json.loads(ies("run", write(case({"electricity": 1}, tariffs=grid())), "--json").out)["total_cost"] == 24


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("name", "optimum"), [("lumpy-plant", 271764.68), ("negative-prices", 31648.91), ("carbon-cap", 213154.56)]
)
def test_an_exported_model_has_the_same_optimum(ies, suffix, name, optimum):
    assert ies("export", SMALL / f"{name}.yaml", "--out", f"model.{suffix}").code == 0
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(f"model.{suffix}")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum, abs=0.01)
    assert any(name.startswith("imported(") for name in highs.getLp().col_names_)


def test_help_imports_nothing_heavy():
    code = "import sys; from ies_cli.cli.main import exit_code; exit_code(['run', '--help']); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    loaded = printed.splitlines()[-1].split()
    assert not {"numpy", "pandas", "linopy", "ies_cli.case.schema"} & set(loaded)


def test_version(ies):
    assert ies("--version").out == f"ies {ies_cli.__version__}\n"
