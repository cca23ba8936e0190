"""`ies pareto`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.request import MANY_SOLVES, Request, with_flags
from ies_cli.formatting import count, percent
from ies_cli.studies.result import StudyResult


@with_flags(*MANY_SOLVES)
def pareto(
    request: Request,
    points: Annotated[int, Option(metavar="N", help="How many carbon caps, with both ends.")] = 11,
    design: Annotated[
        Path | None, Option(metavar="RESULT", help="Keep this result's design, and vary operation alone.")
    ] = None,
    algorithm: Annotated[str, Option(metavar="NAME", help="exact, nsga2 or both.")] = "exact",
    compromise: flags.Compromise = "topsis",
    population: Annotated[int | None, Option(metavar="N", help="For nsga2.  [default: --points]")] = None,
    generations: Annotated[int, Option(metavar="N", help="For nsga2.")] = 1000,
    crossover: Annotated[float, Option(metavar="P", help="For nsga2: the probability.")] = 1,
    crossover_index: Annotated[float, Option(metavar="ETA", help="Its distribution index.")] = 15,
    mutation: Annotated[float, Option(metavar="P", help="For nsga2: the probability.")] = 1,
    mutation_index: Annotated[float, Option(metavar="ETA", help="Its distribution index.")] = 20,
    seed: Annotated[int, Option(metavar="S", help="For nsga2: the same seed gives the same search.")] = 0,
    extras: flags.Appraisal = True,
) -> None:
    """The front of cost against emissions."""
    from ies_cli.studies.pareto.settings import Genetics

    given = (population, generations, crossover, crossover_index, mutation, mutation_index, seed)
    genetics = Genetics.for_points(points, dict(zip(vars(Genetics()), given, strict=True)))
    prepared = request.prepared()
    from ies_cli.studies.pareto.study import pareto_study

    request.perform(pareto_study, prepared, points, design, algorithm, compromise, genetics, extras, show=_show)


def _show(result: StudyResult) -> None:
    points, fronts, about = result.files["pareto.csv"], result.summary["fronts"], result.dataset.attrs
    line(f"{about['name']}: cost a year without a carbon tax, against emissions")
    gaps = [percent(gap) if gap < 1 else "" for gap in points.gap]
    picked = [f"{about['compromise_rule']} compromise" * each for each in points.compromise]
    shown = {"Point": points.point, "Cost": points.total_cost, "Tonnes": points.emissions, "Gap": gaps}
    shown |= {"Cost a tonne": points.cost_per_tonne}
    if "npv" in points and points.npv.notna().any():
        shown |= {"Saving": points.annual_saving, "NPV": points.npv, "Payback": points.payback_years.round(1)}
    table([*shown, ""], zip(*shown.values(), picked, strict=True))
    if len(points) == len(fronts):
        line("The cheapest plan is also the cleanest")
    for name, each in fronts.items():
        text = f"{name}: {count(each['points'], 'point')} in {each['seconds']:.1f} s"
        text += f", hypervolume {each['hypervolume']:.3f}" if "hypervolume" in each else ""
        text += f", within {each['distance']:.2%} of the exact front" if "distance" in each and name != "exact" else ""
        text += f"; {each['violating']} more broke a rule and are left out" if each.get("violating") else ""
        line(text)
