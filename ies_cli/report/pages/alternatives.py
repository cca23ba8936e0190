"""The page of the plans that cost little more than the optimum."""

from collections.abc import Iterator

import numpy as np

from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import INK, Palette, bars, faint, line, ranking
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.words import percent


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    data = result.data
    yield from cautions(result)
    ranges = data[["unit", "least", "optimum", "most"]].to_dataframe()
    drawn = ranges[np.isfinite(ranges.most)]
    names = [f"{name}, {unit}" for name, unit in drawn.unit.items()]
    colours = [faint(palette.of(name), 0.7) for name in drawn.index]
    spans = bars("Range", drawn.most - drawn.least, names, colours, base=drawn.least)
    optimum = line("Optimum", drawn.optimum, names, INK, mode="markers")
    rows = [[palette.swatch(str(name)), *row] for name, row in ranges.replace(np.inf, "no end").iterrows()]
    yield section(
        "How much room each size has",
        f"The least and the most new capacity among plans within {percent(float(data.slack))} of the optimum’s cost.",
        ranking("", names, [spans, optimum] if names else [], "kW, or kWh for storage", showlegend=True),
        table(["", "Unit", "Least", "Optimum", "Most"], rows),
    )
    rows = [
        [f"Total cost, {result.money_a_year}", *data.total_cost.values],
        ["Emissions, t CO₂ a year", *data.emissions.values],
    ]
    if "capacity" in data:
        sizes = data.capacity.sum("node").transpose("technology", "plan")
        rows += [[palette.swatch(name), *row] for name, row in zip(sizes.technology.values, sizes.values, strict=True)]
    yield section(
        "Plans that differ most",
        "Total capacity in kW, or kWh for storage.",
        table(["", *data.plan.values.tolist()], rows, rest="alternatives.csv"),
    )
