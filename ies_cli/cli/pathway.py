"""A pathway, and its check on the year, on the terminal."""

from math import isfinite
from typing import TYPE_CHECKING, Any

from ies_cli.cli.display import MOST_ROWS, line, table
from ies_cli.formatting import number, percent, some_of

if TYPE_CHECKING:
    import xarray as xr


def show_pathway(pathway: "xr.Dataset", summary: dict[str, Any]) -> None:
    from ies_cli.results.pathway.stock import stock_table

    money, periods = summary["currency"] or "", summary["periods"]
    budget, worth = summary["carbon_budget"], f"{number(summary['present_value'])} {money}".strip()
    line(
        f"Present value {worth} from {min(periods)} until {periods[max(periods)]['end']}, "
        f"or {number(summary['total_cost'])} a year; emissions {number(summary['total_emissions'])} t in all"
        + (f", of a budget of {number(budget)}" if budget is not None and isfinite(budget) else "")
    )
    figures = {"Investment": "investment", "Cost a year": "total_cost", "Tonnes a year": "emissions"}
    figures |= {"Cap": "carbon_cap"} if any(each["carbon_cap"] is not None for each in periods.values()) else {}
    table(["Period", *figures], ([year, *(each[key] for key in figures.values())] for year, each in periods.items()))
    stock = stock_table(pathway)
    by_place = stock.groupby("name").place.transform("nunique").gt(1)
    by_place &= len(stock.drop_duplicates(["name", "place"])) <= MOST_ROWS
    stock["label"] = (stock.name + " at " + stock.place).where(by_place, stock.name)
    sums = stock.groupby(["label", "unit", "period"])[["size", "built"]].sum()
    rows = []
    for (label, unit), own in sums.groupby(["label", "unit"]):
        cells = {year: _cell(row["size"], row.built, str(unit)) for (*_, year), row in own.iterrows()}
        rows.append([label, *(cells.get(int(year), "") for year in periods), unit])
    table(["What stands (+ new)", *periods, ""], rows)
    labels = dict(zip(zip(stock.name, stock.place, strict=True), stock.label, strict=True))
    if stranded := [
        f"{number(each['size'])} {each['unit']} of {labels[each['name'], each['place']]} from {each['period']}"
        for each in summary["stranded"]
    ]:
        line(f"\nStranded, as it hardly runs any more: {some_of(list(dict.fromkeys(stranded)), 8)}")
    if myopic := summary.get("myopic"):
        best, more = (number(myopic[f"{key}_present_value"]) for key in ("perfect_foresight", "extra"))
        line(
            f"\nPlanned period by period, which costs {more} ({percent(myopic['extra_share'])}) more than the {best} "
            f"with perfect foresight, to within {number(myopic['error'])}"
        )


def _cell(size: float, built: float, unit: str) -> str:
    if not unit:
        return ("new" if size == built else "done" + f" (+{built:.0f})" * bool(built)) if size else ""
    return number(size) + f" (+{number(built)})" * bool(built) if size else ""


def show_years(figures: dict[str, Any]) -> None:
    from ies_cli.results.pathway.summary import over_the_budget, verdict

    line(
        f"On the whole year of each period the pathway costs {number(figures['total_cost'])} a year, "
        f"{percent(figures['cost_error'], signed=True)} on the {number(figures['predicted_cost'])} planned, "
        f"and emits {number(figures['total_emissions'])} t in all"
    )
    rows = (
        [
            *(year, each["total_cost"], percent(each["cost_error"], signed=True), each["emissions"]),
            each["unserved_energy"],
            verdict(each, figures["over_budget"]),
        ]
        for year, each in figures["periods"].items()
    )
    table(["Period", "Cost a year", "On the plan", "Tonnes a year", "Unserved kWh", ""], rows)
    if figures["over_budget"]:
        line(over_the_budget(figures))
    if days := figures.get("days_planned_on"):
        line(f"The plan is made on {'the whole year' if days >= 365 else f'about {days} typical days'} in each period")
    elif not figures["serves_all"]:
        line("`ies run --refine` plans for such days")
