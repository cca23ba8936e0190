import re
import shlex
import shutil
from pathlib import Path

import pytest

import ies_cli
from ies_cli.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_leads_from_the_meter_file_to_a_report(ies, write, tmp_path):
    shutil.copy(ROOT / "docs/meter.csv", tmp_path)
    write(blocks("docs/tutorial.md", "yaml")[0], "school.yaml")
    runs = [ies(*shlex.split(line)[1:]) for line in "".join(blocks("docs/tutorial.md", "console")).splitlines()]
    assert [run.code for run in runs] == [0] * 5
    assert "568,398" in runs[0].out
    assert "on the whole year" in runs[2].out
    assert "Sweep" in (tmp_path / "results/school/report.html").read_text(encoding="utf-8")


def test_the_first_case_of_the_manual_runs(write):
    assert ies_cli.run(write(blocks("docs/case-file.md", "yaml")[0]), extras=False).attrs["status"] == "optimal"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_command_is_in_the_manual():
    manual = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    assert [c.callback.__name__ for c in app.registered_commands if f"`ies {c.callback.__name__}" not in manual] == []
