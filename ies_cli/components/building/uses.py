"""What is assumed of a building from its use alone. docs/buildings.md lists these figures."""

from dataclasses import dataclass
from typing import TypeVar

from ies_cli.components.building.description import Description

T = TypeVar("T")
Day = dict[int, float]
"""The share of the peak from each hour on."""
Days = tuple[Day, Day]
"""A weekday and a day of the weekend."""


@dataclass(frozen=True)
class Use:
    storeys: float
    storey_height: float
    window_share: float
    heating: float
    cooling: float
    area_each: float
    power: float
    litres: float
    fresh_air: float
    people: Days
    appliances: Days
    hot_water: Days


def _all_week(day: Day) -> Days:
    return day, day


_NEVER = {0: 0.0}
_AT_HOME = (
    {0: 1, 7: 0.7, 8: 0.4, 9: 0.25, 16: 0.5, 18: 0.85, 22: 1},
    {0: 1, 9: 0.7, 12: 0.55, 18: 0.85, 22: 1},
)
_WASHING = _all_week({0: 0.1, 6: 0.7, 7: 1, 9: 0.6, 11: 0.4, 17: 0.6, 19: 0.9, 22: 0.4})
_IN_OFFICE = ({0: 0, 7: 0.2, 8: 0.6, 9: 0.9, 12: 0.6, 13: 0.9, 17: 0.5, 18: 0.15, 20: 0}, _NEVER)
_IN_SHOP = (
    {0: 0, 9: 0.2, 11: 0.5, 17: 0.7, 20: 0.3, 22: 0},
    {0: 0, 9: 0.3, 11: 0.8, 14: 1, 18: 0.7, 20: 0.4, 22: 0},
)
_IN_WARD = ({0: 0.4, 7: 0.6, 8: 0.9, 17: 0.6, 20: 0.4}, {0: 0.4, 8: 0.6, 18: 0.4})
_IN_CLASS = ({0: 0, 7: 0.2, 8: 0.9, 15: 0.4, 17: 0.1, 18: 0}, _NEVER)
_ON_SHIFT = ({0: 0, 6: 0.9, 14: 0.7, 22: 0}, _NEVER)

# fmt: off
USES = {
    "residential": Use(
        storeys=6, storey_height=3, window_share=0.25, heating=20, cooling=26,
        area_each=35, power=6, litres=40, fresh_air=8, people=_AT_HOME, hot_water=_WASHING,
        appliances=_all_week({0: 0.35, 6: 0.6, 9: 0.45, 17: 0.8, 19: 1, 22: 0.6}),
    ),
    "office": Use(
        storeys=6, storey_height=3.6, window_share=0.4, heating=21, cooling=25,
        area_each=15, power=22, litres=4, fresh_air=10, people=_IN_OFFICE, hot_water=_IN_OFFICE,
        appliances=({0: 0.25, 7: 0.5, 8: 0.9, 9: 1, 17: 0.7, 18: 0.45, 20: 0.25}, {0: 0.25}),
    ),
    "hotel": Use(
        storeys=8, storey_height=3.3, window_share=0.3, heating=21, cooling=25,
        area_each=25, power=18, litres=80, fresh_air=12, hot_water=_WASHING,
        people=_all_week({0: 0.8, 7: 0.6, 9: 0.3, 16: 0.5, 19: 0.7, 22: 0.8}),
        appliances=_all_week({0: 0.4, 6: 0.7, 7: 0.85, 10: 0.6, 17: 0.85, 19: 1, 22: 0.6}),
    ),
    "retail": Use(
        storeys=2, storey_height=4.5, window_share=0.25, heating=19, cooling=25,
        area_each=8, power=28, litres=1, fresh_air=7, people=_IN_SHOP, hot_water=_IN_SHOP,
        appliances=_all_week({0: 0.15, 8: 0.5, 9: 1, 21: 0.6, 22: 0.15}),
    ),
    "hospital": Use(
        storeys=5, storey_height=3.8, window_share=0.3, heating=22, cooling=24,
        area_each=18, power=28, litres=50, fresh_air=25, people=_IN_WARD, hot_water=_IN_WARD,
        appliances=({0: 0.55, 7: 0.8, 8: 1, 17: 0.75, 21: 0.55}, {0: 0.55, 8: 0.7, 18: 0.55}),
    ),
    "school": Use(
        storeys=3, storey_height=3.6, window_share=0.3, heating=20, cooling=26,
        area_each=7, power=15, litres=3, fresh_air=7, people=_IN_CLASS, hot_water=_IN_CLASS,
        appliances=({0: 0.15, 7: 0.6, 8: 1, 15: 0.7, 17: 0.4, 18: 0.15}, {0: 0.15}),
    ),
    "industrial": Use(
        storeys=1, storey_height=7, window_share=0.1, heating=16, cooling=28,
        area_each=50, power=30, litres=10, fresh_air=20, people=_ON_SHIFT, hot_water=_ON_SHIFT,
        appliances=({0: 0.2, 6: 1, 14: 0.85, 22: 0.2}, {0: 0.2}),
    ),
}
# fmt: on
SETBACK = 5
"""K."""


def use_of(building: Description) -> Use:
    """A metered building has no use; it is given the shape of a block of flats."""
    return USES[building.use or "residential"]


def given_or(value: T | None, default: T) -> T:
    return default if value is None else value


def set_points(building: Description) -> tuple[float, float]:
    """°C for heating and for cooling. Windows open at the second, also in a building without cooling."""
    use = use_of(building)
    heating = given_or(building.heating.set_point, use.heating) if building.heating else use.heating
    if building.cooling:
        return heating, given_or(building.cooling.set_point, use.cooling)
    return heating, max(heating, use.cooling)
