"""Four archetypes beside the hourly results of the DOE reference buildings that they stand for.

    python tests/physics/reference_buildings.py BALTIMORE.epw FOLDER_OF_PROFILES

prints the table of docs/validation.md, which names the sources of the figures.
"""

import sys
from pathlib import Path

import numpy as np

from ies_cli.case.loading.source import Source
from ies_cli.physics.clock import on_calendar
from ies_cli.profiles.year import YearReader
from ies_cli.studies.demand import demand_side

KWH_PER_MMBTU, WATER_HEATER = 293.07, 0.78
# kWh of electricity, and the chillers' part; MMBtu of gas for heating and for hot water; rated COP and efficiency.
BUILDINGS = {
    "doe_large_hotel": ("LargeHotel", 2534272, 594327, 3731.0, 6358.7, 2.5, 0.7),
    "doe_large_office": ("LargeOffice", 6836130, 822177, 5109.3, 217.7, 5.2, 0.7),
    "doe_retail_store": ("RetailStore", 510257, 44703, 1068.0, 0, 3.3, 0.785),
    "doe_midrise_apartment": ("MidriseApartment", 273225, 36890, 1133.0, 270.1, 3.13, 0.8),
}


def compared(weather, folder):
    """By building and end use, the kW bought in each hour: ours, and the reference's."""
    site = {"weather": weather, "timezone": "America/New_York"}
    checked = demand_side(Source(Path("x"), {"site": site, "buildings": {n: {"archetype": n} for n in BUILDINGS}}))
    year, found = YearReader().read(checked), {}

    def theirs(name, kind, total):
        # The files are in standard time.
        return on_calendar(total * np.loadtxt(folder / f"{name}-{kind}.dat"), -5, year.calendar)

    for archetype, (name, electricity, chillers, heating, water, cop, efficiency) in BUILDINGS.items():
        ours, cooling = year.end_uses[archetype], theirs(name, "cooling", chillers)
        found[archetype] = {
            "other electricity": (
                year.base["buildings", archetype, "demand", "electricity"].values,
                theirs(name, "electric", electricity) - cooling,
            ),
            "cooling": (ours["cooling"] / cop, cooling),
            "heating": (ours["heating"] / efficiency, theirs(name, "space_heating", heating * KWH_PER_MMBTU)),
        }
        if water:
            gas = theirs(name, "domestic_hot_water", water * KWH_PER_MMBTU)
            found[archetype]["hot water"] = ours["hot_water"] / WATER_HEATER, gas
    return found


def correlation(ours, theirs):
    return np.corrcoef(ours.ravel(), theirs.ravel())[0, 1]


if __name__ == "__main__":
    print("| building | end use | share | MWh | off by | peak kW | at night | r of hours | r of days |")
    print("| --- | --- |", "---: | " * 7)
    for building, end_uses in compared(str(Path(sys.argv[1]).resolve()), Path(sys.argv[2])).items():
        whole = sum(theirs.sum() for _, theirs in end_uses.values())
        for name, pair in end_uses.items():
            ours, theirs = pair
            cells = [f"{theirs.sum() / whole:.0%}", " / ".join(f"{kw.sum() / 1000:,.0f}" for kw in pair)]
            cells += [f"{ours.sum() / theirs.sum() - 1:+.0%}", " / ".join(f"{kw.max():,.0f}" for kw in pair)]
            cells.append(" / ".join(f"{1 - kw[:, 6:22].sum() / kw.sum():.0%}" for kw in pair))
            cells += [f"{correlation(*both):.2f}" for both in (pair, (ours.sum(axis=1), theirs.sum(axis=1)))]
            print("|", " | ".join([building, name, *cells]), "|")
