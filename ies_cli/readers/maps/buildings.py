"""The rows of a layer as the keys of buildings."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ies_cli.case.carriers import COLD
from ies_cli.case.loading.fields import keys_along
from ies_cli.case.loading.paths import replaced, value_at
from ies_cli.case.map import MappedBuildings, MappedDemand, Places
from ies_cli.case.series.weather import DegreeHoursSeries
from ies_cli.case.units.measures import measure_at
from ies_cli.case.units.parsing import Quantity, Unit, suited_unit
from ies_cli.errors import InputError, KeyPath
from ies_cli.formatting import some_of
from ies_cli.readers.maps.features import Features
from ies_cli.readers.tables.headers import header_unit
from ies_cli.readers.tables.numbers import is_missing, split_number, unit_in_cells

Sizes = dict[str, list[Any]]
"""By carrier, what each row says of its demand."""
_YES_OR_NO = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def needed_columns(spec: Places) -> list[str]:
    columns = [spec.name, spec.x, spec.y]
    if isinstance(spec, MappedBuildings):
        columns += spec.columns.values()
        columns += [name for own in spec.demand.values() for name in (own.peak, own.annual_total, own.full_load_hours)]
    return [name for name in columns if name]


def names_of(features: Features, spec: Places, noun: str) -> list[str]:
    if spec.name is None:
        width = len(str(len(features.numbers)))
        return [f"{noun} {row:0{width}}" for row in range(1, len(features.numbers) + 1)]
    first: dict[str, int] = {}
    for row, name in enumerate(" ".join(cell.replace("\x00", "").split()) for cell in features.text(spec.name)):
        if not name:
            raise InputError(
                f"{features.place(row)} has no {spec.name}; give it one, pick features with rows, or leave name out"
            )
        if first.setdefault(name, row) != row:
            places = f"{features.place(first[name])} and {features.place(row)}"
            raise InputError(f"{places} are both named {name}; rename one, or leave name out to number them")
    return list(first)


def building_keys(
    features: Features, spec: MappedBuildings, written: dict[str, Any], sizes: Sizes, footprints: np.ndarray | None
) -> list[dict[str, Any]]:
    """`written` is the section as it stands in the case."""
    rows: list[dict[str, Any]] = [dict(spec.each) for _ in features.numbers]
    for path, values in _columns(features, spec, written, sizes):
        rows = [row if value is None else replaced(row, path, value) for row, value in zip(rows, values, strict=True)]
    for row, footprint in zip(rows, footprints.tolist(), strict=True) if footprints is not None else ():
        described = "use" in row or "archetype" in row
        if described and "floor_area" not in row and footprint > 0 and isinstance(row.get("storeys"), int | float):
            row["floor_area"] = round(footprint * row["storeys"], 1)
    return rows


def _columns(
    features: Features, spec: MappedBuildings, written: dict[str, Any], sizes: Sizes
) -> Iterator[tuple[KeyPath, list[Any]]]:
    for key, column in spec.columns.items():
        path = tuple(key.split("."))
        yield path, _cells(features, spec, path, column, spec.values.get(key, {}))
    for carrier, own in sizes.items():
        profile = value_at(written, ("demand", carrier, "profile"))
        yield (
            ("demand", carrier),
            [figures and {"sum": profile} | figures for figures in own],
        )


def _cells(features: Features, spec: Places, path: KeyPath, column: str, meanings: dict[str, Any]) -> list[Any]:
    """Each as what its key takes. One that does not fit is passed on as text, for the schema to refuse."""
    cells, whole = features.text(column), ("buildings", "", *path)
    marks = keys[-1].marks if (keys := keys_along(whole)[0]) else ()
    meanings = {name.casefold(): value for name, value in meanings.items()}
    values: list[Any] = [None if is_missing(cell) and (not cell or str not in marks) else cell for cell in cells]
    if str not in marks and (float in marks or int in marks):
        rows = [row for row, cell in enumerate(cells) if cell.casefold() not in meanings and split_number(cell)]
        figures = features.only(rows).figures(column, spec.decimal) * _factor(features, column, whole)
        for row, figure in zip(rows, figures.tolist(), strict=True):
            values[row] = None if np.isnan(figure) else int(figure) if figure.is_integer() else figure
    elif str not in marks:
        values = [value and _YES_OR_NO.get(value.casefold(), value.casefold()) for value in values]
    return [meanings.get(cell.casefold(), value) for cell, value in zip(cells, values, strict=True)]


def _factor(features: Features, column: str, path: KeyPath) -> float:
    """For a unit behind the numbers, in the header's brackets, or at its end."""
    if (measure := measure_at({}, path)) is None:
        return 1
    header = unicodedata.normalize("NFKC", features.header[features.position(column)])
    if not (in_cells := unit_in_cells(features.text(column))):
        _refuse_if_cut_off(header, "give the column a shorter name, or use a GeoPackage")
    found = [
        in_cells,
        *re.findall(r"[(\[](.*?)[)\]]", header),
        re.split("[_ ]", header)[-1],
    ]
    for text in filter(None, found):
        with suppress(ValueError):
            return measure.unit(text.replace(".", ""), None).factor
    if re.search(r"(?i)(\b|_|sq)(ft|feet|foot|yd|acres?|km2?|sf)(\b|2)", header):
        raise InputError(f"{header} has a unit that is not known; write one such as {measure.example} in brackets")
    return 1


def demand_sizes(features: Features, spec: MappedBuildings) -> Sizes:
    return {carrier: list(_sizes(features, spec, demand)) for carrier, demand in spec.demand.items()}


def _sizes(features: Features, spec: Places, demand: MappedDemand) -> Iterator[Any]:
    """For each row its keys of a sum; 0 for no demand, and None where its cells are empty."""
    blank = np.full(len(features.numbers), np.nan)

    def figures(column: str | None, unit: str | None = None, quantity: Quantity | None = None) -> np.ndarray:
        if column is None:
            return blank
        values = features.figures(column, spec.decimal)
        if (values < 0).any():
            raise InputError(f"{features.place(int((values < 0).argmax()))}: {column} is below 0")
        return values * (_unit_factor(features, column, unit, quantity) if quantity else 1)

    peaks, totals = (
        figures(demand.peak, demand.peak_unit, "power"),
        figures(demand.annual_total, demand.annual_unit, "energy"),
    )
    hours = figures(demand.full_load_hours)
    hours = np.where(hours > 0, hours, np.nan)
    totals = np.where(np.isnan(totals), peaks * hours, totals)
    peaks = np.where(np.isnan(peaks), totals / hours, peaks)
    for peak, total in zip(peaks.tolist(), totals.tolist(), strict=True):
        given = {key: value for key, value in (("peak", peak), ("annual_total", total)) if not np.isnan(value)}
        yield ({key: value for key, value in given.items() if value} or 0) if given else None


def demand_doubts(spec: MappedBuildings, by_carrier: Sizes, names: list[str]) -> Iterator[str]:
    for carrier, demand in spec.demand.items():
        sizes = by_carrier[carrier]
        if empty := [name for name, size in zip(names, sizes, strict=True) if size is None]:
            yield f"has no figure for the {carrier} of {some_of(empty)}"
        columns = sum(map(bool, (demand.peak, demand.annual_total, demand.full_load_hours)))
        if halves := [name for name, size in zip(names, sizes, strict=True) if size and len(size) < columns]:
            yield f"has only one of two figures for the {carrier} of {some_of(halves)}; the profile gives the other"
        if isinstance(demand.profile, DegreeHoursSeries) and (carrier in COLD) != (
            demand.profile.degree_hours.mode == "cooling"
        ):
            yield f"gets the shape of {demand.profile.degree_hours.mode} for {carrier}; see `mode` in degree_hours"


def _unit_factor(features: Features, column: str, given: str | None, quantity: Quantity) -> float:
    header = features.header[features.position(column)]
    if not (given := given or unit_in_cells(features.text(column))):
        _refuse_if_cut_off(header, f"give its unit with {'peak_unit' if quantity == 'power' else 'annual_unit'}")
    # kWh/a is what the key asks for, and no power.
    in_header = header_unit(re.sub(r"(?i)(wh|[gm]j|btu) ?(/|per |a )(a|y|yr|year|jahr)\b", r"\1", header))
    text = given or (in_header.text if isinstance(in_header, Unit) else in_header)
    try:
        return suited_unit(text, quantity).factor if text else 1
    except ValueError as error:
        raise InputError(f"{header}: {error}") from None


def _refuse_if_cut_off(header: str, advice: str) -> None:
    """A shapefile keeps ten characters of a name, and what is left of a unit may look like another."""
    if re.search(r"[(\[][^)\]]*$", header):
        raise InputError(f"the name of the column {header} is cut off where its unit may stand; {advice}")
