"""`ies demand`."""

from ies_cli.cli.display import MOST_ROWS, line, table
from ies_cli.cli.request import NO_SOLVE, Request, with_flags
from ies_cli.formatting import calibrated
from ies_cli.studies.result import StudyResult


@with_flags(*NO_SOLVE)
def demand(request: Request) -> None:
    """Write each building's demand, and what each envelope leaves."""
    from ies_cli.studies.demand import demand_study

    request.perform(demand_study, request.source(), show=_show)


def _show(result: StudyResult) -> None:
    headers = ["Building", "Carrier", "End use", "kWh a year", "kWh/m²", "Peak kW"]
    table(headers, result.files["demand-annual.csv"].values.tolist())
    for number, (name, keys) in enumerate(list(result.summary.get("archetypes", {}).items())[:MOST_ROWS]):
        line("\n" * (number == 0) + f"{name} is taken as {keys['archetype']} of {keys['built']} in {keys['region']}")
    for name, figures in list(result.summary.get("calibration", {}).items())[:MOST_ROWS]:
        line(f"\n{name}: {calibrated(figures)}")
