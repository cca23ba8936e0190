"""`ies catalogue`."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.terminal import print_json
from ies_cli.errors import InputError, did_you_mean, dotted
from ies_cli.formatting import as_yaml, number

if TYPE_CHECKING:
    from ies_cli.case.catalogue.archetypes import Archetype
    from ies_cli.case.catalogue.figures import Figure
    from ies_cli.case.catalogue.presets import Preset

_TITLES = {"current": "Current presets, in the money of 2025", "papers": "Presets of the five papers, 2020 to 2022"}
_LONGEST_VALUE = 40


def catalogue(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Show this entry, with its sources.")] = None,
    buildings: Annotated[bool, Option("--archetypes", help="List the archetypes of buildings.")] = False,
    region: Annotated[str | None, Option(help="An archetype's country or climate zone.")] = None,
    built: Annotated[int | None, Option(metavar="YEAR", help="An archetype's year of building.")] = None,
    as_json: flags.Json = False,
) -> None:
    """List the presets for plant, and the archetypes of buildings."""
    from ies_cli.case.catalogue.archetypes import archetypes
    from ies_cli.case.catalogue.presets import presets

    known = presets()
    if name in archetypes():
        _show_archetype(archetypes()[name], region, built, as_json)
    elif name is not None and name not in known:
        raise InputError(f"unknown preset {name!r}; {did_you_mean(name, [*known, *archetypes()])}")
    elif region or built:
        raise InputError("--region and --built need the name of an archetype; `ies catalogue --archetypes` lists them")
    elif buildings and not name:
        _list_archetypes(archetypes(), as_json)
    elif as_json:
        records = {each: {"kind": preset.kind, **asdict(preset)} for each, preset in known.items()}
        print_json(json.dumps(records[name] if name else records, indent=2))
    elif name:
        _show(name, known[name])
    else:
        _list(known)


def _unit(key: str, preset: "Preset") -> str:
    money, size = preset.currency, "kWh" if preset.kind == "storage" and not key.startswith("power.") else "kW"
    units = {
        "capex": f"{money}/{size}",
        "capex_per_metre": f"{money}/m",
        "fixed_om": f"{money}/{size} a year",
        "variable_om": f"{money}/kWh",
        "lifetime": "years",
        "unit_size": size,
        "roof_per_capacity": f"m²/{size}",
        "tilt": "degrees",
        "hub_height": "m",
    }
    units |= dict.fromkeys(("cut_in", "rated", "cut_out"), "m/s")
    units |= dict.fromkeys(("ramp", "charge_rate", "discharge_rate"), "an hour")
    return units.get(key.rpartition(".")[2], "")


def _list(known: dict[str, "Preset"]) -> None:
    for origin, title in _TITLES.items():
        rows = []
        for name, preset in ((name, each) for name, each in known.items() if each.origin == origin):
            prices = {key: each for key, each in preset.figures.items() if "capex" in key}
            cost = " + ".join(f"{number(each.value)} {_unit(key, preset)}" for key, each in prices.items())
            rows.append((name, preset.about, cost + ", assumed" * (not all(each.year for each in prices.values()))))
        line(title)
        table(["Preset", "What it is", "Investment"], rows)
        line()
    line("`ies catalogue NAME` shows every figure with its source. In a case, write preset: NAME")
    line("`ies catalogue --archetypes` lists buildings")


def _show(name: str, preset: "Preset") -> None:
    def value(key: str, figure: "Figure") -> str:
        later = ", ".join(f"{each:g} in {year}" for year, each in list(figure.by_year.items())[1:])
        first = json.dumps(figure.value).replace('"', "")
        return f"{first} {_unit(key, preset)}".strip() + f"; {later}" * bool(later)

    line(f"{name}: {preset.about}")
    line(f"{_TITLES[preset.origin]}. " + ", ".join(f"{key}: {value}" for key, value in preset.keys.items()))
    _show_figures(preset.figures, value)


def _show_figures(figures: Mapping[str, "Figure"], value: Callable[[str, "Figure"], str]) -> None:
    cited = list(dict.fromkeys((figure.source, figure.year) for figure in figures.values() if figure.year))
    rows = []
    for key, figure in figures.items():
        source = f"[{cited.index((figure.source, figure.year)) + 1}]" if figure.year else "assumed:"
        rows.append((key, value(key, figure), f"{source} {figure.note}"))
    table(["Key", "Value", "Source"], rows, most_rows=len(rows))
    line()
    for position, (citation, year) in enumerate(cited, start=1):
        line(f"[{position}] {citation}, {year}")


def _list_archetypes(known: dict[str, "Archetype"], as_json: bool) -> None:
    if as_json:
        print_json(json.dumps({name: _classes(each) for name, each in known.items()}, indent=2))
        return
    rows = [
        (name, each.about, "by climate zone" if each.goes_by_climate else " ".join(each.regions))
        for name, each in known.items()
    ]
    table(["Archetype", "What it is", "Regions"], rows)
    line("\n`ies catalogue NAME --region R --built YEAR` shows every figure with its source.")
    line("In a building, write archetype: NAME, with its region and the year in which it was built")


def _classes(archetype: "Archetype") -> dict[str, Any]:
    years = {
        region: [each.years for each in archetype.classes if each.region == region] for region in archetype.regions
    }
    return {"kind": "archetype", "about": archetype.about, "classes": years}


def _show_archetype(archetype: "Archetype", region: str | None, built: int | None, as_json: bool) -> None:
    """Without a region or a year it shows one class, and names the others."""

    def value(key: str, figure: "Figure") -> str:
        text = as_yaml(figure.value)
        return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."

    region = region or next((each for each in ("4A", "DE") if each in archetype.regions), archetype.regions[0])
    try:
        found = archetype.class_of(region, built or archetype.default_year or 1970)
    except InputError as error:
        raise InputError(f"--region: {error.faults[0].message}") from None
    figures = {dotted(path): figure for path, figure in archetype.figures(found).items()}
    if as_json:
        shown = {"region": found.region, "years": found.years, "code": found.code}
        shown_figures = {"figures": {key: asdict(figure) for key, figure in figures.items()}}
        print_json(json.dumps(_classes(archetype) | shown | shown_figures, indent=2))
        return
    line(f"{archetype.name}: {archetype.about}")
    line(f"In {found.region}, built {found.years}" + f" ({found.code})" * bool(found.code))
    _show_figures(dict(sorted(figures.items(), key=lambda pair: (pair[0].startswith("zones"), pair[0]))), value)
    line(f"\n--region takes {', '.join(archetype.regions)}")
    line(f"--built picks from {', '.join(_classes(archetype)['classes'][found.region])}. --json has whole schedules")
