"""The page of cost against carbon."""

from collections.abc import Iterator

from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import axis, chart, line
from ies_cli.report.palette import INK, Palette, nth_colour
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import assumptions
from ies_cli.report.sections.trust import cautions


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    data = result.data
    yield from cautions(result)
    points = data[["algorithm", "total_cost", "emissions", "cost_per_tonne", "compromise", "picked_by"]].to_dataframe()
    traces = [
        line(str(name), each.emissions, each.total_cost, nth_colour(position))
        for position, (name, each) in enumerate(points.groupby("algorithm"))
    ]
    picked, ring = points[points.compromise.astype(bool)], {"size": 16, "symbol": "circle-open", "color": INK}
    rule = f"Compromise ({data.attrs['compromise_rule']})"
    traces.append(line(rule, picked.emissions, picked.total_cost, INK, mode="markers", marker=ring))
    sizes = data.capacity.sum("node").to_pandas() if "capacity" in data else points[[]]
    sizes = sizes.loc[:, sizes.max() - sizes.min() > 1e-6]
    shown = points[["total_cost", "emissions", "cost_per_tonne"]].join(sizes).join(points.picked_by)
    headers = ["Point", result.money_a_year, "t CO₂ a year", f"{result.currency} a tonne more", *sizes, "Picked by"]
    yield section(
        "Cost against carbon",
        "The least cost, without a carbon tax, at each level of emissions. Sizes are in kW, or kWh for storage.",
        chart("", traces, 380, xaxis=axis("t CO₂ a year"), yaxis=axis(result.money_a_year)),
        table(headers, shown.reset_index().values.tolist(), rest="pareto.csv"),
    )
    yield assumptions(result, palette)
