"""A case and its result folder as the first release wrote them. They are never written anew."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import ies_cli

KEPT = Path(__file__).parent / "format-1"


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(KEPT / "result", tmp_path / "old")


def test_the_folder_opens_whole(ies, old):
    summary = ies_cli.summary(ies_cli.open_result(old))
    assert (summary["format"], summary["total_cost"]) == (1, pytest.approx(7074.598663))
    assert ies_cli.open_result(old / "sweep.nc").carbon_tax.values.tolist() == [0, 100]
    done = ies("report", old)
    assert (done.code, "warning" in done.err) == (0, False)
    page = (old / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("7,075", "Sweep", "business as usual"))


def test_its_design_serves_later_studies(old):
    design = ies_cli.open_result(old)
    front = ies_cli.pareto(KEPT, design=design, points=2)
    assert float(front.total_cost[0] + 50 * front.emissions[0]) == pytest.approx(float(design.total_cost), rel=1e-3)


def test_the_case_gives_the_same_plan_in_the_same_columns(ies, old):
    assert ies("run", KEPT, "--out", "new", "--no-report").code == 0
    assert ies("sweep", KEPT, "--carbon-tax", "0,100", "--out", "new", "--no-report").code == 0
    assert ies("compare", old, "new", "--rtol", 0.01).code == 0
    for table in old.glob("*.csv"):
        assert set(pd.read_csv(table)) <= set(pd.read_csv(Path("new", table.name)))
