"""The keys of `map`: files from which buildings, plant sites and streets are written out."""

from typing import Any, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Names, Schema
from ies_cli.case.series.file import DecimalMark
from ies_cli.case.series.forms import Term


class Layer(Schema):
    """The features of one file."""

    file: Name
    """GeoJSON, GeoPackage, or a shapefile, perhaps zipped. Buildings and sites may also be rows of CSV or xlsx."""
    layer: Name | None = None
    """The layer, the sheet, or the shapefile in an archive. May be left out where there is one."""
    crs: Name | None = None
    """The coordinate system, such as EPSG:25832, or `local` for metres from any origin. Default: the file's own."""
    rows: dict[Name, Names] | None = None
    """By column, the values that a feature must have there to be taken."""
    encoding: Name | None = None
    """The code page of a table or a shapefile that is not Unicode, such as cp1250. Default: detected."""


class Places(Layer):
    """Points or outlines, each of which becomes a node."""

    name: Name | None = None
    """The column with their names. Default: `building 1` or `site 1`, and so on."""
    x: Name | None = None
    """In a table, the column with the easting or longitude. Default: one with such a name."""
    y: Name | None = None
    """In a table, the column with the northing or latitude."""
    decimal: DecimalMark | None = None
    """The decimal mark. Needed only where all numbers look like 1,234 or 1.234."""


class MappedDemand(Schema):
    """One shape for all buildings, scaled to the figures of each."""

    profile: Term
    """A series in any form but a sum, such as `{degree_hours: {}}` or a file."""
    peak: Name | None = None
    """The column with the highest kW."""
    annual_total: Name | None = None
    """The column with the kWh a year. With a peak too, the profile is bent to meet both."""
    full_load_hours: Name | None = None
    """In place of one of those two: the column with the kWh a year over the peak."""
    peak_unit: Name | None = None
    """Such as W or MW. Default: the one in the header, or else kW."""
    annual_unit: Name | None = None
    """Such as MWh. Default: the one in the header, or else kWh."""

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if not (self.peak or self.annual_total):
            raise ValueError("needs the column of a peak, of an annual_total, or both")
        if self.peak and self.annual_total and self.full_load_hours:
            raise ValueError("give at most two of peak, annual_total and full_load_hours")
        return self


class MappedBuildings(Places):
    """A building for each feature. One of the same name under `buildings` overrides its keys."""

    columns: dict[Name, Name] = Field(default_factory=dict)
    """By key of a building, such as floor_area or wall.u_value, the column that has it."""
    values: dict[Name, dict[Name, Any]] = Field(default_factory=dict)
    """By such a key, what the cells of its column stand for, as in {use: {house: residential}}."""
    each: dict[Name, Any] = Field(default_factory=dict)
    """Keys for every building, which hold wherever no cell says otherwise."""
    demand: dict[Name, MappedDemand] = Field(default_factory=dict)
    """By carrier, a demand from a peak or an annual total."""


class Map(Schema):
    """Files that fill `buildings`, `positions` and `streets`."""

    buildings: MappedBuildings | None = None
    """Each is a node of its own. In `at`, the name `buildings` stands for all of these nodes."""
    sites: Places | None = None
    """Where plant could stand. In `at` and `plants`, the name `sites` stands for all of them."""
    streets: Layer | None = None
    """Lines along which pipes may be laid."""
