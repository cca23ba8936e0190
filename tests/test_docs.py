import re
import shlex
import shutil
from pathlib import Path

import pytest
from features import site

import ies_cli
from ies_cli.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.slow
def test_the_tutorial_leads_from_the_meter_file_to_a_report(ies, write, tmp_path):
    shutil.copy(ROOT / "docs/meter.csv", tmp_path)
    write(blocks("docs/tutorial.md", "yaml")[0], "school.yaml")
    write(blocks("docs/tutorial.md", "yaml")[1], "road.yaml")
    runs = [ies(*shlex.split(line)[1:]) for line in "".join(blocks("docs/tutorial.md", "console")).splitlines()]
    assert [run.code for run in runs] == [0] * 6
    assert "568,398" in runs[0].out
    assert "on the whole year" in runs[2].out
    assert "Sweep" in (tmp_path / "results/school/report.html").read_text(encoding="utf-8")
    assert ies_cli.open_result(tmp_path / "results/road").period_emissions.values[-1] == pytest.approx(0, abs=1e-4)


def test_the_case_of_the_pathways_replaces_its_boiler(write):
    plan = ies_cli.run(write(blocks("docs/pathways.md", "yaml")[0]), extras=False)
    assert plan.capacity.sel(technology="heat_pump", period=2045).item() == pytest.approx(100)


def test_the_first_case_of_the_manual_runs(write):
    assert ies_cli.run(write(blocks("docs/case-file.md", "yaml")[0]), extras=False).attrs["status"] == "optimal"


def test_the_case_of_the_rules_runs_and_keeps_its_budget(write):
    summary = ies_cli.summary(ies_cli.run(write(blocks("docs/rules.md", "yaml")[0])))
    assert (summary["status"], summary["business_case"]["available"]) == ("optimal", True)
    assert summary["constraints"]["budget"]["slack"] == 0 < summary["constraints"]["budget"]["shadow_price"]


def test_the_case_of_the_terms_builds_what_the_page_says(write):
    path = write(blocks("docs/finance.md", "yaml")[0])
    sizes = [ies_cli.run(path, {"business_case.optimise": on}, extras=False).capacity.item() for on in (True, False)]
    assert sizes == pytest.approx([263, 0], abs=0.5)


def test_the_python_page_runs_and_prints_what_it_says(write, tmp_path, monkeypatch, capsys):
    write(blocks("docs/python.md", "yaml")[0], "case.yaml")
    monkeypatch.chdir(tmp_path)
    exec(code := blocks("docs/python.md", "python")[-1], {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


def test_the_variables_of_the_python_page_are_those_of_the_model(write):
    features = "modes", "temperature levels", "storage", "link", "retrofit", "byproduct", "must take", "export"
    model = ies_cli.linopy_model(write(site("unequal", *features, "minimum load", "unserved cost")))
    rows = re.findall(
        r"^\| (`\w+`.*?) \| (.*?) \|", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert len(rows) == 10
    for names, over in rows:
        dims = {*re.findall(r"`(\w+)`", over), *("scenario", "day", "hour") * ("*t*" in over)}
        assert {dim for name in re.findall(r"`(\w+)`", names) for dim in model.variables[name].dims} == dims


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_command_is_in_the_manual():
    manual = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert [c.callback.__name__ for c in app.registered_commands if f"`ies {c.callback.__name__}" not in manual] == []
