import pytest

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.file import FileSeries
from ies_cli.errors import InputError
from ies_cli.readers.tables.reader import TableReader


@pytest.fixture(scope="module")
def reader(shared):
    return TableReader(shared / "data")


def read(reader, file, quantity="power", site=None, **keys):
    spec = FileSeries(file=file, **keys)
    return reader.read(spec, quantity, Calendar(year=reader.stamped_year(spec) or 2023, timezone=site))[0]


@pytest.mark.parametrize(
    ("file", "column", "mwh"),
    [
        ("campus/total_energy_demands.csv", ["Electricity", "Cooling"], 7403.6),
        ("campus/total_energy_demands.csv", "Heating (kWh)", 1731.3),
        ("loads/energyplus-hotel.csv", "Electricity:Facility", 2517.9),
        ("loads/energyplus-hotel.csv", "Heating:Gas", 584.5),
        ("loads/cea-building.csv", "QHf", 237.1),
    ],
)
def test_loads(reader, file, column, mwh):
    assert read(reader, file, column=column).sum() / 1000 == pytest.approx(mwh, abs=0.05)


@pytest.mark.parametrize(
    ("file", "column", "mean"),
    [("prices/smard-2024.csv", "Deutschland/Luxemburg", 78.51), ("prices/entsoe-poland-2022.csv", None, 166.72)],
)
def test_prices(reader, file, column, mean):
    assert read(reader, file, "price", column=column).mean() * 1000 == pytest.approx(mean, abs=0.005)


def test_green_button(reader):
    march = read(reader, "loads/green-button.xml", site="America/New_York", repeat=True)[60:74]
    skipped_hour = march[10, 2]
    assert march.sum() - skipped_hour == pytest.approx(1397.7, abs=0.05)


def test_meter_with_gaps(reader):
    with pytest.raises(InputError, match=r"10 gaps.*lines 431-436"):
        read(reader, "loads/meter-15min-gaps.csv", repeat=True)
    values = read(reader, "loads/meter-15min-gaps.csv", repeat=True, fill="interpolate")
    assert values[212, 0] == pytest.approx((5.168 + 6.235 + 5.021 + 5.025) / 4)


@pytest.mark.parametrize(
    ("file", "column", "kwh"),
    [("pvgis-tmy.csv", "G(h)", 1436), ("nsrdb-30min.csv", "GHI", 1749), ("jinan.epw", 14, 1608)],
)
def test_weather_as_a_table(reader, file, column, kwh):
    values = read(reader, f"weather/{file}", "ratio", "UTC", column=column, scale=0.001)
    assert values.sum() == pytest.approx(kwh, abs=0.5)
