"""A column with one value an hour, a day or a month, in a table whose rows are shorter than that."""

import re
from dataclasses import replace

import numpy as np

from ies_cli.readers.tables.stamps.dates import DAY, show_duration
from ies_cli.readers.tables.stamps.timeline import Timeline, month_edges

_WHOLE_RUN = re.compile(r"\((run ?period|annual|environment)\)", re.IGNORECASE)


def over_their_spans(timeline: Timeline, values: np.ndarray, name: str, notes: list[str]) -> Timeline | None:
    """For the rows that have a value. Each stands in the first row of its span or in the last, as its stamp shows."""
    valid = ~np.isnan(values)
    if not 0 < valid.mean() <= 0.55:
        return None
    starts, ends = timeline.starts[valid], (timeline.starts + timeline.durations)[valid]
    if len(starts) == 1 and _WHOLE_RUN.search(name):
        edges = timeline.starts.min(keepdims=True), ends
    elif (found := _edges(starts, ends, timeline.step)) is None:
        return None
    else:
        edges = found
    step = int(np.median(edges[1] - edges[0]))
    notes.append(f"column {name} has one value for {show_duration(step)}, which is spread evenly over that time")
    offsets = None if timeline.offsets is None or step >= DAY else timeline.offsets[valid]
    spread = {"starts": edges[0], "durations": edges[1] - edges[0], "moments": timeline.moments[valid]}
    return replace(timeline, rows=timeline.rows[valid], step=step, offsets=offsets, **spread)


def _edges(starts: np.ndarray, ends: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray] | None:
    gaps = np.diff(np.unique(starts))
    span = int(np.median(gaps)) if len(gaps) else 0
    if 28 * DAY <= span <= 31 * DAY:
        first, last = month_edges(starts)
        return (first, last) if (starts == first).all() or (ends == last).all() else None
    if span <= step or DAY % span or np.mean(gaps == span) < 0.9:
        return None
    first = starts // span * span
    return (first, first + span) if (starts == first).all() or (ends == first + span).all() else None
