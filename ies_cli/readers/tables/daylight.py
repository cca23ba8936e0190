"""Whether a series that looks like solar output follows the sun. If not, its stamps are on another clock."""

import re

import numpy as np

from ies_cli.case.calendar import Calendar
from ies_cli.formatting import clock_time
from ies_cli.readers.tables.stamps.daylight_saving import hours_ahead
from ies_cli.readers.tables.stamps.zones import standard_hours, standard_zone

SOLAR_NAME = re.compile(r"(?<![a-z])pv(?![a-z])|solar|photovolt", re.IGNORECASE)
# Where the longitude is not known, noon in standard time may be anywhere from the east of a zone to the west of Spain.
_USUAL_NOON, _USUAL_SPREAD, _SPREAD = 12.25, 1.5, 0.9


def is_like_sunshine(values: np.ndarray, calendar: Calendar) -> bool:
    """It has a night, and is no mere timetable."""
    day = values.mean(axis=0)
    has_night = values.min() >= -0.01 * values.max() and (day < 0.01 * day.max()).mean() >= 0.2
    return bool(
        has_night and not calendar.given_days and calendar.step_hours <= 2 and not np.isin(values, (0, 1)).all()
    )


def doubts_about_noon(values: np.ndarray, calendar: Calendar, longitude: float | None) -> list[str]:
    zone = calendar.timezone
    ahead = hours_ahead(zone, list(calendar.dates.to_pydatetime()))
    hours = (np.arange(values.shape[1]) + 0.5) * calendar.step_hours - ahead[:, None]
    dials = (values * np.exp(2j * np.pi * hours / 24)).sum(axis=1)

    def centre(days: np.ndarray | slice) -> float:
        return float(np.angle(dials[days].sum()) * 12 / np.pi % 24)

    noon, spread = _USUAL_NOON, _USUAL_SPREAD
    if longitude is not None:
        noon, spread = 12 + (standard_hours(zone) if zone else round(longitude / 15)) - longitude / 15, _SPREAD
    # Without a zone, the site's clock may be an hour from the longitude's.
    if abs((centre(slice(None)) - noon + 12) % 24 - 12) > spread + (longitude is not None and not zone):
        return [
            f"looks like solar output, but peaks at {clock_time(round(centre(slice(None)) * 6) / 6 % 24)} standard "
            f"time, with the sun highest near {clock_time(round(noon * 6) / 6 % 24)}; unless the panels face east or "
            "west, add timezone with the zone of its stamps, such as UTC"
        ]
    has_weather = values.sum(axis=1).std() > 0.1 * values.sum(axis=1).mean()
    if zone and has_weather and dials[ahead > 0].any() and centre(ahead == 0) - centre(ahead > 0) > 0.6:
        return [
            f"looks like solar output, but does not peak an hour later in summer, as it would on the clock of {zone}; "
            f"add timezone: {standard_zone(zone)} if it keeps standard time, or timezone: UTC if it keeps that"
        ]
    return []
