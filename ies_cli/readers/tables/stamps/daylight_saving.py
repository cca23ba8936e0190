"""Whether the changes of the clocks in a file's stamps are those of the zone that it is read in."""

from datetime import datetime

import numpy as np

from ies_cli.readers.tables.stamps import dates
from ies_cli.readers.tables.stamps.dates import HOUR, show_time
from ies_cli.readers.tables.stamps.zones import changes_of, clock_changes, parse_zone, standard_zone

Change = tuple[int, int]
# Europe changes at one instant, so the hour of the change tells its zones apart.
_EUROPE = ("Europe/Berlin", "Europe/London", "Europe/Helsinki")
_NEAR = 3 * HOUR


def shown_changes(starts: np.ndarray, step: int, zone: str | None) -> list[Change]:
    """Each hour that the stamps skip or double on a night on which clocks change somewhere."""
    moments, counts = np.unique(starts, return_counts=True)
    found = [(int(moment) + step, HOUR) for moment in moments[:-1][np.diff(moments) == HOUR + step]]
    doubled = moments[counts > 1]
    runs = np.split(doubled, np.flatnonzero(np.diff(doubled) > step) + 1)
    found += [(int(run[0]), -HOUR) for run in runs if len(run) * step == HOUR]
    known = clock_changes(_years(moments), zone)
    return [(at, jump) for at, jump in found if any(jump == j and abs(at - moment) <= _NEAR for moment, j in known)]


def doubt_about_the_zone(
    starts: np.ndarray, values: np.ndarray, step: int, zone: str, leeway: int, is_confirmed: bool
) -> str | None:
    """For stamps on the file's own clock. A change may show earlier by the `leeway`."""
    own = [change for year in _years(starts) for change in changes_of(zone, year)]
    own = [(moment, jump) for moment, jump in own if starts.min() + _NEAR < moment < starts.max() - _NEAR]
    shown = shown_changes(starts, step, zone)
    if any(jump == j and (moment - at in (0, leeway) or leeway > HOUR) for at, jump in shown for moment, j in own):
        return None
    if shown:
        at, jump = shown[0]
        alike = [name for name in _EUROPE if leeway == 0 and shown[0] in changes_of(name, _years(np.array([at]))[0])]
        return (
            f"its stamps {'skip' if jump > 0 else 'double'} the hour from {show_time(at)}, as clocks do that change "
            f"then, but those of {zone} do not; add timezone with the zone of the stamps"
            + (f", such as timezone: {alike[0]}" if alike else "")
        )
    # Some meters write zeros for the hour that does not exist.
    passed = [at for at, _ in own if values[(starts >= at) & (starts < at + HOUR)].any()]
    if is_confirmed or not own or len(passed) < len(own):
        return None
    return (
        f"its stamps run through {show_time(passed[0])} with no change of the clocks, though {zone} has one; add "
        f"timezone: {standard_zone(zone)} if they keep standard time all year, or timezone: {zone} to confirm that "
        "they are the wall clock"
    )


def hours_ahead(zone: str | None, days: list[datetime]) -> np.ndarray:
    """Of standard time, at noon on each day."""
    if zone is None:
        return np.zeros(len(days))
    clock = parse_zone(zone)
    offsets = np.array([day.replace(hour=12, tzinfo=clock).utcoffset() for day in days], "timedelta64[s]")
    return (offsets - offsets.min()).astype(float) / HOUR


def _years(seconds: np.ndarray) -> list[int]:
    return np.unique(dates.calendar_dates(seconds)[:, 0]).tolist()
