"""`ies montecarlo`."""

from typing import Annotated, Any

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.request import MANY_SOLVES, Request, with_flags
from ies_cli.formatting import basis, count, number, percent
from ies_cli.studies.result import StudyResult


@with_flags(*MANY_SOLVES)
def montecarlo(
    request: Request,
    design: flags.KeptDesign = None,
    samples: Annotated[int, Option(metavar="N", help="How many draws.")] = 1000,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same draws.")] = 0,
    pareto_points: Annotated[
        int | None, Option(metavar="N", help="A front of cost against emissions for each sample.")
    ] = None,
    extras: flags.Appraisal = True,
) -> None:
    """Run one design under draws of uncertain numbers."""
    prepared = request.prepared()
    from ies_cli.studies.montecarlo.study import montecarlo_study

    request.perform(montecarlo_study, prepared, design, samples, seed, pareto_points, extras, show=_show)


def _show(result: StudyResult) -> None:
    from ies_cli.results.promises import promises

    summary = result.summary
    solve, counts = summary["solve"], ", ".join(f"{count:,} {status}" for status, count in summary["status"].items())
    effort = f"{solve['solves']:,} solves in {solve['seconds']:.1f} s"
    line(f"{summary['name']}: {summary['samples']:,} samples from {effort}")
    line(f"{counts}; largest proven gap {percent(summary['largest_gap'])}{basis(summary['time'])}")
    for promise, samples in summary["broken"].items():
        line(f"In {count(samples, 'sample')}, {promises()[promise]}")
    rows = {
        "total_cost": f"cost, {summary['currency'] or 'money'}",
        "emissions": "emissions, t",
        "unserved_energy": "unserved, kWh",
    }
    spreads = [
        [label, summary["design"].get(key, 0), s["mean"], s["deviation"], percent(s["cv"]), s["p5"], s["p50"], s["p95"]]
        for key, label in rows.items()
        if (s := summary[key])["max"] != 0
    ]
    table(["A year", "As planned", "Mean", "Deviation", "CV", "5%", "Median", "95%"], spreads)
    drivers = summary["influence"]["total_cost"]
    shown = ([d["input"], percent(d["share_of_variance"]), round(d["rank_correlation"], 2)] for d in drivers)
    table(["Influence on cost", "Share of variance", "Rank correlation"], shown)
    _show_business_case(summary.get("business_case"))
    if (statistics := result.files["fronts-statistics.csv"]) is not None:
        means = statistics.pivot_table("mean", "figure", "point", sort=False)
        table(["Mean", *means.columns], means.reset_index().values.tolist())


def _show_business_case(figures: dict[str, Any] | None) -> None:
    from ies_cli.report.words import as_usual

    if not figures:
        return
    line()
    if not figures["available"]:
        line(f"No business case: {figures['reason']}")
        return
    line(f"{as_usual(figures['as_usual'], number)}, and meets the same draws")
    if short := figures["as_usual_falls_short"]:
        line(f"It leaves some demand unserved in {count(short, 'sample')}")
    rows = {
        "npv": f"NPV over {figures['years']} years",
        "annual_saving": "saving a year",
        "payback_years": "payback, years",
    }
    spreads = ([label, *(figures[key][name] for name in ("mean", "p5", "p50", "p95"))] for key, label in rows.items())
    table(["Against it", "Mean", "5%", "Median", "95%"], spreads)
    never = f"; in {percent(share, 1)} it does not pay back" if (share := figures["chance_of_no_payback"]) else ""
    line(f"\nThe NPV is negative in {percent(figures['chance_of_negative_npv'], 1)} of the samples{never}")
    table(
        ["Influence on NPV", "Share of variance"],
        ([d["input"], percent(d["share_of_variance"])] for d in figures["influence"]),
    )
