"""`ies inspect`."""

from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ies_cli.cli import display
from ies_cli.cli import options as flags
from ies_cli.cli.terminal import print_json
from ies_cli.errors import Fault, InputError
from ies_cli.formatting import as_yaml

if TYPE_CHECKING:
    from ies_cli.case.series.file import FileSeries
    from ies_cli.case.site import Site

_NAMED_COLUMNS = 3


def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help="A table or a weather file.")],
    column: Annotated[list[str] | None, Option(metavar="NAME", help="Only this column. May be repeated.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="Only this sheet of a workbook.")] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="A key of the series, as in date_order=dmy, or site.timezone."),
    ] = None,
    json: flags.Json = False,
) -> None:
    """Show how a file is read, and the line to paste into a case."""
    from ies_cli.profiles.survey import survey_file

    keys = flags.settings_of(settings) | {"file": file.as_posix()}
    keys |= {key: value for key, value in (("column", column), ("sheet", sheet)) if value}
    found = survey_file(*_checked(keys))
    for part in found.get("tables", [found]):
        part["case_yaml"] = [f"{key}: {as_yaml(value)}" for key, value in part.pop("case_needs").items()]
        for each in part["columns"] if "tables" in found else ():
            each["yaml"] = each["series"] and as_yaml(each["series"])
    if json:
        print_json(dumps(found, indent=2, ensure_ascii=False))
    elif "tables" in found:
        for table in found["tables"]:
            _show_table(found["file"], table)
    else:
        _show_weather(found)
    columns = [each for table in found.get("tables", ()) for each in table["columns"]]
    if columns and all(each["error"] for each in columns):
        raise InputError(f"{found['file']}: no column can be used as it is; {columns[0]['error']}")


def _checked(keys: dict[str, Any]) -> tuple["FileSeries", "Site"]:
    """Through a case, so that a wrong key gets the same message as it would there."""
    from pydantic import ValidationError

    from ies_cli.case.loading.messages import schema_faults
    from ies_cli.case.schema import Case
    from ies_cli.case.series.file import FileSeries
    from ies_cli.case.units.amounts import in_model_units

    site = {"timezone": keys.pop("site.timezone", None)}
    data = {"site": site, "buildings": {"any": {"demand": {"any": keys}}}}
    try:
        case = Case.model_validate(in_model_units(data))
    except ValidationError as error:
        faults = schema_faults(error, data)
        raise InputError(*(Fault(fault.message, fault.path[4:] or fault.path, "--set") for fault in faults)) from None
    spec = case.buildings["any"].demand["any"]
    assert isinstance(spec, FileSeries)
    return spec, case.site


def _figures(column: dict[str, Any], *keys: str) -> list[float]:
    return [float("nan") if column[key] is None else column[key] for key in keys]


def _show_table(file: str, table: dict[str, Any]) -> None:
    columns = table["columns"]
    place = f"{file}, sheet {table['sheet']}" if table["sheet"] else file
    display.line(f"{place}: {table['rows']:,} rows, on lines {table['lines'][0]} to {table['lines'][1]}")
    step = f", a step of {table['step']}" if table["step"] else ""
    if table["start"]:
        clock = table["timezone"] or "the site's wall clock"
        display.line(
            f"Time from {', '.join(table['time_columns'])} ({clock}): {table['start']} to {table['end']}{step}"
        )
    else:
        display.line(f"No dates: the rows are taken in order from 1 January{step}")
    if table["label_columns"]:
        display.line(f"Each time has several rows, which {' and '.join(table['label_columns'])} tells apart")
    figures = ("least", "mean", "peak", "missing", "total_kwh", "kwh_a_year")
    rows = [[each["name"], each["unit"] or "none given", *_figures(each, *figures)] for each in columns]
    for first in range(0, len(rows), display.MOST_ROWS):
        headers = ["Column", "Unit", "Least", "Mean", "Peak", "Missing", "kWh in the file", "kWh a year"]
        display.table(headers, rows[first : first + display.MOST_ROWS])
    if table["columns_not_shown"]:
        display.line(f"and {table['columns_not_shown']} more columns; name one with --column")
    _show_remarks(columns)
    if lines := [
        each["yaml"] + f"  # takes the values as {each['assumes']}" * bool(each["assumes"])
        for each in columns
        if each["yaml"]
    ]:
        display.line("\nAs a series, in a case file in the current folder:")
        display.line("\n".join(f"  {line}" for line in lines))
    if lines and table["case_yaml"]:
        display.line("The case also needs:")
        for line in table["case_yaml"]:
            advice = "  # put the site's own zone here, such as Europe/Berlin" if "timezone: UTC" in line else ""
            display.line(f"  {line}{advice}")
    display.line()


def _show_remarks(columns: list[dict[str, Any]]) -> None:
    """Each once, however many columns it holds for."""
    remarks: dict[str, list[str]] = {}
    for column in columns:
        for remark in [f"cannot be used: {column['error']}"] if column["error"] else column["warnings"]:
            remarks.setdefault(remark.removeprefix(f"column {column['name']}: "), []).append(column["name"])
    if remarks:
        display.line()
    for remark, names in remarks.items():
        more = f" and {len(names) - _NAMED_COLUMNS} more" if len(names) > _NAMED_COLUMNS else ""
        subject = "The file" if len(names) == len(columns) else ", ".join(names[:_NAMED_COLUMNS]) + more
        display.line(f"{subject}: {remark}")


def _show_weather(weather: dict[str, Any]) -> None:
    display.line(
        f"{weather['file']}: weather at latitude {weather['latitude']:g}, longitude {weather['longitude']:g}, "
        f"{weather['elevation']:g} m; {weather['hours']:,} hours in standard time, UTC{weather['utc_offset']:+g}"
    )
    display.table(
        ["Quantity", "Unit", "Least", "Mean", "Peak", "kWh/m² a year"],
        [[c["name"], c["unit"], *_figures(c, "least", "mean", "peak", "total_kwh_m2")] for c in weather["columns"]],
    )
    for warning in weather["warnings"]:
        display.line(f"\n{warning}")
    display.line(f"\nIn a case file in the current folder:\n  {weather['case_yaml'][0]}")
