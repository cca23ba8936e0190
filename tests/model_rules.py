"""The rules of the model as its source states them, and a way to build it without one.

A rule is a family of rows, a piece of logic, a bound that comes from the case, or that a variable is whole.
"""

import ast
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from unittest import mock

from ies_cli.model import builder
from ies_cli.model.pathway.ties import Rows
from ies_cli.solve.problem import Problem

PACKAGE = Path(builder.__file__).parents[1]
ROWS_AND_LOGIC = ("constrain", "with_rows", "product", "only_if", "never_both")


@dataclass(frozen=True)
class Place:
    file: Path
    lines: range
    method: str
    keyword: str | None = None


def _label(call, function):
    first = call.args[0]
    if call.func.attr == "add":
        return function.name.strip("_")
    if isinstance(first, ast.Constant):
        return first.value
    if isinstance(first, ast.Name) and first.id.isupper():
        return first.id
    if call.func.attr in ("constrain", "variable", "with_rows"):
        return function.name.strip("_")
    names = [node for node in ast.walk(first) if isinstance(node, ast.Name)]
    return f"{call.func.attr}({min(names, key=lambda name: name.col_offset).id})"


def _rules_in(file):
    for function in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        for call in ast.walk(function) if isinstance(function, ast.FunctionDef) else ():
            if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute):
                method, lines = call.func.attr, range(call.lineno, call.end_lineno + 1)
                if method in ROWS_AND_LOGIC or (method, file.stem) == ("add", "ties"):
                    yield _label(call, function), Place(file, lines, method)
                for key in call.keywords if method == "variable" else ():
                    from_the_case = not isinstance(key.value, ast.Constant | ast.UnaryOp)
                    if key.arg == "integer" or (key.arg in ("lower", "upper") and from_the_case):
                        yield f"{_label(call, function)}.{key.arg}", Place(file, lines, method, key.arg)


@cache
def all_rules():
    """By name, as in `converter: min_load`."""
    rules = {}
    for file in sorted(
        [*PACKAGE.glob("model/*.py"), PACKAGE / "model/pathway/ties.py", *PACKAGE.glob("components/*/**/*.py")]
    ):
        name = file.parent.name if file.stem == "model" else file.stem
        # A call in a nested function is met twice, and the inner name comes last.
        for place, label in {place: label for label, place in _rules_in(file)}.items():
            assert rules.setdefault(f"{name}: {label}", place) == place, f"{file} has two rules named {label}"
    return rules


@contextmanager
def without(rule):
    place = all_rules()[rule]
    owner = {"with_rows": Problem, "add": Rows}.get(place.method, builder.Builder)
    original = getattr(owner, place.method)

    def call(self, *arguments, **keys):
        caller = sys._getframe(1)
        if Path(caller.f_code.co_filename) != place.file or caller.f_lineno not in place.lines:
            return original(self, *arguments, **keys)
        if place.keyword:
            return original(self, *arguments, **{key: value for key, value in keys.items() if key != place.keyword})
        return self

    with mock.patch.object(owner, place.method, call):
        yield
