"""Weather files of each format. A column is a constant, or a function of the row's stamp."""

import numpy as np
import pandas as pd

from ies_cli.case.site import Site
from ies_cli.profiles.weather import load_weather

STEADY = {"temperature": 10, "dew": 5, "humidity": 50, "pressure": 1000, "ghi": 0, "dni": 0, "dhi": 0, "wind": 4}


def at_noon(value, hour=12):
    return lambda stamps: np.where(stamps.hour == hour, value, 0)


def hour_of_day(stamps):
    return stamps.hour


def _rows(columns, year=2021, step="h", minute=0):
    stamps = pd.date_range(f"{year}-01-01 00:{minute:02}", f"{year}-12-31 23:59", freq=step)
    table = pd.DataFrame(
        {key: value(stamps) if callable(value) else value for key, value in (STEADY | columns).items()}, stamps
    )
    return table.assign(
        year=year, month=stamps.month, day=stamps.day, hour=stamps.hour, minute=stamps.minute
    ).itertuples()


def epw(place="Town,-,-,test,0,0,0,0,0", comment="", year=2021, per_hour=1, **columns):
    """`place` ends with latitude, longitude, time zone and elevation."""
    head = [f"LOCATION,{place}", "DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"]
    head += ["HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,", f"COMMENTS 2,{comment}"]
    return [*head, f"DATA PERIODS,1,{per_hour},Data,Friday,1/1,12/31"] + [
        f"{year},{r.month},{r.day},{r.hour + 1},0,?,{r.temperature},{r.dew},{r.humidity},{r.pressure * 100},0,0,0,"
        f"{r.ghi},{r.dni},{r.dhi},0,0,0,0,0,{r.wind}" + ",0" * 13
        for r in _rows(columns, year, f"{60 // per_hour}min")
    ]


def tmy3(**columns):
    names = "GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),RHum (%),Pressure (mbar),Wspd (m/s)"
    # February comes from a leap year, as it does in many real files.
    return ['1,"TOWN, FIELD",XX,-5.0,36.0,-75.0,20', f"Date (MM/DD/YYYY),Time (HH:MM),{names}"] + [
        f"{r.month:02}/{r.day:02}/{1996 if r.month == 2 else 1991},{r.hour + 1:02}:00,"
        f"{r.ghi},{r.dni},{r.dhi},{r.temperature},{r.humidity},{r.pressure},{r.wind}"
        for r in _rows(columns)
    ]


def pvgis(offset=0.5, **columns):
    head = ["Latitude (decimal degrees): 30.000", "Longitude (decimal degrees): 120.000", "Elevation (m): 5.0"]
    head += [f"Irradiance Time Offset (h): {offset}", "month,year", *(f"{month},2021" for month in range(1, 13))]
    rows = [
        f"2021{r.month:02}{r.day:02}:{r.hour:02}00,{r.temperature},{r.humidity},{r.ghi},{r.dni},{r.dhi},{r.wind},"
        f"{r.pressure * 100}"
        for r in _rows(columns)
    ]
    return [*head, "time(UTC),T2m,RH,G(h),Gb(n),Gd(h),WS10m,SP", *rows, "", "T2m: air temperature"]


def nsrdb(zones="-7,-7", longitude=-105, step="h", minute=30, without=(), **columns):
    """`zones` is that of the stamps, then the site's."""
    names = {"ghi": "GHI", "dni": "DNI", "dhi": "DHI", "temperature": "Temperature", "dew": "Dew Point"}
    names |= {"humidity": "Relative Humidity", "pressure": "Pressure", "wind": "Wind Speed"}
    names = {key: key.title() for key in ("year", "month", "day", "hour", "minute")} | names
    keys = [key for key in names if key not in without]
    head = ["Source,Latitude,Longitude,Time Zone,Local Time Zone,Elevation", f"NSRDB,40,{longitude},{zones},1000"]
    rows = [",".join(str(getattr(row, key)) for key in keys) for row in _rows(columns, step=step, minute=minute)]
    return [*head, ",".join(names[key] for key in keys), *rows]


def with_cells(lines, numbers, column, text):
    """The lines, with one cell replaced on each of the lines of these numbers."""
    lines = list(lines)
    for number in numbers:
        cells = lines[number - 1].split(",")
        cells[column] = text
        lines[number - 1] = ",".join(cells)
    return lines


def load(folder, lines, timezone=None):
    (folder / "site.dat").write_bytes(lines if isinstance(lines, bytes) else "\n".join(lines).encode())
    return load_weather(Site(weather="site.dat", timezone=timezone), folder)
