"""The command that works out the buildings' demand without planning a supply."""

from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json, warn

DEMAND_FILES = ("demand.csv", "demand-annual.csv", "schemes.csv")


def demand(
    case: flags.CaseFile = flags.DEFAULT_CASE,
    out: flags.Out = None,
    settings: flags.Settings = None,
    json: flags.Json = False,
) -> None:
    """Write each building's demand, and what each envelope leaves."""
    from ies_cli.cli import display, saving
    from ies_cli.profiles.year import YearReader
    from ies_cli.results.summary import as_json
    from ies_cli.studies.demand import annual_table, demand_side, profile_table, scheme_table

    checked = demand_side(flags.source_of(case, settings))
    year = YearReader().read(checked)
    warn(year.warnings)
    folder = saving.result_folder(out, checked.name, DEMAND_FILES)
    profiles, annual, schemes = (table(checked.case, year) for table in (profile_table, annual_table, scheme_table))
    with saving.shown_after(folder, dict(zip(DEMAND_FILES, (profiles, annual, schemes), strict=True))):
        if json:
            tables = {"annual": annual.to_dict("records"), "schemes": schemes.to_dict("records")}
            print_json(as_json(tables | {"warnings": [str(warning) for warning in year.warnings]}, indent=2))
        else:
            display.table(["Building", "Carrier", "End use", "kWh a year", "kWh/m²", "Peak kW"], annual.values.tolist())
