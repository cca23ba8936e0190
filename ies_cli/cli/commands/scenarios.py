"""The command that writes a case's sampled days without planning on them."""

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, warn

SCENARIO_FILES = ("scenarios.csv", "scenario-stays.csv", "scenario-fit.csv")
_SHARES, _DIFFERENCES = ("mean", "deviation", "kurtosis"), ("skewness", "correlation")


def scenarios(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    out: flags.Out = None,
    settings: flags.Settings = None,
    json: flags.Json = False,
) -> None:
    """Write the days sampled from the year, and how well they fit."""
    from ies_cli.aggregation.sampled.tables import fit_table, series_table, stay_table
    from ies_cli.case.loading.source import check_case
    from ies_cli.cli import display, saving
    from ies_cli.errors import Fault, InputError
    from ies_cli.inputs.prepare import prepare
    from ies_cli.results.summary import as_json

    checked = check_case(flags.source_of(case, settings))
    prepared = prepare(checked) if checked.case.uncertainty.sampled else None
    if prepared is None or prepared.sample is None:
        message = "is missing; add it, or try one with --set uncertainty.sampled.count=100"
        raise InputError(*checked.source.place([*checked.faults, Fault(message, ("uncertainty", "sampled"))]))
    year, time = prepared.year, prepared.describe_time()
    warn(year.warnings)
    folder = saving.result_folder(out, checked.name, SCENARIO_FILES)
    tables = series_table(year, prepared.sample), stay_table(year), fit_table(prepared.sample)
    with saving.shown_after(folder, dict(zip(SCENARIO_FILES, tables, strict=True))):
        if json:
            print_json(as_json({"time": time, "warnings": [str(warning) for warning in year.warnings]}, indent=2))
        else:
            display.line(display.time_line(time))
            rows = (
                [name, errors["variables"]]
                + [f"{errors[key]:.1%}" for key in _SHARES]
                + [round(errors[key], 3) for key in _DIFFERENCES]
                for name, errors in time["errors_by_series"].items()
            )
            display.table(["Errors of", "Variables", *map(str.capitalize, _SHARES + _DIFFERENCES)], rows)
