"""What the report says of a tariff's terms, beyond its prices."""

from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ies_cli.case.base import as_list
from ies_cli.components.tariff.results import figures, remarks
from ies_cli.formatting import some_of
from ies_cli.report.blocks import Html, note
from ies_cli.report.charts import Palette
from ies_cli.report.words import number

FURTHER_TERMS = ("demand_charges", "energy_charges", "standing_charge", "minimum_charge", "net_metering")


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    for name, tariff in case["tariffs"].items():
        further = [key.replace("_", " ") for key in FURTHER_TERMS if tariff.get(key)]
        terms = [f"also has {', '.join(further)}, as in the case"] if further else []
        terms += [text for charge in tariff.get("demand_charges", {}).values() if (text := _peak(charge, currency))]
        if "net_metering_limit" in tariff:
            terms.append(f"net metering holds for up to {number(tariff['net_metering_limit'])} kW of plant")
        if terms:
            yield f"Tariff: {name}", "; ".join(terms)


def _peak(charge: Mapping[str, Any], currency: str) -> str:
    dates = [str(date) for window in charge.get("windows", [charge]) for date in as_list(window.get("dates", []))]
    if not dates and charge.get("period") != "year":
        return ""
    rate = f"{number(charge['rate'])} {currency}/kW" if "rate" in charge else "tiered rates"
    return f"{rate} on the {charge['period']}’s peak" + f" on {some_of(dates, 6)}" * bool(dates)


def plan_section(plan: xr.Dataset, palette: Palette) -> Html:
    return note("".join(f"{text}." for text in remarks(figures(plan))))
