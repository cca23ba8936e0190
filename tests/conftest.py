import gc
import os
import signal
from dataclasses import dataclass
from inspect import signature
from itertools import count
from pathlib import Path

import pytest
import yaml

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.cli.main import exit_code
from ies_cli.inputs.prepare import prepare
from ies_cli.options import Options
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner

# The tests already share the cores among them. Those of the workers ask for their own.
os.environ["IES_JOBS"] = "1"
# No exception is to pass for a message.
os.environ["IES_DEBUG"] = "1"
# As the command does: xarray makes many objects and little garbage.
gc.set_threshold(200_000, 20, 20)
SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_addoption(parser):
    parser.addoption("--renew", action="store_true", help="store the results of the reference cases anew")


@pytest.fixture(scope="session", autouse=True)
def ctrl_c():
    """A background job starts with Ctrl-C ignored, and so would every process that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the public data and cases in ../shared, which are not part of the project")
    return SHARED


@pytest.fixture
def write(tmp_path):
    """Save a case, given as data or as text, and give its path."""
    numbers = count()

    def write(case, name=None):
        path = tmp_path / (name or f"case{next(numbers)}.yaml")
        path.write_text(case if isinstance(case, str) else yaml.safe_dump(case, sort_keys=False), encoding="utf-8")
        return path

    return write


@pytest.fixture(params=["direct", "decompose"])
def solve(request, write):
    """The exact optimum of a case, by each method in turn."""
    return lambda case, **options: ies_cli.run(
        write(case), **{"gap": 0, "method": request.param, "extras": False} | options
    )


@pytest.fixture
def planner(write):
    return lambda case, **options: Planner(prepare(check_case(read_source(write(case)))), Runner(Options(**options)))


@pytest.fixture
def faults(write):
    """What is said of a case that is refused."""

    def faults(case, settings=None):
        with pytest.raises(ies_cli.InputError) as error:
            ies_cli.read_inputs(write(case, "case.yaml"), settings)
        return [str(fault).rpartition("case.yaml:")[2] for fault in error.value.faults]

    return faults


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture
def ies(tmp_path, monkeypatch, capfd):
    """Run the command in a fresh folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: Finished(exit_code([str(each) for each in arguments]), *capfd.readouterr())


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem):
    """A test that is marked with rules is run again without each of them, and then has to fail."""
    result = yield
    for rule in (rule for mark in pyfuncitem.iter_markers("rules") for rule in mark.args):
        if not fails_without(rule, pyfuncitem):
            pytest.fail(f"this test still passes without the rule {rule}")
    return result


def fails_without(rule, item):
    from model_rules import without

    with without(rule):
        try:
            item.obj(**{name: item.funcargs[name] for name in signature(item.obj).parameters})
        except (AssertionError, ies_cli.IesError, pytest.fail.Exception):
            return True
    return False
