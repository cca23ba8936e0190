"""Result files among links, other programs and other systems."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import netCDF4
import pandas as pd
import pytest
from parts import boiler, case, gas, grid, solar

import ies_cli
from ies_cli.names import labels_for
from ies_cli.results.files.folder import default_folder

HEATED = case({"heat": 10}, tariffs=gas(emissions=1), technologies={"boiler": boiler(capex=2)})
SWEEP = ("sweep", "--carbon-tax", "0,50", "--no-report", "--out", "theirs")


def contents(folder):
    return {path: path.read_bytes() for path in sorted(Path(folder).rglob("*")) if path.is_file()}


@pytest.fixture
def mine(ies, write):
    """The user's own files, beside a result folder that came from someone else."""
    write(HEATED, "case.yaml")
    Path("mine/sweep-2025").mkdir(parents=True)
    Path("theirs").mkdir()
    for name in ("sweep-2025/notes.txt", "file.txt"):
        Path("mine", name).write_text("precious")
    before = contents("mine")
    yield
    assert contents("mine") == before


@pytest.mark.parametrize(
    ("name", "target"),
    [(".ies-points", "."), (".ies-lock", "file.txt"), (".ies-files", "file.txt"), (".ies-staging-x", ".")],
)
def test_no_link_in_a_result_folder_is_followed(ies, mine, name, target):
    Path("theirs", name).symlink_to(Path("../mine", target))
    assert ies(*SWEEP).code == 0


def test_nor_a_second_name_of_a_file(ies, mine):
    for name in (".ies-lock", "sweep.csv"):
        os.link("mine/file.txt", f"theirs/{name}")
    Path("theirs/.ies-files").write_text("sweep.csv\n")
    assert ies(*SWEEP).code == 0


def test_nor_a_path_in_its_list_of_files(ies, mine):
    Path("theirs/pareto-x").symlink_to("../mine")
    Path("theirs/.ies-files").write_bytes(b"pareto-x/file.txt\n\xff\n")
    assert ies("pareto", "--points", 2, "--no-report", "--out", "theirs").code == 0


@pytest.mark.parametrize("held", ["costs.csv", "summary.json"])
def test_a_file_that_excel_holds_leaves_the_old_results_whole_and_loses_no_new_one(ies, write, monkeypatch, held):
    write(HEATED, "case.yaml")
    ies("run", "--out", "out")
    before, replace = contents("out"), os.replace

    def as_on_windows(source, target):
        if Path("out", held) in (Path(source), Path(target)):
            raise PermissionError(13, "The process cannot access the file")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    done = ies("run", "--out", "out", "--set", "carbon_tax=1000")
    assert (done.code, f"{held} cannot be replaced; close" in done.err) == (2, True)
    assert ies_cli.summary("out/unsaved")["total_cost"] == pytest.approx(500)
    shutil.rmtree("out/unsaved")
    assert contents("out") == before


def test_one_that_is_held_already_is_named_before_the_solve(ies, write, monkeypatch):
    write(HEATED, "case.yaml")
    ies("run", "--out", "out", "--no-report")
    open_ = Path.open

    def as_on_windows(path, mode="r", *more, **keys):
        if path.name == "costs.csv" and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return open_(path, mode, *more, **keys)

    monkeypatch.setattr(Path, "open", as_on_windows)
    monkeypatch.setattr("ies_cli.studies.planner.Model", None)
    assert "costs.csv cannot be replaced" in ies("run", "--out", "out").err


def test_netcdf_is_never_given_a_path_that_is_not_ascii(ies, write, monkeypatch):
    real = netCDF4.Dataset

    class AsOnWindows(type):
        def __call__(cls, path, *more, **keys):
            if not str(path).isascii():
                raise PermissionError(13, "Permission denied")
            return real(path, *more, **keys)

        def __instancecheck__(cls, instance):
            return isinstance(instance, real)

    Path("Jürgen 锅炉").mkdir()
    path = write(HEATED)
    ies("run", path, "--out", "plain")
    with monkeypatch.context() as patch:
        patch.setattr(netCDF4, "Dataset", AsOnWindows("Dataset", (), {}))
        patch.chdir("Jürgen 锅炉")
        for command in (("run", path, "--out", "out"), ("verify", "out"), ("report", "out")):
            assert ies(*command).code == 0
    assert ies("compare", "plain/results.nc", "Jürgen 锅炉/out/results.nc", "--dispatch").code == 0


def as_a_process(*arguments, **keys):
    return subprocess.run(
        [sys.executable, "-m", "ies_cli", *map(str, arguments)], capture_output=True, check=False, **keys
    )


def test_json_is_utf_8_under_any_code_page(write, tmp_path):
    name = "Küche € 锅炉 😀"
    path = write(HEATED | {"technologies": {name: boiler(capex=1)}})
    done = as_a_process(
        "run", path, "--json", "--no-report", cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert json.loads(done.stdout.decode("utf-8"))["capacity"] == {"site": {name: 10}}


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_export_that_breaks_off_is_an_error_and_leaves_no_file(write, tmp_path, suffix):
    resource = pytest.importorskip("resource")
    path = write(HEATED | {"time": {"typical_days": "all", "step_hours": 6}})

    def full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    done = as_a_process("export", path, "--out", f"cut.{suffix}", cwd=tmp_path, preexec_fn=full_disk)
    assert (done.returncode, b"could not be written" in done.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == [path]


def test_an_export_says_when_it_replaces_a_file(ies, write):
    arguments = "export", write(HEATED), "--out", "Größe/model.lp"
    assert ["is replaced" in ies(*arguments).err for _ in range(2)] == [False, True]


@pytest.mark.parametrize(
    ("name", "folder"), [("con", "con_"), ("NUL.v2", "NUL_.v2"), ("console", "console"), ("a:b.", "a_b")]
)
def test_the_default_folder_is_one_that_windows_allows(name, folder):
    assert default_folder(name) == Path("results", folder)


def test_dotted_names_keep_their_own_columns(ies, write):
    buildings = {node: {"node": node, "demand": {"electricity": 9}} for node in ("a", "a.b")}
    plant = {
        "b.c": solar(1, capacity=1, at="a"),
        "c": solar(1, capacity=2, at="a.b"),
        "d.c": solar(1, capacity=4, at="a"),
    }
    done = ies(
        "sweep", write(case(buildings=buildings, tariffs=grid(), technologies=plant)), "--carbon-tax", 0, "--out", "out"
    )
    sizes = pd.read_csv("out/sweep.csv").filter(like="capacity.").iloc[0].to_dict()
    assert sizes == {"capacity.a.[b.c]": 1, "capacity.[a.b].c": 2, "capacity.a.d.c": 4}
    assert done.out.split()[-3:] == ["1", "2", "4"]


def test_dotted_names_keep_their_own_demand(ies, write):
    buildings = {"a.b": {"demand": {"c": 1}}, "a": {"demand": {"b.c": 2}}}
    assert ies("demand", write(case(buildings=buildings)), "--out", "out").code == 0
    assert pd.read_csv("out/demand.csv").filter(like="[kW]").iloc[0].to_dict() == {"a.[b.c] [kW]": 2, "[a.b].c [kW]": 1}


def test_labels_differ_whatever_the_names():
    keys = [("a.b", "c"), ("a", "b.c"), ("[a", "b]", "c"), ("a", "b", "c")]
    assert len(set(labels_for(keys).values())) == len(keys)


def test_on_a_terminal_a_name_is_no_markup(ies, write, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    site = case({"electricity": 9}, tariffs=grid(), technologies={"pv [/roof]": solar(1, capex=1)})
    done = ies("alternatives", write(site), "--no-report")
    assert (done.code, "pv [/roof]" in done.out) == (0, True)
