"""Tables with several series one below the other, which a column of labels tells apart."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ies_cli.case.series.file import FileSeries
from ies_cli.errors import InputError, did_you_mean
from ies_cli.formatting import as_yaml, some_of
from ies_cli.readers.tables.headers import UNIT_COLUMN, find_column, folded
from ies_cli.readers.tables.layout import Column
from ies_cli.readers.tables.registers import group_of, take_turns
from ies_cli.readers.tables.table import Table

MOST_SERIES = 1000
_MOST_LABEL_COLUMNS = 3
Labels = tuple[str, ...]


class LongTable:
    def __init__(self, table: Table, columns: Sequence[Column], spec: FileSeries) -> None:
        self.table, self.columns, self.times = table, columns, _times(table, spec)
        self.codes, labels = pd.MultiIndex.from_arrays([_stripped(each) for each in columns]).factorize()
        self.labels: list[Labels] = list(labels)
        if len(self.labels) > MOST_SERIES:
            names = " and ".join(column.name for column in columns)
            raise InputError(f"rows: {names} has more than {MOST_SERIES:,} values, the limit; name a column of labels")
        self.is_dated = bool(self.times.any())
        # The autumn's doubled hour counts as two times.
        again = pd.Series(self.times).groupby([self.codes, self.times]).cumcount().to_numpy()
        self.times = np.unique(np.column_stack([self.times, again]), axis=0, return_inverse=True)[1].ravel()

    @property
    def longest(self) -> Labels:
        """The first of those with nearly the most rows."""
        counts = np.bincount(self.codes)
        return self.labels[int((counts >= counts.max() / 3).argmax())]

    def rows(self, *labels: Labels) -> dict[str, list[str]]:
        """As a case writes them."""
        values = (list(dict.fromkeys(each)) for each in zip(*labels, strict=True))
        return dict(zip(map(self.table.reference, self.columns), values, strict=True))

    def has_values(self, label: Labels) -> np.ndarray:
        """By time."""
        return np.bincount(self.times[self.codes == self.labels.index(label)], minlength=self.times.max() + 1) > 0

    def partners(self, label: Labels, listed: Sequence[Labels] = ()) -> list[Labels]:
        """The series of the same meter, as far as the labels show, that take turns with this one."""
        own, alike = self.has_values(label), (each for each in self.labels if sum(map(str.__ne__, each, label)) == 1)
        return (
            []
            if own.all() or not self.is_dated
            else [each for each in alike if take_turns(own, self.has_values(each), each in listed)]
        )

    def group(self, label: Labels) -> list[Labels]:
        """With the partners that make up one flow together."""
        return sorted(group_of(label, self.partners(label), " ".join, self.has_values), key=self.labels.index)

    def series(self, label: Labels, listed: Sequence[Labels] = ()) -> Table:
        """Its own rows, and a row of zeros for each time at which it is another register's turn."""
        own = self.codes == self.labels.index(label)
        partners = np.isin(self.codes, [self.labels.index(each) for each in self.partners(label, listed)])
        others = np.flatnonzero(partners & ~self.has_values(label)[self.times])
        rows = np.union1d(np.flatnonzero(own), others[np.unique(self.times[others], return_index=True)[1]])
        return self.table.with_rows(rows, ~own[rows])


def picked(table: Table, spec: FileSeries) -> list[Table]:
    """The series that `rows` names, which are to be added."""
    if not spec.rows:
        return [table]
    columns = [find_column(name, table.columns) for name in spec.rows]
    long, values = LongTable(table, columns, spec), list(map(_as_written, columns, spec.rows.values()))
    if not (listed := [label for label in long.labels if all(map(list.__contains__, values, label))]):
        raise InputError(f"no row has all that rows asks for; the first has {_shown(long.rows(long.labels[0]))}")
    return [long.series(label, listed) for label in listed]


def as_long_table(table: Table, spec: FileSeries) -> LongTable | None:
    """Where times come more than once, and some columns' labels tell those rows apart."""
    if table.timeline(spec.date_order, spec.stamps) is None:
        return None
    keys = pd.DataFrame({"time": _times(table, spec)})
    if keys.duplicated().mean() < 0.02:
        return None
    others = [each for each in table.columns if not table.time_columns.holds(each) and each not in table.value_columns]
    others = [each for each in others if 1 < len(set(each.cells)) <= min(MOST_SERIES, len(keys) / 2)]
    others.sort(key=lambda column: (bool(UNIT_COLUMN.fullmatch(folded(column.name))), column.kind != "text"))
    chosen: list[Column] = []
    while others and len(chosen) < _MOST_LABEL_COLUMNS:
        chosen.append(min(others, key=lambda each: round(keys.assign(label=each.cells).duplicated().mean(), 2)))
        keys[len(chosen)] = chosen[-1].cells
        if keys.duplicated().mean() < 0.01 and len(keys.drop(columns="time").drop_duplicates()) <= MOST_SERIES:
            return LongTable(table, chosen, spec)
    return None


def advice_on_rows(long: LongTable, spec: FileSeries) -> str:
    names, given = " and ".join(column.name for column in long.columns), spec.rows or {}
    values = some_of([", ".join(label) for label in long.labels], 8)
    return (
        f"has several rows for each time, which {names} tells apart: {values}; "
        f"pick with rows, as in rows: {_shown(given | long.rows(*long.group(long.longest)))}"
    )


def _shown(rows: Mapping[str, list[str]]) -> str:
    return as_yaml({name: values[0] if len(values) == 1 else values for name, values in rows.items()})


def _stripped(column: Column) -> list[str]:
    return [" ".join(cell.split()) for cell in column.cells]


def _as_written(column: Column, wanted: list[str]) -> list[str]:
    known, found = list(dict.fromkeys(_stripped(column))), []
    for value in wanted:
        if not (alike := [value] if value in known else [each for each in known if folded(each) == folded(value)]):
            raise InputError(f"rows: column {column.name} has no {value}; {did_you_mean(value, known)}")
        found += alike
    return found


def _times(table: Table, spec: FileSeries) -> np.ndarray:
    """Equal for rows of one time, and rising with it. Without dates, all are equal."""
    times = np.zeros(len(table.lines), np.int64)
    if timeline := table.timeline(spec.date_order, spec.stamps):
        times[timeline.rows] = timeline.starts - (0 if timeline.offsets is None else timeline.offsets)
    return times
