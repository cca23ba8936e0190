import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from parts import boiler, case, gas, grid, solar, store


@pytest.fixture
def house(write, tmp_path):
    """Its heat comes from a file, which no worker is to need."""
    (tmp_path / "heat.csv").write_text("kw\n8\n4\n2\n6\n")
    plant = {"boiler": boiler(capex=2), "pv": solar([0, 0.5, 1, 0], capex=9), "battery": store(capex=1.3)}
    spread = {"buildings.house.demand.electricity": {"uniform": [0.5, 1], "apply": "factor"}}
    return write(
        case(
            {"electricity": [5, 10, 10, 20], "heat": {"file": "heat.csv", "column": "kw"}},
            tariffs=grid(1, emissions=0.5) | gas(0.3, emissions=0.2),
            technologies=plant,
            uncertainty={"distributions": spread},
        ),
        "case.yaml",
    )


@pytest.fixture
def until():
    def until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    return until


@pytest.fixture
def start(tmp_path):
    """Run a Python module as a process of its own, which ends with the test."""
    started = []

    def start(*arguments, cwd=tmp_path):
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
        command = [sys.executable, "-m", *map(str, arguments)]
        started.append(
            subprocess.Popen(command, cwd=cwd, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
