"""`ies catalogue`."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from ies_cli.cli import options as flags
from ies_cli.cli.display import line, table
from ies_cli.cli.terminal import print_json
from ies_cli.errors import InputError, did_you_mean
from ies_cli.formatting import number

if TYPE_CHECKING:
    from ies_cli.case.catalogue import Preset


def catalogue(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Show this preset, with its sources.")] = None,
    as_json: flags.Json = False,
) -> None:
    """List the presets for technologies and links."""
    from ies_cli.case.catalogue import presets

    known = presets()
    if name is not None and name not in known:
        raise InputError(f"unknown preset {name!r}; {did_you_mean(name, known)}")
    if as_json:
        records = {each: _record(preset) for each, preset in known.items()}
        print_json(json.dumps(records[name] if name else records, indent=2))
    elif name:
        _show(name, known[name])
    else:
        _list(known)


def _record(preset: "Preset") -> dict[str, Any]:
    return {"kind": preset.kind, **asdict(preset)}


def _size_unit(preset: "Preset") -> str:
    return "kWh" if preset.kind == "storage" else "kW"


def _unit(key: str, preset: "Preset") -> str:
    money, size = preset.currency, _size_unit(preset)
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
    rows = []
    for name, preset in known.items():
        key = "capex" if "capex" in preset.figures else "capex_per_metre"
        price = preset.figures[key]
        cost = f"{number(price.value)} {_unit(key, preset)}" + ("" if price.year else ", assumed")
        rows.append((name, preset.about, cost))
    table(["Preset", "What it is", "Investment"], rows)
    line("\n`ies catalogue NAME` shows every figure with its source. In a case, write preset: NAME")


def _show(name: str, preset: "Preset") -> None:
    line(f"{name}: {preset.about}")
    line(", ".join(f"{key}: {value}" for key, value in preset.keys.items()))
    cited = list(dict.fromkeys((figure.source, figure.year) for figure in preset.figures.values() if figure.year))
    rows = []
    for key, figure in preset.figures.items():
        value = json.dumps(figure.value).replace('"', "")
        source = f"[{cited.index((figure.source, figure.year)) + 1}]" if figure.year else "assumed:"
        rows.append((key, f"{value} {_unit(key, preset)}".strip(), f"{source} {figure.note}"))
    table(["Key", "Value", "Source"], rows)
    line()
    for position, (citation, year) in enumerate(cited, start=1):
        line(f"[{position}] {citation}, {year}")
