"""What envelope schemes save on the days of the plan."""

import numpy as np

from ies_cli.aggregation.days import Days
from ies_cli.components.retrofit.choices import retrofit_choices
from ies_cli.inputs.table import Table

_ROUNDING = 1e-6
"""A saving below this share of the peak demand comes of rounding."""


def scheme_savings(table: Table, building: str, carrier: str) -> np.ndarray:
    """kW, scheme by scenario by day by step. Each scheme keeps its saving a year, and leaves no demand below zero."""
    year, days, path = table.year, table.days, ("buildings", building, "demand", carrier)
    shape = year.calendar.shape
    base = np.broadcast_to(year.base[path].values, shape)
    saved = year.savings[building, carrier].kw(shape)
    spoken_for = _most_saved_by_retrofits(table, building, carrier)
    scenarios = range(len(year.scenarios) if path in table.varied else 1)
    pairs = [year.profile(path, index) for index in scenarios]
    on_days = {}
    for profile in {profile for profile, _ in pairs}:
        demand = np.broadcast_to(profile.values, shape)
        in_year = saved if profile is year.base[path] else _shares(saved, base) * demand
        typical = np.broadcast_to(days.values(profile), (len(days.names), shape[1]))
        on_days[profile] = _on_days(in_year, demand, typical, typical * (1 - spoken_for), days)
    return np.stack([on_days[profile] * factor for profile, factor in pairs], axis=1)


def _most_saved_by_retrofits(table: Table, building: str, carrier: str) -> np.ndarray:
    """The share of the demand that the building's retrofit groups could take, and that an envelope so must leave."""
    total = np.zeros((1, 1))
    for choice in retrofit_choices(building, table.case.buildings[building]):
        best = np.zeros((1, 1))
        for option in choice.options:
            shares = table.values(("buildings", building, "retrofit", choice.group, option, "saves", carrier))
            best = np.maximum(best, shares.max(axis=0))
        total = total + best
    return total.clip(max=1)


def _shares(saved: np.ndarray, demand: np.ndarray) -> np.ndarray:
    """Where there is no demand, the share of the whole year."""
    overall = saved.sum(axis=(1, 2), keepdims=True) / (demand.sum() or 1)
    return np.divide(saved, demand, out=np.broadcast_to(overall, saved.shape).copy(), where=demand > 0)


def _on_days(saved: np.ndarray, demand: np.ndarray, typical: np.ndarray, room: np.ndarray, days: Days) -> np.ndarray:
    """Each day takes the shares of its own date, and then the mean saving of the dates that it stands for."""
    start = _shares(saved[:, days.picked], demand[days.picked]) * typical
    mean_saved = _means(saved, days)
    mean_left = np.maximum(_means(demand[None], days) - mean_saved, 0)
    left = np.maximum(room - start, 0)
    # First each day, and then the year for whatever a day had no room for.
    for axes, weights in (((2,), np.ones(1)), ((1, 2), days.weights[:, None])):
        wanted, have, pattern = (
            (weights * each).sum(axes, keepdims=True) for each in (room - mean_saved, left, mean_left)
        )
        left = left * np.minimum(_ratio(np.maximum(wanted, 0), have), 1)
        left = left + mean_left * _ratio(np.maximum(wanted - have, 0), pattern)
    result = room - left
    return np.where(np.abs(result) > _ROUNDING * typical.max(), result, 0)


def _means(values: np.ndarray, days: Days) -> np.ndarray:
    if days.stands_in is None or days.in_order:
        return values[:, days.picked]
    members = days.stands_in == np.arange(len(days.names))[:, None]
    return members / members.sum(axis=1, keepdims=True) @ values


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
