"""The page of one plan."""

from collections.abc import Iterator

from ies_cli.components.flexible_load.results import flexible_energy
from ies_cli.components.unserved.results import unserved_energy
from ies_cli.formatting import basis
from ies_cli.report.blocks import Html, caution, figure, headline, note
from ies_cli.report.charts import Palette
from ies_cli.report.result import Result
from ies_cli.report.sections import business, unit_costs
from ies_cli.report.sections.assumptions import cautions, reliability
from ies_cli.report.sections.duration import duration_curves
from ies_cli.report.sections.network import network_map
from ies_cli.report.sections.operation import operation
from ies_cli.report.sections.plant import costs, of_components, sizes
from ies_cli.report.sections.sankey import sankey
from ies_cli.report.words import number, percent
from ies_cli.results.promises import failure_rates
from ies_cli.results.summary import gap_share_of_saving


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    plan = result.data
    yield _headline(result)
    yield from cautions(result)
    if unserved := round(unserved_energy(plan), 3):
        yield caution("Some demand is not served.", f"{number(unserved)} kWh a year cost less to go without.")
    for carrier, kwh in flexible_energy(plan).items():
        changes = f"{number(kwh['moved'])} kWh a year to other hours, and curtails {number(kwh['curtailed'])}"
        yield note(f"The plan moves flexible demand for {carrier} by {changes}. Demand is shown after that.")
    yield sizes(plan, palette, result.currency)
    yield network_map(plan, palette)
    yield business.business_case(result)
    yield costs(result, palette)
    yield unit_costs.bills(result, palette)
    yield sankey(plan, palette)
    yield operation(plan, palette)
    yield Html() if plan.in_order else duration_curves(plan)
    yield reliability(failure_rates(plan))
    yield from of_components(plan, palette)
    yield unit_costs.levelised_costs(result, palette)
    yield unit_costs.marginal_prices(result, palette)
    yield business.cash_flow(result)


def _headline(result: Result) -> Html:
    plan = result.data
    proven = plan.attrs["status"] == "optimal"
    proof = f"proven within {percent(float(plan.gap), 2)} of the least" if proven else "not proven to be the least"
    proof += basis(result.run["time"])
    if proven and (share := gap_share_of_saving(plan)):
        proof += f", which is {percent(share)} of the saving" * (share >= 0.0005)
    change = ""
    if usual := business.figures_of(result).get("as_usual"):
        change = f"against {number(usual['emissions'])} in business as usual"
    return headline(
        figure("Total cost", number(float(plan.total_cost)), result.money_a_year, proof),
        figure("Emissions", number(float(plan.emissions)), "t CO₂ a year", change),
        *business.headline_figures(result),
    )
