"""What meters and utilities write: long tables, registers, readings of long spans, NEM12, archives."""

import gzip
import io
import json
import zipfile
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH
from pytest import approx

from ies_cli.errors import InputError

HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")
WEEK = pd.date_range("2023-05-01", periods=7 * 48, freq="30min")
BY_DAY = (HOURS.weekday < 5) & (HOURS.hour >= 7) & (HOURS.hour < 23)
BILL_DATES = pd.Timestamp("2022-12-20") + pd.to_timedelta(np.cumsum([0, *[29, 33, 30, 31] * 4][:14]), "D")
BILLS = list(pairwise(BILL_DATES))
IMPORT = "Active Import Interval (kWh)"


def long_table():
    kinds = {IMPORT: 0.25, "Active Export Interval (kWh)": 0.05}
    ends = (WEEK + pd.Timedelta(minutes=30))[::-1]
    rows = [f"10001234567,55,{kwh},{kind},{at:%Y-%m-%d %H:%M}" for at in ends for kind, kwh in kinds.items()]
    return ["MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time", *rows]


def registers_in_rows():
    rows = [
        f"{at};{way} {'Day' if day else 'Night'};{kwh};kWh"
        for at, day in zip(HOURS[: 28 * 24], BY_DAY, strict=False)
        for way, kwh in (("Offtake", 2), ("Injection", 1))
    ]
    return ["From;Register;Volume;Unit", *rows]


def registers_in_columns():
    return [
        "tijd,normaal (kWh),laag (kWh)",
        *(f"{at},{'2,' if day else ',1'}" for at, day in zip(HOURS, BY_DAY, strict=True)),
    ]


def two_of_one_name():
    quarters = pd.date_range("2023-05-01", periods=7 * 96, freq="15min")
    rows = [f"{at},{'-,-' if at.minute else '1.0,kwh'},0.25,kwh" for at in quarters]
    return ["Start,Usage,Units,Usage,Units", *rows]


def monthly_column():
    def row(at):
        kwh = 10 * 24 * at.days_in_month if at.is_month_end and at.hour == 23 else None
        return f" {at:%m/%d}  {at.hour + 1:02}:00:00,3600000,{kwh * 3.6e6 if kwh else ''}"

    return ["Date/Time,Fans [J](Hourly),Facility [J](Monthly)", *map(row, HOURS)]


def bills(last_day=0):
    rows = [
        f"{a:%d/%m/%Y},{b - pd.Timedelta(days=last_day):%d/%m/%Y},{(b - a).days * 120},${(b - a).days}.50"
        for a, b in BILLS
    ]
    return ["Start date,End date,Usage (kWh),Cost", *rows]


def register(zone=None):
    stamps = pd.date_range("2023-01-01", "2024-01-01", freq="h", tz=zone)
    return ["time,Import (kWh)", *(f"{at:%F %R},{5000 + 3 * count}" for count, at in enumerate(stamps))]


def nem12():
    lines = ["100,NEM12,202306010000,A,B"]
    for suffix, unit, minutes, value in (("E1", "kWh", 30, 0.5), ("Q1", "kVArh", 30, 9), ("B1", "Wh", 5, 10)):
        lines.append(f"200,4100000001,E1Q1B1,{suffix},{suffix},N1,77,{unit},{minutes},")
        lines += [f"300,202305{day:02},{f'{value},' * (1440 // minutes)}A,,,20230601000000," for day in range(1, 15)]
    return [*lines, "900"]


def green_button(*channels):
    """Each is a unit's code and readings of start, seconds and value."""
    entries = []
    for number, (code, readings) in enumerate(channels):
        links = f'<link rel="self" href="/M/{number}"/><link rel="related" href="/T/{number}"/>'
        timed = "".join(
            f"<IntervalReading><timePeriod><duration>{seconds}</duration><start>{int(start.timestamp())}</start>"
            f"</timePeriod><value>{value}</value></IntervalReading>"
            for start, seconds, value in readings
        )
        entries += [
            f"{links}<MeterReading/>",
            f'<link rel="self" href="/T/{number}"/>'
            f"<ReadingType><flowDirection>1</flowDirection><uom>{code}</uom></ReadingType>",
            f'<link rel="self" href="/M/{number}/B"/><IntervalBlock>{timed}</IntervalBlock>',
        ]
    return f"<feed>{''.join(f'<entry>{each}</entry>' for each in entries)}</feed>"


def at_a_steady(kw, stamps):
    spans = [(start, int((end - start).total_seconds())) for start, end in pairwise(stamps)]
    return [(start, seconds, kw * 1000 * seconds // 3600) for start, seconds in spans]


def in_new_york(step):
    return pd.date_range("2023-01-01", "2024-01-01", freq=step, tz="America/New_York")


def zipped(**files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_dot_", "."), text)
    return buffer.getvalue()


def workbook(rows, formats=(), epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for column, number_format in formats:
        for cell in book.active[column][1:]:
            cell.number_format = number_format
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_rows_are_picked_by_a_columns_value(read):
    with pytest.raises(InputError, match=r"which Read Type tells apart.*rows: \{Read Type: Active Import Interval"):
        read(long_table(), weight=True)
    assert read(long_table(), rows={"Read Type": IMPORT}, weight=True)[0] == approx(0.5)
    both = {"read type": [IMPORT, "active export interval (kwh)"]}
    assert read(long_table(), rows=both, weight=True)[0] == approx(0.6)
    with pytest.raises(InputError, match="column Read Type has no Import; "):
        read(long_table(), rows={"Read Type": "Import"})


def test_registers_that_take_turns_are_added_and_never_interpolated(read):
    normal, low = (read(registers_in_columns(), column=name, fill="interpolate")[0] for name in ("normaal", "laag"))
    assert (normal, low) == (approx(2 * BY_DAY), approx(1 * ~BY_DAY))
    assert read(registers_in_columns(), column=["normaal", "laag"])[0] == approx(normal + low)
    assert read(registers_in_rows(), rows={"Register": ["Offtake Day", "Offtake Night"]}, weight=True)[0] == approx(2)
    by_day = read(registers_in_rows(), rows={"Register": "Offtake Day"}, weight=True, fill="interpolate")[0]
    assert by_day == approx(2 * BY_DAY)


def test_sensors_that_log_in_alternate_rows_do_not_take_turns(read):
    rows = [f"{at},{'4,' if at.minute else ',9'}" for at in WEEK]
    assert read(["time,a (kW),b (kW)", *rows], column="a", weight=True, fill="interpolate")[0] == approx(4)


def test_a_meter_that_is_replaced_continues_in_the_next(read):
    rows = [f"{at},{'3,' if at.month < 7 else ',3'}" for at in HOURS]
    assert read(["time,old (kW),new (kW)", *rows], column=["old", "new"])[0] == approx(3)
    with pytest.raises(InputError, match="has a gap: 184 days"):
        read(["time,old (kW),new (kW)", *rows], column="old")


def test_a_status_may_say_that_nothing_flowed(read):
    rows = [f"{at};{'2;Read' if at.hour % 5 else ';No consumption'}" for at in HOURS]
    assert read(["time;kWh;Status", *rows])[0] == approx(2 * (HOURS.hour % 5 > 0))


def test_numbers_that_name_the_meter_are_no_load(read):
    rows = [f'="5414488200012345";643007523021086935;kWh;{at};0,5' for at in WEEK]
    assert read(["EAN code;Tunnus;Yksikkötyyppi;Alkuaika;Määrä", *rows], weight=True)[0] == approx(1)


def test_shift_jis_with_numbered_half_hours(read):
    rows = [f"{at:%Y/%m/%d},{2 * at.hour + at.minute // 30 + 1},{at.hour}" for at in WEEK]
    content = "\n".join(["受渡日,時刻コード,システムプライス(円/kWh)", *rows]).encode("cp932")
    assert read(content, "price", weight=True)[0] == approx(HOURS.hour.to_numpy())


def test_two_columns_of_one_name_go_by_number(read):
    with pytest.raises(InputError, match="has 2 columns named Usage; give the number of one instead: 2 or 4"):
        read(two_of_one_name(), column="Usage")
    for number in (2, 4):
        assert read(two_of_one_name(), column=number, weight=True)[0] == approx(1)


def test_units_in_a_preamble_and_in_a_second_header(read):
    ends = pd.date_range("2023-01-01 00:30", periods=17520, freq="30min")
    head = ["Identifiant;Grandeur;Unite;Pas", "0;Energie active;W;", "Horodate;Valeur"]
    assert read([*head, *(f"{at};500" for at in ends)])[0] == approx(0.5)
    lines = ["Datum,Auktion (DE-LU)", ',"Preis (EUR/MWh, EUR/tCO2)"', *(f"{at},80.5" for at in HOURS)]
    for name in ("Auktion (DE-LU)", "Preis (EUR/MWh, EUR/tCO2)"):
        assert read(lines, "price", column=name)[0] == approx(0.0805)


def test_lines_that_are_quoted_whole(read):
    lines = ['"time,""Price [EUR/MWh]"",""Currency"""', *(f'"{at},""80.00"",""EUR"""' for at in HOURS)]
    assert read(lines, "price")[0] == approx(0.08)
    assert read(["kW", *['"1,234.5"'] * 8760])[0] == approx(1234.5)


@pytest.mark.parametrize(("value", "number_format"), [(0.6, "0%"), (60, "General"), (60, '0"%"')])
def test_a_percentage_is_what_the_spreadsheet_shows(read, value, number_format):
    content = workbook([["Capacity factor (%)"], *[[value]] * 24], [("A", number_format)])
    assert read(content, "ratio", days=1)[0] == approx(0.6)
    assert read(content, "ratio", days=1, unit="%")[0] == approx(0.6)


def test_a_workbook_that_counts_from_1904(read):
    rows = [[datetime(2023, 5, 20 + day), timedelta(hours=hour), hour] for day in range(2) for hour in range(1, 25)]
    content = workbook([["date", "time", "kW"], *rows], [("B", "h:mm")], MAC_EPOCH)
    assert read(content, days=2)[0].tolist() == list(range(1, 25)) * 2


def test_formulas_without_values_are_named(read):
    content = workbook([["a", "total"], *([hour, f"=2*A{hour + 2}"] for hour in range(24))])
    with pytest.raises(InputError, match="formulas that were never calculated"):
        read(content, days=1, column="total")


def test_a_monthly_column_is_spread_over_its_months(read):
    for keys in ({}, {"fill": "zero"}):
        assert read(monthly_column(), column="Facility", **keys)[0] == approx(10)


@pytest.mark.parametrize("last_day", [0, 1])
def test_bills_are_spread_over_their_periods(read, last_day):
    assert read(bills(last_day), column="Usage")[0] == approx(5)


def test_bills_with_one_date_each(read):
    lines = ["Date,kWh", *(f"{end:%F},{(end - start).days * 120}" for start, end in BILLS)]
    assert "add stamps: end if the dates close their periods" in read(lines)[1]
    assert read(lines, stamps="end")[0][31 * 24 :] == approx(5)
    lines = [
        "Period,kWh",
        *(f"{a:%d.%m.%Y} - {b - pd.Timedelta(days=1):%d.%m.%Y},{(b - a).days * 120}" for a, b in BILLS),
    ]
    assert read(lines)[0] == approx(5)


def test_green_button_readings_last_as_long_as_they_say(read):
    hours, days = in_new_york("h"), in_new_york("D")
    mixed = hours[(hours.month != 5) | (hours.hour == 0)]
    content = green_button((72, at_a_steady(40, mixed)), (73, at_a_steady(1, days)), (72, at_a_steady(2, days)))
    values, notes = read(content, column="delivered", site="America/New_York")
    assert values == approx(40)
    assert "31 reading(s) last longer than 1 h" in notes
    assert read(content, column="delivered 2", site="America/New_York")[0].sum() == approx(2 * 8760)
    billed = green_button((72, at_a_steady(5, BILL_DATES.tz_localize("UTC"))), (38, at_a_steady(9, days)))
    assert read(billed, site="UTC")[0] == approx(5)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_register_that_counts_up_is_differenced(read, zone):
    values, notes = read(register(zone), site=zone)
    assert values == approx(3)
    assert "read as a meter's register" in notes
    assert read(register(zone)[:-1], site=zone, cumulative=True)[0] == approx(3)
    assert read(register(zone), site=zone, cumulative=False)[0][0] == 5000


def test_a_register_with_dropouts_missing_rows_and_a_new_meter(read):
    lines = register()
    lines[100:103] = [line.split(",")[0] + ",0" for line in lines[100:103]]
    lines[200] = lines[200].split(",")[0] + ",999999"
    del lines[300:340]
    assert read(lines)[0] == approx(3)
    lines[5000:] = [f"{line.split(',')[0]},{int(line.split(',')[1]) - 19_000}" for line in lines[5000:]]
    with pytest.raises(InputError, match="has a gap: 1 h"):
        read(lines)


def test_monthly_readings_of_a_register(read):
    lines = ["Date;Zählerstand", *(f"{at:%d.%m.%Y};{700 + 48 * (at - BILL_DATES[0]).days}" for at in BILL_DATES)]
    assert read(lines)[0] == approx(2)


@pytest.mark.parametrize(
    ("header", "reading"),
    [
        ("Heat (MWh)", lambda hour: round(40 + hour * 0.002, 2)),
        ("Reading (kWh)", lambda hour: 700 + 2 * hour - 2.01 * (hour % 400 == 7)),
        ("Energy today (kWh)", lambda hour: 2 * (hour % 24 or 24)),
        ("Import (kWh)", lambda hour: 700 + 2 * hour + 50_000 * (hour > 4000)),
    ],
)
def test_registers_that_are_coarse_or_jitter_or_start_again_or_leap(read, header, reading):
    lines = [f"time,{header}", *(f"{at},{reading(hour)}" for hour, at in enumerate(HOURS))]
    values, _ = read(lines, fill="interpolate")
    assert (values.sum(), values.max() <= 10.001) == (approx(2 * 8760, 1e-3), True)


def test_bills_that_happen_to_rise_are_no_register(read):
    months = pd.date_range("2023-01-01", periods=12, freq="MS")
    rows = [f"{at:%m/%d/%Y},{at + pd.offsets.MonthEnd():%m/%d/%Y},{100 * at.month}" for at in months]
    assert read(["Start,End,Usage (kWh)", *rows])[0].sum() == approx(7800)


@pytest.mark.parametrize("label", ["%B", "%b-%y", "%m"])
def test_twelve_rows_are_the_months(read, label):
    months = pd.date_range("2022-07-01", periods=12, freq="MS")
    values, _ = read(["Month,kWh", *(f"{at:{label}},{24 * at.days_in_month * (1 + at.month % 2)}" for at in months)])
    assert values == approx(1 + HOURS.month.to_numpy() % 2)


def test_bills_by_their_days_by_a_period_in_words_and_in_cubic_metres(read):
    rows = [f"{end:%F},{(end - start).days},{(end - start).days * 12}" for start, end in BILLS]
    assert read(["Read date,Days,Gas (m3)", *rows], scale=10)[0] == approx(5)
    rows = [f"{a:%b %d, %Y} - {b:%b %d, %Y};{(b - a).days * 120};kWh (thousand Wh)" for a, b in BILLS]
    assert read(["Period;Quantity;Usage Units", *rows])[0] == approx(5)


def test_days_that_are_all_said_to_last_24_hours(read):
    content = green_button((72, [(day, 86400, 24_000) for day in in_new_york("D")[:-1]]))
    assert read(content, site="America/New_York")[0] == approx(1)


def test_the_unit_of_a_total_above_the_table_is_not_the_tables(read):
    assert read(["Total consumption (MWh),17.5", "time,load", *(f"{at},2" for at in HOURS)])[0] == approx(2)


def test_nem12(read):
    with pytest.raises(InputError, match=r"one of: E1 import \[kWh\], B1 export \[Wh\]$"):
        read(nem12())
    assert read(nem12(), column="E1 import", weight=True, site="Australia/Brisbane")[0] == approx(1)
    assert read(nem12(), column="B1 export", weight=True, site="Australia/Brisbane")[0] == approx(0.12)
    lines = nem12()[:16]
    lines[3] = "300,20230502,7," + "0.5," * 47 + "A"
    # Market time is half an hour ahead of Adelaide's.
    assert read(lines, weight=True, step=0.5, site="Australia/Adelaide")[0].argmax() % 48 == 47
    with pytest.raises(InputError, match="line 4 has 47 values, but NEM12 in steps of 30 min has 48 a day"):
        read([*lines[:3], lines[3].replace("7,", ""), *lines[4:]], weight=True)
    with pytest.raises(InputError, match=r"has a gap: 2 h from 1 May 2023 01:00"):
        read([*lines[:3], "400,3,6,N,,", *lines[3:]], weight=True)


def test_archives(read, monkeypatch):
    table = "kW\n" + "2\n" * 8760
    for content in (gzip.compress(table.encode()), zipped(a_dot_csv=table, README_dot_txt="1 2 3")):
        assert read(content)[0] == approx(2)
    two = zipped(gas_dot_csv=table.replace("2", "5"), power_dot_csv=table)
    with pytest.raises(InputError, match=r"add sheet with one of: gas\.csv, power\.csv"):
        read(two)
    assert read(two, sheet="gas.csv")[0] == approx(5)
    with pytest.raises(InputError, match="cannot be unpacked"):
        read(gzip.compress(table.encode())[:-20])
    for module in ("reader", "formats.files"):
        monkeypatch.setattr(f"ies_cli.readers.tables.{module}.MAX_BYTES", 10_000)
    for content in (gzip.compress(table.encode()), two):
        with pytest.raises(InputError, match=r"unpacks to more than 0\.01 MB, the limit"):
            read(content)


OFFERS = {
    long_table: [4380, 876],
    registers_in_columns: [12_920, 8320, 4600],
    registers_in_rows: [17_520, 8760, 9200, 4600, 8320, 4160],
    two_of_one_name: [8760, 8760],
    monthly_column: [8760, 87_600],
    bills: [43_800],
    register: [26_280],
    nem12: [8760, 1051.2],
}


@pytest.mark.parametrize("file", OFFERS)
def test_every_line_that_inspect_offers_gives_the_right_total(ies, write, file):
    write("\n".join(file()), "meter.csv")
    [table] = json.loads(ies("inspect", "meter.csv", "--json").out)["tables"]
    offered = [column for column in table["columns"] if column["yaml"]]
    buildings = [f"  b{number}: {{demand: {{heat: {column['yaml']}}}}}" for number, column in enumerate(offered)]
    case = ["buildings:", *buildings, "tariffs: {a: {carrier: heat, price: 1}}", *table["case_yaml"]]
    series = json.loads(ies("validate", write("\n".join(case)), "--json").out)["series"]
    totals = [series[f"buildings.b{number}.demand.heat"]["kwh_a_year"] for number in range(len(offered))]
    assert totals == approx(OFFERS[file]) == [column["kwh_a_year"] for column in offered]


def test_inspect_draws_no_line_through_the_night(ies, write):
    write("\n".join(["time,kW", *(f"{at},{4 if 8 <= at.hour < 16 else ''}" for at in HOURS)]), "pv.csv")
    assert "add fill: zero if nothing flowed then" in ies("inspect", "pv.csv").err
    [table] = json.loads(ies("inspect", "pv.csv", "--set", "fill=zero", "--json").out)["tables"]
    assert table["columns"][0]["kwh_a_year"] == approx(365 * 32)
