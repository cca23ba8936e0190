"""What is built, and what it costs a year."""

from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from ies_cli.components import registry
from ies_cli.formatting import some_of
from ies_cli.report.blocks import Html, columns, element, note, section, swatch, table
from ies_cli.report.charts import PALE, Palette, bars, faint, ranking
from ies_cli.report.result import Result
from ies_cli.report.sections.network import pipes_to_build
from ies_cli.report.words import cost_part, percent
from ies_cli.results.economics.life_cycle import life_cycle_table
from ies_cli.results.summary import design_of
from ies_cli.results.tables import capacity_table, cost_table

SIZE_UNITS = "kW of output, or kWh for storage"


def sizes(plan: xr.Dataset, palette: Palette, currency: str) -> Html:
    every = capacity_table(plan)
    every = every[~every.technology.isin(plan.indexes.get("link", []))]
    built = every[every.capacity > 0]
    totals = built.groupby(["technology", "unit"], as_index=False)[["capacity", "existing", "new"]].sum()
    totals = totals.sort_values(["unit", "capacity"], ascending=[True, False])
    names, colours = totals.technology.tolist(), [palette.of(name) for name in totals.technology]
    pale = [faint(colour, 0.4) for colour in colours]
    traces = [bars("existing", totals.existing, names, pale), bars("new", totals.new, names, colours)]
    rows = ([palette.swatch(row.technology), row.capacity, row.new, row.unit] for row in totals.itertuples())
    unused = sorted(set(every.technology) - set(names))
    not_built = note(f"Not built: {some_of(unused, 20)}." if unused else "")
    overview = element("div", table(["Technology", "Size", "Of which new", "Unit"], rows), not_built)
    return section(
        "What to build",
        "The sizes that serve the demand at least cost."
        + " Pale bars are plant that is there already." * bool(totals.existing.any()),
        columns(ranking("", names, traces if names else [], SIZE_UNITS), overview),
        pipes_to_build(plan, currency),
        _by_place(plan, names, palette) if built.node.nunique() > 1 else Html(),
        retrofits(design_of(plan)["retrofit"]),
        note("No retrofit is taken." if "option" in plan.dims and not plan.option_taken.any() else ""),
    )


def _by_place(plan: xr.Dataset, names: list[str], palette: Palette) -> Html:
    size = plan.capacity.sel(technology=names).transpose("node", "technology")
    headers = [swatch(f"{name}, {size_unit(plan, name)}", palette.of(name)) for name in names]
    by_place = zip(size.node.values.tolist(), size.values, strict=True)
    rows = ([node, *(each or None for each in row)] for node, row in by_place if row.any())
    return table(["Place", *headers], rows, rest="capacity.csv")


def size_unit(plan: xr.Dataset, name: str) -> str:
    return str(plan.asset_unit.values[plan.asset_name.values == name][0])


def retrofits(taken: Mapping[str, Mapping[str, str]]) -> Html:
    rows = ([building, group, option] for building, groups in taken.items() for group, option in groups.items())
    return table(["Building", "Retrofit", "Option taken"], rows, rest="summary.json")


def costs(result: Result, palette: Palette) -> Html:
    plan = result.data
    parts = plan.cost.to_series().loc[lambda cost: cost != 0]
    items = cost_table(plan)
    # Links and buildings can be many, and have no colours of their own.
    named = items.name.isin([*result.case["technologies"], *result.case["tariffs"]])
    is_link = items.name.isin([*result.case["links"], *result.case.get("pipes", ())])
    owner = items.name.where(named, is_link.map({True: "network", False: "buildings"}))
    traces = []
    for name, own in items.groupby(owner):
        by_part = own.groupby("part").cost.sum()
        colour = palette.of(str(name)) if name != "buildings" else PALE
        traces.append(bars(str(name), by_part.values, [cost_part(part) for part in by_part.index], colour))
    total = float(plan.total_cost)
    rows = ([cost_part(part), cost, percent(cost / total if total > 0 else None)] for part, cost in parts.items())
    labels = [cost_part(part) for part in parts.index]
    lead = "Investments are spread over their lifetimes at the discount rate. Income is negative."
    if "income_tax" in plan:
        lead += " Price rises, support and tax are spread over the years of the business case."
    listed = table(["Part", result.money_a_year, "Share"], rows, ["Total", total, ""])
    if "life_cycle_cost" in plan:
        years = result.case["business_case"]["years"]
        lead += f" A present value is for {years} years, with the part’s price rises."
        both = life_cycle_table(plan).values.tolist()
        rows = (
            [cost_part(part), cost, percent(cost / total if total > 0 else None), value] for part, cost, value in both
        )
        headers = ["Part", result.money_a_year, "Share", "Present value"]
        listed = table(headers, rows, ["Total", total, "", float(plan.life_cycle_cost)])
    return section(
        "What it costs",
        lead,
        columns(
            ranking("", labels, traces, result.money_a_year, showlegend=True),
            listed,
        ),
    )


def of_components(plan: xr.Dataset, palette: Palette) -> Iterator[Html]:
    return (own(plan, palette) for own in registry.hooks("report.plan_section", plan))


def kept_design(result: Result, design: Mapping[str, Any], palette: Palette, rest: str) -> Html:
    stores = [name for name, part in result.case["technologies"].items() if part["type"] == "storage"]
    rows = [
        [palette.swatch(name), place, size, "kWh" if name in stores else "kW"]
        for place, sizes in (*design["capacity"].items(), ("network", design["links"]))
        for name, size in sizes.items()
        if size
    ]
    plant = table(["Technology", "Place", "Size", "Unit"], rows, rest=rest)
    design_tables = columns(plant, retrofits(design["retrofit"]))
    return section("The design that was tried", "It is the same throughout.", design_tables)
