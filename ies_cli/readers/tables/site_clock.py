"""From the clock of a file's stamps to the site's."""

from dataclasses import replace

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.errors import InputError
from ies_cli.readers.tables.intervals import Readings
from ies_cli.readers.tables.sources import STANDARD
from ies_cli.readers.tables.stamps import zones
from ies_cli.readers.tables.stamps.dates import HOUR
from ies_cli.readers.tables.stamps.daylight_saving import doubt_about_the_zone, shown_changes
from ies_cli.readers.tables.stamps.timeline import Timeline
from ies_cli.readers.tables.table import Table


def zone_of(
    table: Table, timeline: Timeline, readings: Readings, spec: FileSeries, calendar: Calendar, notes: list[str]
) -> str | None:
    """For stamps without an offset: by the case, the file, or its source. None for the site's own clock."""
    zone, site, valid = spec.timezone or table.zone, calendar.timezone, ~np.isnan(readings.values)
    starts, is_fine = readings.starts[valid], valid.any() and readings.has_year and HOUR % readings.step == 0
    if zone is None and (source := table.source):
        if source.zone != STANDARD:
            zone = source.zone
        elif site and not (is_fine and shown_changes(starts, readings.step, site)):
            zone = zones.standard_zone(site)
        if zone and site and (zones.changes_of(site, calendar.year) or zone != zones.standard_zone(site)):
            notes.append(f"its stamps are read as {zone}, as is usual for {source.name}; add timezone to say otherwise")
    if zone is None and site not in (None, "UTC") and table.grid.doubt_about_zone:
        notes.append(table.grid.doubt_about_zone)
    elif is_fine and (assumed := zone or site):
        asked = starts, readings.values[valid], readings.step, assumed, timeline.leeway, spec.timezone is not None
        notes += filter(None, [doubt_about_the_zone(*asked)])
    return zone


def on_site_clock(
    readings: Readings,
    offsets: np.ndarray | None,
    zone: str | None,
    calendar: Calendar,
    notes: list[str],
    table: Table | None = None,
) -> Readings:
    source, site_zone = zones.parse_zone(zone) if zone else None, calendar.timezone
    if offsets is None and source is None:
        return readings
    is_utc = not offsets.any() if offsets is not None else str(source) == "UTC"
    if site_zone is None and is_utc and table and table.longitude is not None:
        site_zone = zones.fixed_zone(round(table.longitude / 15))
        notes.append(
            f"its stamps are in UTC, and local time is taken as {site_zone}, from the longitude; set site.timezone"
        )
    if site_zone is None:
        if is_utc:
            raise InputError(
                "its stamps are in UTC, and the site's clock is not known; "
                "add site.timezone, such as Europe/Berlin (or UTC to keep the stamps as they are)"
            )
        notes.append("its stamps are taken to show the site's own clock; add site.timezone to have them converted")
        return readings
    site = zones.parse_zone(site_zone)
    if offsets is not None:
        utc = readings.starts - offsets
    else:
        assert source is not None
        if (zones.to_clock(readings.starts, source) == zones.to_clock(readings.starts, site)).all():
            return readings
        # Some exports keep an empty row for the hour that the clocks skip.
        readings = readings.only(~np.isnan(readings.values))
        utc = zones.to_utc(readings.starts, source, readings.lines)
    starts = zones.to_clock(utc, site)
    # A reading of more than an hour takes a change of the clocks within it.
    on_the_wall = zones.to_clock(utc + readings.durations, site) - starts
    return replace(
        readings, starts=starts, durations=np.where(readings.durations > HOUR, on_the_wall, readings.durations)
    )
