"""The page of a pathway, and that of its check on the year."""

from collections.abc import Callable, Iterable, Iterator

from ies_cli.formatting import basis
from ies_cli.report.blocks import Html, caution, figure, headline, join, note, one_of, section, table
from ies_cli.report.charts import Palette
from ies_cli.report.result import Result
from ies_cli.report.sections import business, periods
from ies_cli.report.sections.assumptions import cautions, reliability
from ies_cli.report.sections.network import network_map
from ies_cli.report.sections.operation import operation
from ies_cli.report.sections.plant import costs, of_components
from ies_cli.report.sections.sankey import sankey
from ies_cli.report.sections.unit_costs import bills
from ies_cli.report.words import number, percent
from ies_cli.results.pathway.summary import over_the_budget, verdict
from ies_cli.results.promises import failure_rates


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    yield _headline(result)
    yield from cautions(result)
    yield _myopia(result)
    yield periods.timeline(result, palette)
    yield periods.capacities(result, palette)
    yield periods.emissions(result)
    yield periods.spending(result)
    yield periods.stranded(result, palette)
    yield business.business_case(result)
    yield business.cash_flow(result)
    yield _each_period(result, lambda own: _in_a_period(own, palette))


def _headline(result: Result) -> Html:
    data, last = result.data, result.data.isel(period=-1)
    proof = f"proven within {percent(float(data.gap), 2)} of the least" + " in each period" * _is_myopic(result)
    proof = (proof if data.attrs["status"] == "optimal" else "not proven to be the least") + basis(result.run["time"])
    years = f"from {int(data.period[0])} until {int(last.period_end)}"
    first = f"{number(float(data.period_emissions[0]))} in {int(data.period[0])}"
    first += f"; {number(float(data.total_emissions))} t in all"
    return headline(
        figure("Present value of all costs", number(float(data.present_value)), result.currency, f"{years}, {proof}"),
        figure(f"Emissions from {int(last.period)}", number(float(last.period_emissions)), "t CO₂ a year", first),
        *business.headline_figures(result),
    )


def _is_myopic(result: Result) -> bool:
    return bool(result.case["pathway"]["foresight"] == "myopic")


def _myopia(result: Result) -> Html:
    if not _is_myopic(result):
        return Html()
    text = "Each period was planned as if its values held for good."
    if found := result.record("pathway").get("myopic"):
        more = f"{number(found['extra_present_value'])} {result.currency} ({percent(found['extra_share'])})"
        text += f" That costs {more} more than the best pathway, to within {number(found['error'])}."
    return caution("Without foresight.", text)


def _in_a_period(result: Result, palette: Palette) -> Iterator[Html]:
    plan = result.data
    yield network_map(plan, palette)
    yield costs(result, palette)
    yield bills(result, palette)
    yield sankey(plan, palette)
    yield operation(plan, palette)
    yield reliability(failure_rates(plan))
    yield from of_components(plan, palette)


def _each_period(result: Result, blocks_of: Callable[[Result], Iterable[Html]]) -> Html:
    views = {str(year): join(blocks_of(own)) for year, own in result.periods.items()}
    return section("A year in each period", "Pick a period by its first year.", one_of("Period", views))


def check_blocks(result: Result, blocks_of: Callable[[Result], Iterable[Html]]) -> Iterator[Html]:
    """`blocks_of` gives those of one period's check."""
    figures = result.record("verify")
    planned = f"{percent(figures['cost_error'], signed=True)} on the {number(figures['predicted_cost'])} planned"
    yield headline(
        figure("The pathway holds", "Yes" if figures["serves_all"] else "No", "", "tried on the year of each period"),
        figure("Total cost", number(figures["total_cost"]), result.money_a_year, planned),
        figure("Emissions", number(figures["total_emissions"]), "t CO₂ in all"),
    )
    if figures["over_budget"]:
        yield caution(f"{over_the_budget(figures)}.", "The budget gave way, so that the years could be run.")
    rows = (
        [
            *(year, each["total_cost"], percent(each["cost_error"], signed=True), each["emissions"]),
            *(each["unserved_energy"], verdict(each, figures["over_budget"])),
        ]
        for year, each in figures["periods"].items()
    )
    yield table(["Period", result.money_a_year, "On the plan", "t CO₂ a year", "Shortfall, kWh a year", ""], rows)
    yield note("Sizes are fixed, and only operation is optimised.")
    yield _each_period(result, blocks_of)
