"""Results as short tables on standard output."""

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ies_cli.cli.terminal import printable
from ies_cli.formatting import count, number, percent, standing

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


MOST_ROWS = 40


def line(text: str = "") -> None:
    print(printable(text))


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]], most_rows: int = MOST_ROWS) -> None:
    """Columns of numbers are set to the right."""
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    if not rows:
        return
    shown = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, header in enumerate(headers):
        numeric = any(not isinstance(row[column], str) or row[column].endswith("%") for row in rows)
        shown.add_column(Text(printable(header)), justify="right" if numeric else "left", overflow="fold")
    for row in rows[:most_rows]:
        shown.add_row(*(Text(printable(cell) if isinstance(cell, str) else number(cell)) for cell in row))
    line()
    Console(width=None if sys.stdout.isatty() else 240).print(shown)
    if len(rows) > most_rows:
        line(f"and {len(rows) - most_rows} more rows")


def _sample_line(time: dict[str, Any]) -> str:
    errors = time["errors"]
    return (
        f"{count(time['count'], 'sampled day')} ({time['method']}) in steps of {time['step_hours']:g} h, "
        f"{count(time['scenarios'], 'scenario')}\nErrors over {count(errors['variables'], 'variable')}: "
        f"mean {errors['mean']:.1%}, deviation {errors['deviation']:.1%}, skewness {errors['skewness']:.2f}, "
        f"kurtosis {errors['kurtosis']:.1%}, correlation {errors['correlation']:.3f}"
    )


def time_line(time: dict[str, Any]) -> str:
    if time["kind"] == "sampled_days":
        return _sample_line(time)
    noun = {"typical_days": "typical day", "given_days": "given day", "whole_year": "day"}[time["kind"]]
    text = f"{count(time['days'], noun)} in steps of {time['step_hours']:g} h, {count(time['scenarios'], 'scenario')}"
    if time["kind"] == "typical_days" and (fit := time.get("fit")):
        worst = max(fit, key=lambda path: fit[path]["duration_rmse"])
        total = max(abs(errors["total_error"]) for errors in fit.values())
        text += f"\nFit: annual totals within {total:.2%}; "
        text += f"worst duration curve {fit[worst]['duration_rmse']:.1%} ({worst})"
    return text


def show_standing(time: dict[str, Any], checked_by: str) -> None:
    """What a study's figures are true to. `checked_by` is any command that tries the design on the year."""
    if time["kind"] == "whole_year" and not checked_by:
        line("\nEvery figure is for the whole year in order")
    elif time["kind"] == "typical_days":
        is_true, text = standing(time)
        ways = [f"`{checked_by}` checks the design on the whole year"] * (bool(checked_by) and not is_true)
        ways += [f"--set time.typical_days=auto plans on {'it' if ways else 'the whole year'}"] * (not time.get("auto"))
        line(f"\n{text}" + f"\n{', and '.join(ways)}" * bool(ways))


def show_reliability(figures: dict[str, Any]) -> None:
    from ies_cli.components import registry

    for name, rates in figures.get("reliability", {}).items():
        text = f"{name} falls short on {rates['violation_rate']:.1%} of the days"
        if "interval" in rates:
            low, high = rates["interval"]
            text += f" (95% confidence: {low:.1%} to {high:.1%}, from {rates['days_tried']:,} days)"
        line(text + (f"; {rates['allowed']:.1%} is allowed" if rates["allowed"] < 1 else ""))
    for remarks in registry.hooks("results.remarks"):
        for text in remarks(figures):
            line(text)


def show_points(points: "pd.DataFrame", axes: Sequence[str], dataset: "xr.Dataset") -> None:
    """The axes and the headline figures, and each technology's total size where that is not zero throughout."""
    import pandas as pd

    shown = points[[*axes, "status", "total_cost", "emissions"]].assign(gap=points.gap.map(percent))
    if "gain" in points:
        shown = shown.assign(gain=points.gain, gain_share=points.gain_share.map(percent))
    if "npv" in points and points.npv.notna().any():
        shown = shown.assign(saving=points.annual_saving, npv=points.npv, payback=points.payback_years.round(1))
    shown[list(axes)] = shown[list(axes)].map(lambda value: value if isinstance(value, str) else f"{value:g}")
    totals = points[[]]
    if "capacity" in dataset:
        sizes = dataset.capacity.sum("node", skipna=False).values.reshape(len(points), -1)
        totals = pd.DataFrame(sizes, columns=dataset.technology.values)
    totals = totals.loc[:, (totals > 0).any()]
    table([*shown.columns, *totals.columns], [[*a, *b] for a, b in zip(shown.values, totals.values, strict=True)])
    retrofits = points.filter(regex=r"^retrofit\.").fillna("none").rename(columns=lambda name: name.partition(".")[2])
    retrofits.loc[points.total_cost.isna()] = "-"
    if 0 < len(retrofits.columns) <= 6:
        table(
            [*axes, *retrofits.columns],
            [[*a, *b] for a, b in zip(shown[list(axes)].values, retrofits.values, strict=True)],
        )
    for note in points.note[points.note != ""].unique()[:5]:
        line(note)
