"""Results as short tables on standard output."""

import sys
from collections.abc import Iterable, Sequence
from math import isfinite
from typing import TYPE_CHECKING, Any

from rich.box import SIMPLE_HEAD
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ies_cli.cli.terminal import printable
from ies_cli.components import registry
from ies_cli.formatting import count, number, percent
from ies_cli.results.promises import promises

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ies_cli.inputs.prepare import Prepared

MOST_ROWS = 40


def line(text: str = "") -> None:
    print(printable(text))


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Columns of numbers are set to the right."""
    rows = list(rows)
    if not rows:
        return
    shown = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, header in enumerate(headers):
        numeric = any(not isinstance(row[column], str) or row[column].endswith("%") for row in rows)
        shown.add_column(Text(printable(header)), justify="right" if numeric else "left", overflow="fold")
    for row in rows[:MOST_ROWS]:
        shown.add_row(*(Text(printable(cell) if isinstance(cell, str) else number(cell)) for cell in row))
    line()
    Console(width=None if sys.stdout.isatty() else 240).print(shown)
    if len(rows) > MOST_ROWS:
        line(f"and {len(rows) - MOST_ROWS} more rows")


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
    if fit := time.get("fit"):
        worst = max(fit, key=lambda path: fit[path]["duration_rmse"])
        total = max(abs(errors["total_error"]) for errors in fit.values())
        text += (
            f"\nFit: annual totals within {total:.2%}; worst duration curve {fit[worst]['duration_rmse']:.1%} ({worst})"
        )
    return text


def show_plan(plan: "xr.Dataset", summary: dict[str, Any]) -> None:
    from ies_cli.results.tables import capacity_table

    money = f"{summary['currency'] or ''} a year".strip()
    verdict = {"optimal": "optimal", "unproven": "not proven"}.get(summary["status"], "stopped early")
    proof = f"proven gap {percent(summary['gap'])}" if isfinite(summary["gap"]) else "no bound proven yet"
    line(f"{summary['name']}: {verdict}, {proof}, solved in {summary['solve']['seconds']:.1f} s")
    line(f"Total cost {number(summary['total_cost'])} {money}; emissions {number(summary['emissions'])} t a year")
    line(time_line(summary["time"]))
    sizes = capacity_table(plan)
    built = sizes[sizes.capacity > 0]
    table(
        ["Technology", "Node", "Size", "New", ""],
        built[["technology", "node", "capacity", "new", "unit"]].values.tolist(),
    )
    if unused := sorted(set(sizes.technology) - set(built.technology)):
        line(f"\nNot built: {', '.join(unused)}")
    retrofits = [(name, *choice) for name, groups in summary["retrofit"].items() for choice in groups.items()]
    table(["Building", "Retrofit", "Option"], retrofits)
    if "option" in plan.dims and not retrofits:
        line("\nNo retrofit is taken")
    table(
        ["Cost", money],
        [(part.replace("_om", " O&M").replace("_", " "), c) for part, c in summary["costs"].items() if c],
    )


def show_reliability(figures: dict[str, Any]) -> None:
    for name, rates in figures.get("reliability", {}).items():
        text = f"{name} falls short on {rates['violation_rate']:.1%} of the days"
        if "interval" in rates:
            text += " (95% confidence: {:.1%} to {:.1%}, from {:,} days)".format(
                *rates["interval"], rates["days_tried"]
            )
        line(text + (f"; {rates['allowed']:.1%} is allowed" if rates["allowed"] < 1 else ""))
    for remarks in registry.hooks("results.remarks"):
        for text in remarks(figures):
            line(text)


def show_stochastic_value(figures: dict[str, Any] | None) -> None:
    if not figures:
        return
    line()
    for name in ("value_of_stochastic_solution", "value_of_perfect_information"):
        label = name.replace("_", " ").replace("of s", "of the s").capitalize()
        if figures[name] is None:
            line(f"{label}: without limit, as the design for the mean scenario cannot meet every scenario")
        else:
            line(f"{label}: {number(figures[name])} a year, to within {number(figures[f'{name}_error'])}")


def show_points(points: "pd.DataFrame", axes: Sequence[str], dataset: "xr.Dataset") -> None:
    """The axes and the headline figures, and each technology's total size where that is not zero throughout."""
    import pandas as pd

    shown = points[[*axes, "status", "total_cost", "emissions"]].assign(gap=points.gap.map(percent))
    if "gain" in points:
        shown = shown.assign(gain=points.gain, gain_share=points.gain_share.map(percent))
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


def show_samples(summary: dict[str, Any]) -> None:
    solve, counts = summary["solve"], ", ".join(f"{count:,} {status}" for status, count in summary["status"].items())
    line(
        f"{summary['name']}: {summary['samples']:,} samples from {solve['solves']:,} solves in {solve['seconds']:.1f} s"
    )
    line(f"{counts}; largest proven gap {percent(summary['largest_gap'])}")
    for promise, samples in summary["broken"].items():
        line(f"In {count(samples, 'sample')}, {promises()[promise]}")
    rows = {
        "total_cost": f"cost, {summary['currency'] or 'money'}",
        "emissions": "emissions, t",
        "unserved_energy": "unserved, kWh",
    }
    table(
        ["A year", "As planned", "Mean", "Deviation", "CV", "5%", "Median", "95%"],
        [
            [
                label,
                summary["design"].get(key, 0),
                each["mean"],
                each["deviation"],
                percent(each["cv"]),
                each["p5"],
                each["p50"],
                each["p95"],
            ]
            for key, label in rows.items()
            if (each := summary[key])["max"] != 0
        ],
    )
    table(
        ["Influence on cost", "Share of variance", "Rank correlation"],
        [
            [each["input"], percent(each["share_of_variance"]), round(each["rank_correlation"], 2)]
            for each in summary["influence"]["total_cost"]
        ],
    )


def show_case(prepared: "Prepared", series: "pd.DataFrame") -> None:
    case = prepared.checked.case
    counts = {"building": case.buildings, "node": case.nodes, "tariff": case.tariffs, "link": case.links}
    parts = [count(len(names), noun) for noun, names in counts.items() if names]
    line(f"{prepared.checked.name} is valid: {', '.join(parts)}, {len(case.technologies)} to size or run")
    line(time_line(prepared.describe_time()))
    table(["Series", "Unit", "Least", "Mean", "Peak", "kWh a year"], series.values.tolist())
