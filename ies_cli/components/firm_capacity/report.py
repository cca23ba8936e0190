"""What the report says of firm capacity."""

from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ies_cli.components.firm_capacity.results import figures
from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import Palette
from ies_cli.report.words import percent


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, rules in sorted(case["carriers"].items()):
        if firm := rules.get("firm"):
            terms = ["covers the peak" + f" and {percent(firm['margin'], 0)} more" * bool(firm["margin"])]
            terms += ["covers the peak without its largest unit"] * firm["n_minus_1"]
            terms += [f"{percent(share, 0)} of {part} counts" for part, share in firm["credit"].items()]
            yield f"Firm capacity: {name}", "; ".join(terms)


def plan_section(plan: xr.Dataset, palette: Palette) -> Html:
    rows = ([name, *each.values()] for name, each in figures(plan)["firm_capacity"].items())
    headers = ["", "Peak demand, kW", "Firm, kW", "Largest unit, kW", "Called for, kW"]
    return section(
        "Firm capacity", "The plant that can be relied on at the peak.", table(headers, rows, rest="summary.json")
    )
