"""What the report says of converters."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.report.words import number, percent, span


def describe(plan: xr.Dataset, name: str, part: Mapping[str, Any]) -> tuple[str, str]:
    ways = [part, *({"input": part["input"]} | mode for _, mode in sorted(part.get("modes", {}).items()))]
    takes = (filter(None, [way["input"], *way.get("extra_inputs", ()), way.get("draws_on")]) for way in ways)
    gives = ([way["output"], *way["byproducts"]] for way in ways)
    does = (f"{', '.join(inputs)} → {', '.join(outputs)}" for inputs, outputs in zip(takes, gives, strict=True))
    efficiencies = [plan.converter_efficiency.sel(converter=name)]
    for at in np.flatnonzero(plan.converter.values[plan.mode_converter.values] == name) if len(ways) > 1 else ():
        efficiencies.append(plan.mode_efficiency.isel(mode=at))
    return ", or ".join(does), ", or ".join(span(each.values) for each in efficiencies)


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, part in sorted(case["technologies"].items()):
        if part["type"] == "converter" and (rules := "; ".join(_rules(part, currency))):
            yield f"Operation: {name}", rules


def _rules(part: Mapping[str, Any], currency: str) -> Iterator[str]:
    if part.get("commitment") == "units":
        yield f"each unit of {number(part['capacity']['unit_size'])} kW is switched by itself"
    if part["min_load"]:
        yield f"at least {percent(part['min_load'], 0)} load while on"
    words = {
        "min_up_hours": "stays on for {} h",
        "min_down_hours": "stays off for {} h",
        "start_cost": "{} {} a start",
        "running_cost": "{} {} for each hour that it is on",
    }
    yield from (text.format(f"{part[key]:g}", currency) for key, text in words.items() if part.get(key))
    for key, text in (("max_starts_per_day", "starts a day"), ("max_hours", "h a year")):
        if key in part:
            yield f"at most {part[key]:,g} {text}"
    for carrier, share in part.get("extra_inputs", {}).items():
        amount = f"{share:g} kWh" if isinstance(share, int | float) else "a varying amount"
        yield f"takes {amount} of {carrier} with each kWh of {part['input']}"
    for mode, own in sorted(part.get("modes", {}).items()):
        yield f"mode {mode} gives {own['rating']:g} kW of {own['output']} per kW"
    if part.get("modes"):
        yield "one mode in a step" if part["one_mode_a_step"] else "the modes may share a step"
