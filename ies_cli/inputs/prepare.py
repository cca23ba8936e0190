"""From a checked case to its days, and to one dataset: all that the model, the audit and the report read.

A section that the case does not use has no dimension and no arrays.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, prod
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.aggregation.days import Days, given_days, whole_year
from ies_cli.aggregation.fit import fit, worst_error
from ies_cli.aggregation.sampled.sample import Sample, draw_sample
from ies_cli.aggregation.sampled.year import sampled_year
from ies_cli.aggregation.typical import peak_day_faults, typical_days
from ies_cli.case.carriers import Carrier
from ies_cli.case.loading.source import CheckedCase
from ies_cli.case.periods.doubts import doubts
from ies_cli.case.periods.period import Period, faults_of, periods_of
from ies_cli.case.schema import Case
from ies_cli.case.time import Clustering
from ies_cli.components import registry
from ies_cli.components.link.places import Frame
from ies_cli.components.sizing.schema import Technology
from ies_cli.components.tariff.schema import Tariff
from ies_cli.errors import Fault, InputError
from ies_cli.inputs.outages import with_outages
from ies_cli.inputs.table import Table
from ies_cli.profiles.year import Year, YearReader

DEFAULT_TYPICAL_DAYS = 12
MAX_SIZE = 50_000_000
# Up to this size, `auto` plans on the whole year.
YEAR_SIZE = 1_000_000


@dataclass(frozen=True)
class DayChoice:
    """The days to plan on."""

    clusters: int | None = DEFAULT_TYPICAL_DAYS
    """None for the whole year in order."""
    extra_days: tuple[int, ...] = ()
    is_refined: bool = False
    """The number of clusters is no longer the case's, so its ways to pick one are not used."""


WHOLE_YEAR = DayChoice(None)


@dataclass(frozen=True)
class Prepared:
    checked: CheckedCase
    year: Year
    days: Days
    inputs: xr.Dataset
    sample: Sample | None = None
    reader: YearReader = field(default_factory=YearReader)
    """It has read the case's files, so that a case like it need not."""
    choice: DayChoice = field(default_factory=DayChoice)
    findings: Mapping[str, Any] = field(default_factory=dict)
    """How the days came to be chosen, for the record."""
    periods: "tuple[tuple[Period, Prepared], ...]" = ()
    """Those of a pathway, each on the same choice of days. The rest is then the case before any of its years."""

    @property
    def is_auto(self) -> bool:
        return self.checked.case.time.is_auto and not self.sample

    @property
    def is_clustered(self) -> bool:
        return self.days.stands_in is not None and not self.days.in_order

    def on(self, choice: DayChoice) -> "Prepared":
        """The same case on other days."""
        days = _days_of(self.checked, self.year, choice)
        inputs = build_inputs(self.checked.case, self.year, days)
        periods = tuple((period, own.on(choice)) for period, own in self.periods)
        return replace(self, days=days, inputs=inputs, choice=choice, findings={}, periods=periods)

    def noting(self, **findings: Any) -> "Prepared":
        return replace(self, findings={**self.findings, **findings})

    def with_case(self, case: Case, year: Year | None = None) -> "Prepared":
        """Another case on the same days."""
        year = year or self.year
        return Prepared(
            replace(self.checked, case=case), year, self.days, build_inputs(case, year, self.days), choice=self.choice
        )

    def describe_time(self) -> dict[str, Any]:
        clustered = self.is_clustered
        return {
            "kind": "typical_days" if clustered else "whole_year" if self.days.in_order else "given_days",
            "days": len(self.days.names),
            "step_hours": self.year.calendar.step_hours,
            "scenarios": len(self.year.scenarios),
            **({} if self.days.stands_in is None else {"year": self.year.calendar.year}),
            **(self._describe_clusters() if clustered or self.is_auto else {}),
            **({"auto": True} if self.is_auto else {}),
            **self.findings,
            **({"kind": "sampled_days", **self.sample.describe()} if self.sample else {}),
        }

    def _describe_clusters(self) -> dict[str, Any]:
        rules = self.checked.case.time.clustering or Clustering()
        reached = worst_error(self.year, self.days, rules.error_measure)
        return {
            "method": rules.method,
            "error": {"measure": rules.error_measure, "reached": reached, "target": rules.max_error},
            "fit": fit(self.year, self.days),
        }


def prepare(checked: CheckedCase, reader: YearReader | None = None, choice: DayChoice | None = None) -> Prepared:
    """On the days that the case asks for, unless there is another choice."""
    time = checked.case.time
    sampled = checked.case.uncertainty.sampled
    if sampled and not checked.faults:
        check_size(checked, sampled.count)
    elif not checked.faults:
        # With the fewest days that it can have, before any file is read or any year clustered.
        asked = 365 if time.typical_days == "all" else time.typical_days if isinstance(time.typical_days, int) else 1
        check_size(checked, len(time.days or ()) or asked)
    reader = reader or YearReader()
    year = reader.read(checked)
    sample = draw_sample(checked, year, sampled) if sampled else None
    year = sampled_year(year, sample) if sample else year
    if choice is None:
        is_whole = time.typical_days == "all" or (time.is_auto and fits(checked))
        count = time.typical_days if isinstance(time.typical_days, int) else DEFAULT_TYPICAL_DAYS
        choice = WHOLE_YEAR if is_whole else DayChoice(count)
    days = _days_of(checked, year, choice)
    prepared = Prepared(checked, year, days, build_inputs(checked.case, year, days), sample, reader, choice)
    return _with_periods(prepared) if checked.case.pathway and checked.source.factors is None else prepared


def _with_periods(whole: Prepared) -> Prepared:
    """What is doubtful in several years is said of the first."""
    source, periods, hashes = whole.checked.source, [], dict(whole.year.hashes)
    warnings = {(each.path, each.message): each for each in whole.year.warnings}
    for period in periods_of(whole.checked):
        with faults_of(period.year, source):
            periods.append((period, own := prepare(period.checked, whole.reader, whole.choice)))
        hashes |= own.year.hashes
        for each in own.year.warnings:
            path = tuple(period.families.get(key, key) if isinstance(key, str) else key for key in each.path)
            warnings.setdefault((path, each.message), replace(each, message=f"in {period.year}: {each.message}"))
    of_all = source.place(doubts(whole.checked, [period for period, _ in periods]))
    year = replace(whole.year, hashes=hashes, warnings=[*warnings.values(), *of_all])
    return replace(whole, year=year, periods=tuple(periods))


def _days_of(checked: CheckedCase, year: Year, choice: DayChoice) -> Days:
    time = checked.case.time
    rules = time.clustering or Clustering()
    if not year.calendar.given_days and time.typical_days != "all" and (faults := peak_day_faults(year, rules)):
        raise InputError(*checked.source.place(faults))
    if year.calendar.given_days:
        days = given_days(year.calendar)
    elif choice.clusters is None:
        days = whole_year(year.calendar)
    else:
        rules = rules.model_copy(update={"max_error": None, "elbow": False}) if choice.is_refined else rules
        days = typical_days(year, choice.clusters, rules, choice.extra_days)
    check_size(checked, len(days.names))
    return days


def fits(checked: CheckedCase, days: float = 365) -> bool:
    """Whether `auto` would plan on so many days."""
    factors = _factors(checked, 1)
    # Refining the days of many periods takes longer than their years do, so a pathway may be twice as large.
    return prod(factors.values()) * days <= YEAR_SIZE * (2 if "periods" in factors else 1)


def _factors(checked: CheckedCase, days: int) -> dict[str, int]:
    case = checked.case
    # Each day of an outage, from each of its starts, is one more scenario.
    outages = sum(len(outage.start) * ceil(outage.hours / 24) for outage in case.outages.values())
    nodes = case.nodes
    parts: list[Technology | Tariff] = [*case.technologies.values(), *case.tariffs.values()]
    at_nodes = sum(len(part.at or nodes) for part in parts) + len(nodes) * len(case.used_carriers)
    return {
        **({"periods": len(case.pathway.years)} if case.pathway and case.pathway.years[1:] else {}),
        "scenarios" + " with outages" * bool(outages): len(checked.scenarios) * (1 + outages),
        "days": days,
        "steps": round(24 / case.time.step_hours),
        "technologies, tariffs and carriers at nodes, and links": at_nodes + len(case.links),
    }


def check_size(checked: CheckedCase, days: int) -> None:
    """Before any of the model is built."""
    factors = _factors(checked, days)
    if (size := prod(factors.values())) > MAX_SIZE:
        product = " x ".join(f"{count:,} {name}" for name, count in factors.items())
        message = (
            f"the model is too large: {product} make {size:,}, and the limit is {MAX_SIZE:,}; "
            "take fewer typical days, scenarios or nodes, or a longer step"
        )
        raise InputError(*checked.source.place([Fault(message)]))


def build_inputs(case: Case, year: Year, days: Days) -> xr.Dataset:
    table = Table(case, year, days)
    _add_time(table)
    _add_places(table)
    rules = [case.carriers.get(name, Carrier()) for name in table.carriers]
    table.put("vent", [each.vent for each in rules])
    efficiencies = [table.values(("carriers", name, "distribution_efficiency"), 1) for name in table.carriers]
    table.put_series("distribution_efficiency", efficiencies)
    for add_inputs in registry.hooks("inputs.add_inputs"):
        add_inputs(table)
    return with_outages(xr.Dataset(table.variables, table.coords), case)


def _add_places(table: Table) -> None:
    if table.case.positions and (table.case.links or table.case.pipes):
        frame = Frame(table.case)
        x, y = np.transpose([frame.nodes.get(node, [np.nan] * 2) for node in table.nodes])
        for name, values in zip(
            ("node_x", "node_y", "origin_longitude", "origin_latitude"), (x, y, *frame.origin), strict=True
        ):
            table.put(name, values)


def _add_time(table: Table) -> None:
    case, calendar, days = table.case, table.year.calendar, table.days
    table.coords |= {
        "scenario": [scenario.name for scenario in table.year.scenarios],
        "day": days.names,
        "hour": ("hour", np.arange(calendar.shape[1]) * float(calendar.step_hours), {"units": "h"}),
        "month": ("month", np.arange(1, 13), {"units": "1"}),
    }
    table.put("probability", np.array([scenario.probability for scenario in table.year.scenarios], float))
    table.put("day_weight", days.weights)
    table.put("step_hours", float(calendar.step_hours))
    table.put("in_order", days.in_order)
    in_month = np.full((len(days.names), 12), days.stands_in is None)
    if days.stands_in is not None:
        in_month[days.stands_in, calendar.dates.month - 1] = True
        table.coords["date"] = list(calendar.dates.strftime("%Y-%m-%d"))
        table.put("stands_in", days.stands_in)
    table.put("in_month", in_month)
    if (risk := case.uncertainty.risk) and risk.weight and len(table.year.scenarios) > 1:
        table.put("risk_weight", float(risk.weight))
        table.put("risk_level", float(risk.level))
    table.put("carbon_tax", float(case.carbon_tax))
    table.put("carbon_cap", np.inf if case.carbon_cap is None else float(case.carbon_cap))
