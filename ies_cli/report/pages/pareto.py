"""The page of cost against carbon."""

from collections.abc import Iterator

import pandas as pd

from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import Palette, front_chart
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.sections.business import appraisal


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    data = result.data
    yield from cautions(result)
    points = data[["algorithm", "total_cost", "emissions", "cost_per_tonne", "compromise", "picked_by"]].to_dataframe()
    rule = f"Compromise ({data.attrs['compromise_rule']})"
    sizes = data.capacity.sum("node").to_pandas() if "capacity" in data else points[[]]
    sizes = sizes.loc[:, sizes.max() - sizes.min() > 1e-6]
    worth = pd.DataFrame(appraisal(data, result), points.index)
    shown = pd.concat([points[["total_cost", "emissions", "cost_per_tonne"]], worth, sizes, points.picked_by], axis=1)
    headers = [
        "Point",
        result.money_a_year,
        "t CO₂ a year",
        f"{result.currency} a tonne more",
        *worth,
        *sizes,
        "Picked by",
    ]
    yield section(
        "Cost against carbon",
        "The least cost, without a carbon tax, at each level of emissions. Sizes are in kW, or kWh for storage."
        + " They are the last period’s." * ("pathway" in result.case),
        front_chart(points, "algorithm", "compromise", rule, result.money_a_year, 380),
        table(headers, shown.reset_index().values.tolist(), rest="pareto.csv"),
    )
