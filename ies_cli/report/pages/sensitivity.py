"""The page of a design's NPV as each input moves: a tornado, with the values at which it breaks even."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ies_cli.formatting import count, input_unit, input_value
from ies_cli.report.blocks import Html, figure, headline, note, section, table
from ies_cli.report.charts import ACCENT, ALARM, SERIES, Palette, bars, marks, ranking
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.sections.plant import kept_design
from ies_cli.report.words import as_usual, number, typeset

MOST_BARS = 16


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    about, inputs = result.record("sensitivity"), result.data.drop_vars("npv").to_dataframe()
    npv, moving = about["npv"], inputs[(inputs.swing > 0) | (inputs.note != "")]
    turning = moving[(moving[["npv_low", "npv_high"]] * npv < 0).any(axis=1)]
    yield headline(
        figure("Net present value", number(npv), result.currency, f"over {about['years']} years, as the case stands"),
        figure("Its sign turns with", number(len(turning)), f"of {count(len(inputs), 'input')}", "within their ranges"),
        *(figure("Widest swing", number(row.swing), result.currency, row.label) for row in moving[:1].itertuples()),
    )
    yield from cautions(result)
    yield section(
        "What moves the net present value",
        "One input at a time. Both sides keep their plant, and run it as best they can.",
        _tornado(moving[:MOST_BARS], npv, result.currency) or note("No input moves it."),
        note("; ".join([as_usual(about["as_usual"]), *about["notes"]]) + "."),
    )
    headers = ["Input", "In the case", "Low", "High", "Breaks even at", "Unit", "NPV at low", "NPV at high"]
    rows = (
        [
            row.label,
            *(_shown(row, key) for key in ("value", "low", "high", "break_even")),
            input_unit(str(row.unit)),
            row.npv_low,
            row.npv_high,
        ]
        for row in moving.itertuples()
    )
    yield section(
        "Where it breaks even",
        "The value at which the plan is worth just as much as business as usual. A dash means that none was found.",
        table(headers, rows, rest="sensitivity.csv"),
        *(note(f"{row.label}: {row.note}.") for row in moving.itertuples() if row.note),
    )
    yield kept_design(result, about["design"], palette, "sensitivity.nc")


def _shown(row: Any, key: str) -> str:
    return typeset(input_value(getattr(row, key), row.unit))


def _tornado(inputs: pd.DataFrame, npv: float, money: str) -> Html:
    names = [
        f"{row.label} (breaks even at {_shown(row, 'break_even')} {input_unit(str(row.unit))}".strip() + ")"
        if row.break_even == row.break_even
        else str(row.label)
        for row in inputs.itertuples()
    ]
    traces = []
    for end, colour in (("low", SERIES[6]), ("high", ACCENT)) if names else ():
        texts = [_shown(row, end) for row in inputs.itertuples()]
        shown = {"text": texts, "textposition": "outside", "cliponaxis": False, "hoverinfo": "x+y+text"}
        traces.append(bars(f"input {end}", (inputs[f"npv_{end}"] - npv).values, names, colour, base=npv, **shown))
    reach = inputs[["npv_low", "npv_high"]]
    is_crossed = bool(names) and reach.min(axis=None) < 0 < reach.max(axis=None)
    lines = marks({"as the case stands": npv} | ({"zero": 0} if is_crossed else {}))
    for shape in lines["shapes"][1:]:
        shape["line"] = {"color": ALARM, "width": 1.5}
    return ranking("", names, traces, f"Net present value, {money}", barmode="overlay", showlegend=True, **lines)
