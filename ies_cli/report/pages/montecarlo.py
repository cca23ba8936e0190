"""The page of one design under many draws of the uncertain numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ies_cli.formatting import count
from ies_cli.report.blocks import Html, caution, columns, figure, headline, in_pairs, note, section, table
from ies_cli.report.charts import ACCENT, Palette, axis, bars, chart, evenly, faint, line, marks, ranking
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.sections.plant import kept_design
from ies_cli.report.words import as_usual, number, percent, status
from ies_cli.results.points import variable_name
from ies_cli.results.promises import promises

MOST_DOTS = 1000
MOST_INPUTS = 12
SPREAD = {
    "mean": "Mean",
    "deviation": "Deviation",
    "min": "Least",
    "p5": "5%",
    "p50": "Median",
    "p95": "95%",
    "max": "Most",
}


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    statistics = result.record("statistics")
    yield _headline(result, statistics)
    if others := [f"{number(n)} × {status(key)}" for key, n in statistics["status"].items() if key != "optimal"]:
        how = "".join(f"In {number(n)}, {promises()[key]}. " for key, n in statistics.get("broken", {}).items())
        yield caution(
            "Not every sample went well:",
            f"{', '.join(others)}. {how}Demand that is not served adds nothing to the cost, so read the two together.",
        )
    yield from cautions(result)
    yield _spread(result, statistics)
    yield _drivers(result, statistics["influence"]["total_cost"][:MOST_INPUTS])
    yield _worth(result, statistics.get("business_case"))
    yield kept_design(result, statistics["design"], palette, "montecarlo.json")


def _headline(result: Result, statistics: dict[str, Any]) -> Html:
    cost, money, samples = statistics["total_cost"], result.money_a_year, statistics["samples"]
    coped = sum(statistics["status"].get(key, 0) for key in ("optimal", "time_limit", "unproven"))
    worth = []
    if (figures := statistics.get("business_case")) and figures["available"]:
        worth = [
            figure(
                "Mean net present value",
                number(figures["npv"]["mean"]),
                result.currency,
                f"over {figures['years']} years",
            ),
            figure("Chance that it is negative", percent(figures["chance_of_negative_npv"]), "", "of the samples"),
        ]
    return headline(
        figure("Mean cost", number(cost["mean"]), money, f"{number(statistics['design']['total_cost'])} planned"),
        figure("Low cost", number(cost["p5"]), money, "1 sample in 20 is cheaper"),
        figure("High cost", number(cost["p95"]), money, "1 sample in 20 is dearer"),
        figure("The design copes in", f"{coped:,}", f"of {count(samples, 'sample')}"),
        *worth,
    )


def _spread(result: Result, statistics: dict[str, Any]) -> Html:
    outputs = {
        "total_cost": ("Total cost", result.money_a_year),
        "emissions": ("Emissions", "t CO₂ a year"),
        "unserved_energy": ("Unserved demand", "kWh a year"),
    }
    charts, rows = [], []
    for key, (title, unit) in outputs.items():
        values, planned = result.data[key].dropna("sample").values, statistics["design"].get(key)
        if not values.round(3).any():
            continue
        spread = (statistics[key][name] for name in SPREAD)
        rows.append([f"{title}, {unit}", planned, *spread])
        if np.ptp(values) > 1e-9 * np.abs(values).max():
            charts.append(_histogram(title, unit, values, {} if planned is None else {"planned": planned}))
            if key == "total_cost":
                charts.append(_chance_below(values, unit))
    return section(
        "How far the results spread",
        "The design is fixed, and its operation is optimised again for each draw of the uncertain numbers.",
        *in_pairs(charts),
        table(["", "Planned", *SPREAD.values()], rows),
    )


def _histogram(title: str, unit: str, values: np.ndarray, lines: dict[str, float]) -> Html:
    counts, edges = np.histogram(values, int(np.clip(np.sqrt(len(values)), 5, 40)))
    trace = bars("", (edges[1:] + edges[:-1]) / 2, 100 * counts / len(values), faint(ACCENT, 0.8))
    marked = marks(lines) if lines else {}
    return chart(title, [trace], 280, bargap=0.05, xaxis=axis(unit), yaxis=axis("% of samples"), **marked)


def _chance_below(values: np.ndarray, unit: str) -> Html:
    ranks = evenly(len(values), 200)
    trace = line("", np.sort(values)[ranks], 100 * (ranks + 1) / len(values), ACCENT)
    axes = {"xaxis": axis(unit), "yaxis": axis("% of samples", range=[0, 102])}
    return chart("Chance that the cost stays below", [trace], 280, margin={"t": 24}, **axes)


def _drawn_unit(result: Result, path: str) -> str:
    is_factor = result.case["uncertainty"]["distributions"][path].get("apply") == "factor"
    return "factor on the case’s value" if is_factor else "in the case’s unit"


def _drivers(result: Result, influence: list[dict[str, Any]]) -> Html:
    paths = [each["input"] for each in influence]
    shares = [100 * each["share_of_variance"] for each in influence]
    return section(
        "What drives the cost",
        "The share of the cost’s variance that each number explains alone. The rest is their interplay.",
        ranking("", paths, [bars("", shares, paths, ACCENT)] if paths else [], "% of variance"),
        columns(*(_cost_against(result, path) for path in paths[:2])),
    )


def _cost_against(result: Result, path: str) -> Html:
    shown, dot = result.data.isel(sample=slice(MOST_DOTS)), {"size": 4, "opacity": 0.5}
    cloud = line("", shown[variable_name(path)].values, shown.total_cost.values, ACCENT, mode="markers", marker=dot)
    across = axis(f"Draw, {_drawn_unit(result, path)}")
    return chart(f"Cost against {path}", [cloud], 260, xaxis=across, yaxis=axis(result.money_a_year))


def _worth(result: Result, figures: dict[str, Any] | None) -> Html:
    if not figures or not figures["available"]:
        return note(f"There is no business case: {figures['reason']}." if figures else "")
    outputs = {"npv": ("Net present value", result.currency), "annual_saving": ("Saving", result.money_a_year)}
    outputs |= {"payback_years": ("Payback", "years")}
    rows = ([f"{title}, {unit}", *(figures[key][name] for name in SPREAD)] for key, (title, unit) in outputs.items())
    values, paths = (
        result.data.npv.dropna("sample").values,
        [each["input"] for each in figures["influence"][:MOST_INPUTS]],
    )
    shares = [100 * each["share_of_variance"] for each in figures["influence"][:MOST_INPUTS]]
    charts = [
        _histogram(*outputs["npv"], values, {"zero": 0} if values.min() < 0 < values.max() else {})
        if paths or (len(values) and np.ptp(values) > 1e-6 * np.abs(values).max())
        else Html(),
        ranking("What drives it", paths, [bars("", shares, paths, ACCENT)] if paths else [], "% of variance"),
    ]
    remarks = [as_usual(figures["as_usual"]), *figures["notes"]]
    if short := figures["as_usual_falls_short"]:
        remarks.append(f"it leaves some demand unserved in {count(short, 'sample')}")
    never = figures["chance_of_no_payback"]
    return section(
        "Is it worth it?",
        "Each sample against business as usual under the same draws. Here, either side pays for demand that it leaves "
        "unserved, at what a kWh costs in business as usual.",
        columns(*charts),
        table(["", *SPREAD.values()], rows),
        note(f"Payback leaves out the {percent(never)} of samples that do not pay back in time." if never else ""),
        note("; ".join(remarks) + "."),
    )


def draws(result: Result) -> Html:
    rows = []
    for path, distribution in result.case["uncertainty"]["distributions"].items():
        values = result.data[variable_name(path)].values
        shape = next(key for key in distribution if key not in ("apply", "also", "min", "max"))
        rows.append([path, f"{shape}, {_drawn_unit(result, path)}", values.min(), values.mean(), values.max()])
    return table(["Uncertain number", "Drawn as", "Least", "Mean", "Most"], rows)
