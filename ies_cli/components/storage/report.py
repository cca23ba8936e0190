"""What the report says of stores."""

from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ies_cli.report.blocks import Html, section
from ies_cli.report.charts import Palette, axis, chart, line
from ies_cli.report.words import number, percent

HOURS = {"least": "min_hours", "most": "max_hours"}


def describe(plan: xr.Dataset, name: str, part: Mapping[str, Any]) -> tuple[str, str]:
    return f"stores {part['carrier']}", f"{number(part['charge_efficiency'] * part['discharge_efficiency'])} in and out"


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, part in sorted(case["technologies"].items()):
        if part["type"] != "storage":
            continue
        low, high = part["min_soc"], part.get("max_soc", 1)
        rules = [f"stays between {percent(low, 0)} and {percent(high, 0)} full"] * (high - low < 1)
        if power := part.get("power"):
            upkeep = f" and {number(power['fixed_om'])} a year" * bool(power["fixed_om"])
            rules.append(f"its power is sized apart, at {number(power['capex'])} {currency}/kW{upkeep}")
            rules += [f"at {end} {power[key]:g} kWh per kW" for end, key in HOURS.items() if power.get(key)]
        if rules:
            yield f"Operation: {name}", "; ".join(rules)


def plan_section(plan: xr.Dataset, palette: Palette) -> Html:
    if "storage_carried" not in plan:
        return Html()
    level = (plan.storage_carried * plan.probability).sum(["scenario", "node"]).transpose("storage", "date")
    stores = zip(level.storage.values.tolist(), level.values, strict=True)
    traces = [line(name, plan.date.values, kwh, palette.of(name)) for name, kwh in stores if kwh.any()]
    axes = {"xaxis": axis("Date", tickformat="%b", hoverformat="%e %b"), "yaxis": axis("kWh", rangemode="tozero")}
    return section(
        "Storage through the seasons",
        "The level at the start of each day, as a mean over the scenarios. "
        "Under Operation, each typical day shows the level of its lowest date.",
        chart("", traces, 260, showlegend=True, **axes),
    )
