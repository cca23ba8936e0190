"""What the report says of constraints."""

from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ies_cli.components.constraint.results import figures
from ies_cli.components.constraint.schema import KINDS
from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import Palette
from ies_cli.report.words import number
from ies_cli.results.promises import CONSTRAINTS

WORDS = {"investment": "investment in", "built": "number built of", "import": "kWh bought on", "export": "kWh sold on"}
WORDS |= {"capacity": "size of", "output": "kWh out of", "input": "kWh into", "demand": "kWh of demand for"}


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, constraint in sorted(case.get("constraints", {}).items()):
        ends = [
            f"at {word} {number(constraint[key])}"
            for key, word in (("min", "least"), ("max", "most"))
            if key in constraint
        ]
        terms = " ".join(map(_term, constraint["sum"])).removeprefix("+ ")
        yield f"Constraint: {name}", f"{terms} is {' and '.join(ends)}" + ", at each node" * constraint["each_node"]


def _term(term: Mapping[str, Any]) -> str:
    kind, times = next(key for key in KINDS if key in term), term["times"]
    words = ["−" if times < 0 else "+", *[f"{abs(times):g} ×"] * (abs(times) != 1), WORDS[kind]]
    words.append("everything" if "*" in term[kind] else " and ".join(term[kind]))
    words += [f"({term['carrier']})"] if "carrier" in term else []
    return " ".join(words + ([f"at {' and '.join(term['at'])}"] if "at" in term else []))


def plan_section(plan: xr.Dataset, palette: Palette) -> Html:
    rows = ([name, *each.values()] for name, each in figures(plan)[CONSTRAINTS].items())
    return section(
        "Constraints",
        "The shadow price is what a limit that is one unit wider would save a year, with all yes-or-no choices kept.",
        table(["Constraint", "Comes to", "At least", "At most", "Slack", "Shadow price"], rows, rest="summary.json"),
    )
