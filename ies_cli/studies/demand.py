"""The year's demands and the schemes on offer, as tables. They need no plan, and so no tariffs or plant."""

from calendar import month_name
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.checks.rules import global_faults
from ies_cli.case.loading.source import CheckedCase, Source, check_case
from ies_cli.case.schema import Case
from ies_cli.components.retrofit.choices import envelope_choices
from ies_cli.components.retrofit.envelope import AS_IT_IS, ELEMENTS
from ies_cli.components.retrofit.inputs import scheme_costs
from ies_cli.errors import Fault
from ies_cli.names import labels_for
from ies_cli.profiles.year import Year, YearReader
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner

FILES = ("demand.csv", "demand-annual.csv", "schemes.csv", "calibration.csv")
_SUPPLY_SIDE = ("carriers", "tariffs", "technologies", "links", "pipes", "uncertainty")


def demand_study(runner: Runner, source: Source) -> StudyResult:
    checked = demand_side(source)
    year = YearReader().read(checked)
    runner.start(checked, year, FILES)
    profiles, annual, schemes = (table(checked.case, year) for table in (profile_table, annual_table, scheme_table))
    summary: dict[str, Any] = {"annual": annual.to_dict("records"), "schemes": schemes.to_dict("records")}
    if typed := {name: each for name, each in sorted(checked.case.buildings.items()) if each.archetype}:
        summary["archetypes"] = {
            name: each.model_dump(include={"archetype", "region", "built"}) for name, each in typed.items()
        }
    if calibration := year.calibrations():
        summary["calibration"] = calibration
    summary["warnings"] = list(map(str, year.warnings))
    tables = profiles, annual, schemes, calibration_table(year) if calibration else None
    return StudyResult(xr.Dataset(), dict(zip(FILES, tables, strict=True)), summary)


def demand_side(source: Source) -> CheckedCase:
    """The case without its supply and its scenarios, and without the faults that come of lacking a supply."""
    checked = check_case(replace(source, data={k: v for k, v in source.data.items() if k not in _SUPPLY_SIDE}))
    unsupplied = set(global_faults(checked.case))
    faults = [fault for fault in checked.faults if fault not in unsupplied]
    if not (faults or checked.case.buildings):
        faults = [
            Fault("is missing; add a building with an archetype, a use and a floor_area, or a demand", ("buildings",))
        ]
    return replace(checked, faults=faults)


def _demands(case: Case, year: Year) -> dict[tuple[str, str], np.ndarray]:
    return {
        (name, carrier): np.broadcast_to(year.base["buildings", name, "demand", carrier].values, year.calendar.shape)
        for name in sorted(case.buildings)
        for carrier in case.buildings[name].carriers
    }


def profile_table(case: Case, year: Year) -> pd.DataFrame:
    """A row a step, and a column for each building and carrier. A case can read it back as a metered demand."""
    calendar = year.calendar
    days, steps = calendar.shape
    hours = np.tile(np.arange(steps) * calendar.step_hours, days)
    if calendar.given_days:
        columns = {"day": np.repeat([name for name, _ in calendar.given_days], steps), "hour": hours}
    else:
        starts = calendar.dates.repeat(steps) + pd.to_timedelta(hours, unit="h")
        columns = {"time": starts.strftime("%Y-%m-%d %H:%M")}
    by_key = _demands(case, year)
    demands = {
        f"{label} [kW]": kw.ravel() for label, kw in zip(labels_for(by_key).values(), by_key.values(), strict=True)
    }
    return pd.DataFrame(columns | demands)


def annual_table(case: Case, year: Year) -> pd.DataFrame:
    """A row for each end use that is simulated, and for each demand that is metered."""
    rows = []
    for (name, carrier), demand in _demands(case, year).items():
        building = case.buildings[name]
        parts = {"metered": demand}
        if carrier not in building.demand:
            parts = {part: kw for part, kw in year.end_uses[name].items() if building.end_uses[part] == carrier}
        for part, kw in parts.items():
            total = year.calendar.annual_total(kw)
            rows.append(
                (name, carrier, part, total, total / building.count / (building.floor_area or np.nan), kw.max())
            )
    return pd.DataFrame(rows, columns=["building", "carrier", "end_use", "kwh_a_year", "kwh_per_m2", "peak_kw"])


def calibration_table(year: Year) -> pd.DataFrame:
    """One building's kWh of each bill, and what the model gives before and after it is calibrated."""
    rows = [
        (name, carrier, period, *kwh)
        for name, fit in year.fits.items()
        if (found := fit.calibration)
        for carrier, bills in found.bills.items()
        for period, *kwh in zip(
            month_name[1:] if bills[1:] else ["year"], bills, found.before[carrier], found.after[carrier], strict=True
        )
    ]
    return pd.DataFrame(rows, columns=["building", "carrier", "period", "billed_kwh", "before_kwh", "after_kwh"])


def scheme_table(case: Case, year: Year) -> pd.DataFrame:
    """Each scheme on offer, after a row without any upgrade: its cost a year, and the demand that it leaves."""
    demands, calendar = _demands(case, year), year.calendar
    tables = [pd.DataFrame(columns=["building", *ELEMENTS])]
    for choice in envelope_choices(case):
        table = pd.DataFrame([AS_IT_IS, *choice.options.values()], columns=list(ELEMENTS))
        table.insert(0, "building", choice.owner)
        costs = np.array([[0] * len(ELEMENTS), *scheme_costs(case, choice)], float)
        table[["annual_cost", *(f"annual_cost.{each}" for each in ELEMENTS)]] = np.c_[costs.sum(axis=1), costs]
        for carrier in sorted({carrier for name, carrier in year.savings if name in choice.buildings}):
            left = np.zeros((len(table), *calendar.shape))
            for key in sorted(demands.keys() & {(name, carrier) for name in choice.buildings}):
                left += demands[key]
                left[1:] -= year.savings[key].kw(calendar.shape) if key in year.savings else 0
            table[f"{carrier}.kwh_a_year"] = [calendar.annual_total(each) for each in left]
            table[f"{carrier}.peak_kw"] = left.max(axis=(1, 2))
        tables.append(table)
    return pd.concat(tables[1:] or tables, ignore_index=True)
