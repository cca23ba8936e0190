"""The page of a front for each simulated year."""

from collections.abc import Iterator

import numpy as np

from ies_cli.report.blocks import Html, section, table
from ies_cli.report.charts import chart, evenly
from ies_cli.report.palette import Palette
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import assumptions
from ies_cli.report.sections.trust import cautions
from ies_cli.report.words import percent

MOST_YEARS = 150
MOST_AXES = 6


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    data = result.data
    yield from cautions(result)
    labels = {"total_cost": result.money_a_year, "emissions": "t CO₂ a year", "unserved_energy": "unserved kWh"}
    for name in map(str, data.figure.values):
        labels.setdefault(name, " ".join(name.split(".")[1:]))
    drawn = data.value.isel(sample=evenly(data.sizes["sample"], MOST_YEARS)).stack(line=("sample", "point"))
    lines = drawn.transpose("line", "figure").to_pandas().dropna()
    moving = lines.filter(like="energy.").std().sort_values(ascending=False)
    # A converter's flows are multiples of each other, so one of them speaks for it.
    flows = list({name.split(".")[1]: name for name in moving[moving > 1e-6].index[::-1]}.values())[-MOST_AXES:]
    axes = [{"label": labels[name], "values": lines[name]} for name in [*flows, "total_cost", "emissions"]]
    colours = {"color": lines.index.get_level_values("point"), "colorscale": "Viridis"}
    yield section(
        "Cost against carbon in simulated years",
        f"One line for each point of the front in {min(data.sizes['sample'], MOST_YEARS)} of {data.sizes['sample']:,} "
        "years, from the cheapest (dark) to the cleanest (light). Flows are in kWh a year.",
        chart(
            "", [{"type": "parcoords", "dimensions": axes, "line": colours}], 420, margin={"t": 60, "l": 70, "r": 70}
        ),
    )
    rows: dict[str, list] = {}
    for each in result.record("front_statistics"):
        cv = "" if each["cv"] is None else percent(each["cv"])
        rows.setdefault(each["figure"], []).extend([*np.array([each["mean"], each["deviation"]], float), cv])
    headers = [text for point in ("Cheapest", "Middle", "Cleanest") for text in (f"{point}: mean", "Deviation", "CV")]
    yield section(
        "How much each figure varies",
        "Over all years, at three points of the front.",
        table(["", *headers], [[labels[name], *row] for name, row in rows.items()], rest="fronts-statistics.csv"),
    )
    yield assumptions(result, palette)
