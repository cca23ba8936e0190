"""What import-linter cannot check of the rules in docs/development.md."""

import re
from graphlib import TopologicalSorter
from importlib import import_module
from inspect import signature
from pathlib import Path

import grimp
import pytest
from typer.main import get_command

import ies_cli
from ies_cli.cli.main import app
from ies_cli.components import registry
from ies_cli.inputs import arrays

PACKAGE = Path(ies_cli.__file__).parent
SOURCES = {file.relative_to(PACKAGE).as_posix(): file.read_text(encoding="utf-8") for file in PACKAGE.rglob("*.py")}
GUIDE = (Path(__file__).parents[1] / "docs/development.md").read_text(encoding="utf-8")
STUDIES = ("run", "sweep", "pareto", "montecarlo", "verify", "dispatch", "value", "alternatives", "coordinate")


def files_with(pattern):
    return {name for name, text in SOURCES.items() if re.search(pattern, text)}


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("ies_cli", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_the_guide_lists_exactly_the_hooks_that_are_asked_for():
    modules = "schema|loading|checks|series|inputs|model|audit|results|diagnosis|report"
    source = "".join(SOURCES.values())
    asked = set(re.findall(rf'(?:hooks|merged|of_type|_hook)\([^()]*?"((?:{modules})\.\w+)"', source))
    asked |= {f"diagnosis.{name}" for name in re.findall(r'_said\("(\w+)"', source)}
    assert asked == set(re.findall(rf"`((?:{modules})\.(?!py\b|nc\b|html\b|md\b)\w+)[`(]", GUIDE))
    assert [hook for hook in asked if not registry.hooks(hook)] == []


def test_the_guide_shows_the_component_that_is_tested():
    shown = re.findall(r"```python\n# borehole/(\w+\.py)\n(.*?)```", GUIDE, re.DOTALL)
    assert [name for name, _ in shown] == ["schema.py", "inputs.py", "model.py", "audit.py"]
    for name, code in shown:
        assert (Path(__file__).parent / "components/borehole" / name).read_text(encoding="utf-8").endswith(code)


def test_the_places_that_the_guide_names_exist():
    places = re.findall(r"`([\w/]+)\.py:([\w.]+)`", GUIDE)
    assert len(places) > 50
    for file, name in places:
        found = import_module(f"ies_cli.{file.replace('/', '.')}")
        for part in name.split("."):
            found = getattr(found, part)


def test_each_array_is_declared_once():
    names = [name for each in (arrays.ARRAYS, *registry.hooks("inputs.ARRAYS")) for name in each]
    assert len(names) == len(set(names))


def test_capacity_and_the_currency_are_each_read_in_one_place():
    assert files_with(r"\basset_capacity\b") == {"components/sizing/inputs.py"}
    assert files_with(r'removesuffix\("/t"\)') == {"inputs/arrays.py"}


def test_the_time_dimensions_are_spelt_out_once():
    assert files_with(r'"scenario", "day"|axis=\(0, 1, 2\)') == {"inputs/arrays.py"}


@pytest.mark.parametrize("study", STUDIES)
def test_python_has_the_flags_of_the_command_with_their_defaults(study):
    flags = {flag.name: flag.default for flag in get_command(app).commands[study].params}
    keywords = {name: each.default for name, each in signature(getattr(ies_cli, study)).parameters.items()}
    genetics = {"population", "generations", "crossover", "crossover_index", "mutation", "mutation_index", "seed"}
    spelt_otherwise = {"json", "result", "technology", "carbon_tax"} | (genetics if study == "pareto" else set())
    assert set(flags) - set(keywords) <= spelt_otherwise
    with_defaults = [name for name in flags.keys() & keywords.keys() - {"case"} if flags[name] is not None]
    assert {name: keywords[name] for name in with_defaults} == {name: flags[name] for name in with_defaults}
