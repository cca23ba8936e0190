"""The page of a design that was run through every day of the year."""

from collections.abc import Iterator
from math import isclose
from typing import Any

import xarray as xr

from ies_cli.formatting import count, some_of
from ies_cli.report.blocks import Html, caution, figure, headline, note, section
from ies_cli.report.charts import Palette, axis, bars, chart, names_axis
from ies_cli.report.pages.pathway import check_blocks
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions, reliability
from ies_cli.report.sections.operation import operation
from ies_cli.report.sections.plant import costs, of_components
from ies_cli.report.sections.sankey import sankey
from ies_cli.report.sections.unit_costs import bills
from ies_cli.report.words import number, percent
from ies_cli.results.promises import CONSTRAINTS, failure_rates, other_failures, promises


def varies(result: Result) -> list[str]:
    return ["time.typical_days", "time.clustering", "outages"]


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    if result.periods:
        yield from check_blocks(result, lambda period: blocks(period, palette))
        return
    plan, figures = result.data, result.record("verify")
    yield _headline(figures, result.money_a_year)
    yield from _failures(figures)
    yield from cautions(result)
    sight = "It sees all days ahead, so it can cost less than planned."
    if "look_ahead" in figures:
        sight = f"It sees {figures['look_ahead']:g} hours ahead, and knows each month’s totals and peaks. "
        sight += _foresight(figures, result.money_a_year)
    added = figures.get("days_added")
    more_days = f" Days added to the plan so that it holds: {some_of(added, 12)}." if added else ""
    yield note(f"Sizes are fixed, and only operation is optimised. {sight}{more_days}")
    yield _shortfalls(plan, palette)
    yield reliability(figures.get("reliability") or failure_rates(plan))
    yield from of_components(plan, palette)
    yield operation(plan, palette)
    yield costs(result, palette)
    yield bills(result, palette)
    yield sankey(plan, palette)


def failed_check(title: str, check: Result, plan: Result | None) -> Iterator[Html]:
    """For the top of the report. A check of some other design than the folder's plan says nothing of that."""
    figures = check.record("verify")
    if figures["serves_all"] or (plan and not isclose(figures["predicted_cost"], float(plan.data.total_cost))):
        return
    broken = [promises().get(name, name) for name in figures.get("broken", ["demand"])]
    how = f" with a look-ahead of {figures['look_ahead']:g} h" if "look_ahead" in figures else ""
    tried = "fresh days" if "fresh_days" in figures else "the whole year"
    yield caution(f"This design failed its check on {tried}{how}:", f"{'; '.join(broken)}. See the page “{title}”.")


def _foresight(figures: dict[str, Any], money: str) -> str:
    if (cost := figures["perfect_foresight_cost"]) is None:
        return "The cost with perfect foresight was not proven in time."
    unserved = figures.get("perfect_foresight_unserved_energy")
    short = f", and leave {number(unserved)} kWh unserved" if unserved else ""
    return f"With perfect foresight it would cost {number(cost)} {money}{short}."


def _headline(figures: dict[str, Any], money: str) -> Html:
    planned = f"{percent(figures['cost_error'], signed=True)} on the {number(figures['predicted_cost'])} planned"
    short = f"in {number(figures['unserved_hours'])} hours, by up to {number(figures['largest_shortfall'])} kW"
    if not figures["days_short"]:
        short = "in normal operation" if figures["days_with_failed_outage"] else ""
        short = "beyond what the case allows" if figures.get("allowed_unserved_energy") else short
    holds = figures["serves_all"] and not figures["over_cap"]
    fresh = "fresh_days" in figures
    tried = f"{number(figures['fresh_days'])} fresh days" if fresh else f"all {number(figures['hours'])} hours"
    planned_emissions = f"{number(figures['predicted_emissions'])} planned"
    return headline(
        figure("The design holds", "Yes" if holds else "No", "", f"tried on {tried}"),
        figure("Total cost", number(figures["total_cost"]), money, planned),
        figure("Emissions", number(figures["emissions"]), "t CO₂ a year", planned_emissions),
        figure("Shortfall", number(figures["unserved_energy"]), "kWh a year", short),
    )


def _failures(figures: dict[str, Any]) -> Iterator[Html]:
    if days := figures["days_short"]:
        yield caution(
            f"The design falls short on {count(len(days), 'day')}:",
            f"{some_of(days)}. The total cost leaves out the demand that is not served.",
        )
    if days := figures["days_with_failed_outage"]:
        yield caution(f"It does not ride through an outage on {count(len(days), 'day')}:", f"{some_of(days)}.")
    for words, days in other_failures(figures).items():
        yield caution(f"{words.capitalize()} on {count(len(days), 'day')}:", f"{some_of(days)}.")
    if allowed := figures.get("allowed_unserved_energy"):
        yield caution("Some demand is not served.", f"The case allows these {number(allowed)} kWh a year to go.")
    if CONSTRAINTS in figures.get("broken", ()):
        yield caution("It does not keep to every constraint.", "They gave way, so that the year could be run.")
    if figures["over_cap"]:
        yield caution("It does not keep to the carbon cap.", "The cap gave way, so that the year could be run.")


def _shortfalls(plan: xr.Dataset, palette: Palette) -> Html:
    if "unserved" not in plan:
        return Html()
    energy = (plan.unserved.sum(["hour", "node"]) * plan.probability).sum("scenario") * plan.step_hours
    days = plan.day.values.tolist()
    by_carrier = zip(plan.carrier.values.tolist(), energy.transpose("carrier", "day").values.round(3), strict=True)
    traces = [bars(name, days, kwh, palette.of_carrier(name)) for name, kwh in by_carrier if kwh.any()]
    dates = axis("Date", tickformat="%b", hoverformat="%e %b") if plan.in_order else names_axis(days)
    return section(
        "Demand that is not served",
        "By day, as a mean over the scenarios. It includes any that the case allows at a price.",
        chart("", traces, 240, showlegend=True, bargap=0, xaxis=dates, yaxis=axis("kWh a day")),
    )
