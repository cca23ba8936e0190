"""`ies validate`."""

from ies_cli.cli.display import line, table, time_line
from ies_cli.cli.request import Request, with_flags
from ies_cli.cli.terminal import print_json, warn
from ies_cli.formatting import count


@with_flags("case", "settings", "json")
def validate(request: Request) -> None:
    """Check a case and its files, and sum up each series."""
    from ies_cli.profiles.overview import series_overview
    from ies_cli.results.summary import as_json

    prepared = request.prepared()
    warn(prepared.year.warnings)
    series, time, parts = series_overview(prepared.year), prepared.describe_time(), prepared.checked.case
    if request.json:
        print_json(as_json({"time": time, "series": series.set_index("series").to_dict("index")}, indent=2))
        return
    counts = {"building": parts.buildings, "node": parts.nodes, "tariff": parts.tariffs, "link": parts.links}
    has = ", ".join(count(len(names), noun) for noun, names in counts.items() if names)
    line(f"{prepared.checked.name} is valid: {has}, {len(parts.technologies)} to size or run")
    line(time_line(time))
    if pathway := parts.pathway:
        periods = f"{count(len(pathway.years), 'period')} from {pathway.years[0]} until {pathway.end}"
        line(f"A pathway of {periods}, each of which is valid too. The series are the case's own, before any change")
    table(["Series", "Unit", "Least", "Mean", "Peak", "kWh a year"], series.values.tolist())
