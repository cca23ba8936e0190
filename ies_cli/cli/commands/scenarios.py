"""`ies scenarios`."""

from ies_cli.cli.display import line, table, time_line
from ies_cli.cli.request import NO_SOLVE, Request, with_flags
from ies_cli.studies.result import StudyResult

_SHARES, _DIFFERENCES = ("mean", "deviation", "kurtosis"), ("skewness", "correlation")


@with_flags(*NO_SOLVE)
def scenarios(request: Request) -> None:
    """Write the days sampled from the year, and how well they fit."""
    from ies_cli.studies.scenarios import scenarios_study

    request.perform(scenarios_study, request.source(), show=_show)


def _show(result: StudyResult) -> None:
    line(time_line(time := result.summary["time"]))
    rows = []
    for name, errors in time["errors_by_series"].items():
        shares, differences = [f"{errors[key]:.1%}" for key in _SHARES], [round(errors[key], 3) for key in _DIFFERENCES]
        rows.append([name, errors["variables"], *shares, *differences])
    table(["Errors of", "Variables", *map(str.capitalize, _SHARES + _DIFFERENCES)], rows)
