"""The page of one plan."""

from collections.abc import Iterator

from ies_cli.report.blocks import Html, caution, figure, headline
from ies_cli.report.palette import Palette
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import assumptions
from ies_cli.report.sections.network import network
from ies_cli.report.sections.operation import operation
from ies_cli.report.sections.plant import costs, sizes
from ies_cli.report.sections.sankey import sankey
from ies_cli.report.sections.trust import cautions
from ies_cli.report.sections.year import duration_curves, seasonal_storage
from ies_cli.report.words import number, percent
from ies_cli.results.tables import unserved_energy


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    plan = result.data
    yield _headline(result)
    yield from cautions(result)
    if unserved := round(unserved_energy(plan), 3):
        yield caution("Some demand is not served.", f"{number(unserved)} kWh a year cost less to go without.")
    yield sizes(plan, palette)
    yield costs(result, palette)
    yield sankey(plan, palette)
    yield operation(plan, palette)
    yield seasonal_storage(plan, palette)
    yield duration_curves(plan)
    yield network(plan, palette)
    yield assumptions(result, palette)


def _headline(result: Result) -> Html:
    plan = result.data
    proven = plan.attrs["status"] == "optimal"
    proof = f"proven within {percent(float(plan.gap), 2)} of the least" if proven else "not proven to be the least"
    return headline(
        figure("Total cost", number(float(plan.total_cost)), result.money_a_year, proof),
        figure("Emissions", number(float(plan.emissions)), "t CO₂ a year"),
    )
