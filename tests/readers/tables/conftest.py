import pytest

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.readers.tables.reader import TableReader


@pytest.fixture
def read(tmp_path):
    """Saves lines, text or bytes as a file and reads it: the values in one row, and the warnings as one text."""

    def read(content, quantity="power", *, days=0, year=2023, step=1, site=None, currency=None, **keys):
        content = "\n".join(content) + "\n" if isinstance(content, list) else content
        (tmp_path / "data.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        calendar = Calendar(step, year, tuple((f"day{index}", 365 / days) for index in range(days)), site)
        values, notes = TableReader(tmp_path, currency).read(FileSeries(file="data.csv", **keys), quantity, calendar)
        assert values.shape == calendar.shape
        return values.ravel(), "\n".join(notes)

    return read
