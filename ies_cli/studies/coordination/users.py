"""The users: what energy would cost them on their own, and how much they take at a price.

Arrays run over scenario, day and step, and then over buildings where they have a fourth axis.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from ies_cli.case.carriers import COLD, ELECTRICITY, GAS, HEAT
from ies_cli.case.coordination import SECTION, Sale
from ies_cli.components.retrofit.inputs import own_savings
from ies_cli.errors import Fault, InputError
from ies_cli.inputs.arrays import TIME, hours_a_year, time_sizes
from ies_cli.inputs.prepare import Prepared
from ies_cli.inputs.table import Table

MAX_DISCOUNT = 0.5
BOILER, CHILLER = 0.9, 3.0
HALVINGS = 60
HOUR = TIME.index("hour")


@dataclass(frozen=True)
class Utility:
    """Eq. 1 of Bai et al.: the most of Σ (β E − α E² / 2 − price E), within bounds and with a least sum a day."""

    alpha: np.ndarray
    beta: np.ndarray
    low: np.ndarray
    high: np.ndarray

    def best(self, price: np.ndarray, least_sum: np.ndarray) -> np.ndarray:
        """E = (β − price + μ) / α within its bounds, with the least μ ≥ 0 that gives the day its sum."""
        worth = self.beta - price[..., None]

        def taken(bonus: np.ndarray) -> np.ndarray:
            return ((worth + bonus) / self.alpha).clip(self.low, self.high)

        too_little = np.zeros_like(least_sum)
        short = taken(too_little).sum(axis=HOUR, keepdims=True) < least_sum
        enough = (self.alpha * self.high - worth).max(axis=HOUR, keepdims=True).clip(min=0) * short
        for _ in range(HALVINGS if short.any() else 0):
            middle = (too_little + enough) / 2
            short = taken(middle).sum(axis=HOUR, keepdims=True) < least_sum
            too_little, enough = np.where(short, middle, too_little), np.where(short, enough, middle)
        return taken(enough)


@dataclass(frozen=True)
class Market:
    """One carrier, as the users see it."""

    source: str
    own_cost: np.ndarray
    own_emissions: np.ndarray
    per_reduction: np.ndarray
    """How far the price falls for each unit of discount or rebate."""
    most_reduction: float
    is_rebate: bool
    demand: np.ndarray
    curtail: np.ndarray
    utility: Utility

    def price(self, reduction: float) -> np.ndarray:
        return self.own_cost - reduction * self.per_reduction

    def taken(self, reduction: float, may_curtail: bool = True) -> np.ndarray:
        least = (1 - self.curtail * may_curtail) * self.demand.sum(axis=HOUR, keepdims=True)
        return self.utility.best(self.price(reduction), least)


class Users:
    def __init__(self, prepared: Prepared) -> None:
        self.prepared, inputs = prepared, prepared.inputs
        self.table = Table(prepared.checked.case, prepared.year, prepared.days)
        self.shape = [*time_sizes(inputs).values()]
        self.hours = np.broadcast_to(hours_a_year(inputs).values[..., None], self.shape)
        self.names: list[str] = inputs.building.values.tolist()
        self.carriers = [str(c) for c in inputs.carrier.values if inputs.demand.sel(carrier=c).any()]
        if not self.carriers:
            raise InputError("no building has any demand, so there is nothing to agree on")
        self.notes: list[str] = []
        self.supply = {carrier: self._own_supply(carrier) for carrier in self.carriers}

    def markets(self, design: xr.Dataset) -> dict[str, Market]:
        """With the demand that the design's retrofits leave."""
        taken = set(np.flatnonzero(design.option_taken.values > 0.5)) if "option_taken" in design else set()
        markets = {}
        for carrier, (source, cost, emissions) in self.supply.items():
            demands = []
            for name in self.names:
                savings = own_savings(self.table, name, carrier) if taken else {}
                saved = sum(kw for option, kw in savings.items() if option in taken)
                demands.append((self._series("buildings", name, "demand", carrier) - saved).clip(min=0))
            demand, sale = np.stack(demands, axis=-1), self._sale(carrier)
            usual = self.yearly(cost[..., None] * demand).sum() / (self.yearly(demand).sum() or 1)
            keys = [self._response(*pair, carrier, usual) for pair in zip(self.names, demands, strict=True)]
            *utility, curtail = (np.stack(each, axis=-1) for each in zip(*keys, strict=True))
            is_rebate = sale.max_rebate is not None
            most = next(each for each in (sale.max_rebate, sale.max_discount, MAX_DISCOUNT) if each is not None)
            falls = self._series(SECTION, "prices", carrier, "applies", default=1) * (1 if is_rebate else np.abs(cost))
            markets[carrier] = Market(
                source, cost, emissions, falls, most, is_rebate, demand, curtail, Utility(*utility)
            )
        return markets

    def yearly(self, values: np.ndarray) -> np.ndarray:
        """The expected sum over a year, for each entry of the last axis."""
        return np.tensordot(self.hours, values, len(TIME))

    def _series(self, *path: str, default: float = 0) -> np.ndarray:
        return np.broadcast_to(self.table.values(path, default), self.shape)

    def _sale(self, carrier: str) -> Sale:
        return self.table.case.coordination.prices.get(carrier, Sale())

    def _own_supply(self, carrier: str) -> tuple[str, np.ndarray, np.ndarray]:
        """In words, and its cost and emissions for a kWh."""
        tariffs, sale, path = self.table.case.tariffs, self._sale(carrier), (SECTION, "prices", carrier)
        sources = [carrier, *GAS * (carrier in HEAT), *[ELECTRICITY] * (carrier in HEAT + COLD)]
        on_offer = ([n for n, t in sorted(tariffs.items()) if t.carrier == c and t.price is not None] for c in sources)
        names: list[str] = [sale.tariff] if sale.tariff else next(filter(None, on_offer), [])
        if len(names) != 1:
            which = f"one of {', '.join(names)}" if names else "a tariff, and an efficiency"
            message = f"is needed, to say what {carrier} would cost the users on their own; give {which}"
            raise InputError(*self.prepared.checked.source.place([Fault(message, (*path, "tariff"))]))
        fuel = tariffs[names[0]].carrier
        usual = BOILER if carrier in HEAT and fuel in GAS else CHILLER if carrier in COLD and fuel == ELECTRICITY else 1
        efficiency, inputs = self._series(*path, "efficiency", default=usual), self.prepared.inputs
        price, emissions = (
            inputs[name].sel(tariff=names[0]).variable.set_dims(dict(zip(TIME, self.shape, strict=True))).values
            for name in ("tariff_price", "tariff_emissions")
        )
        source = names[0] + (f", at an efficiency of {efficiency.mean():.3g}" if (efficiency != 1).any() else "")
        cost = (price + float(inputs.carbon_tax) * emissions / 1000) / efficiency + self._series(*path, "upkeep")
        if not cost.any():
            fault = Fault(
                f"is needed, since {names[0]} has no price that the agreed one could lie below", (*path, "upkeep")
            )
            raise InputError(*self.prepared.checked.source.place([fault]))
        if (tariff := tariffs[names[0]]).charges or tariff.demand_charge:
            self.notes.append(
                f"the users' own cost of {carrier} leaves out the demand charges and tiers of {names[0]}; "
                f"coordination.prices.{carrier}.upkeep can stand for them"
            )
        return source, cost, emissions / efficiency

    def _response(self, name: str, demand: np.ndarray, carrier: str, usual_price: float) -> tuple[np.ndarray, ...]:
        """α, β, the bounds, and the share that may be curtailed."""
        building, path = self.table.case.buildings[name], ("buildings", name, "response", carrier)
        keys, ones = building.response.get(carrier), np.ones(self.shape)
        if keys is None or keys.elasticity == 0:
            return ones, ones, demand, demand, np.array(1.0)
        down = self._series(*path, "down")
        up = down * (carrier == ELECTRICITY) if keys.up is None else self._series(*path, "up")
        curtail = float(carrier != ELECTRICITY) if keys.curtail is None else keys.curtail
        if keys.elasticity is None:
            alpha, beta = self._series(*path, "alpha") / building.count, self._series(*path, "beta")
        else:
            price = self._series(*path, "reference_price", default=usual_price)
            if price.min() <= 0:
                fault = Fault("is needed, since their own supply costs the users nothing", (*path, "reference_price"))
                raise InputError(*self.prepared.checked.source.place([fault]))
            # The given demand is the best one at the reference price, and has the elasticity there.
            alpha = price / abs(keys.elasticity) / np.where(demand > 0, demand, 1)
            beta = price + alpha * demand
        return alpha, beta, demand * (1 - down), demand * (1 + up), np.array(curtail, float)


def aggregated(inputs: xr.Dataset) -> xr.DataArray:
    """All that suppliers learn of the demand: its total at each node."""
    return xr.dot(inputs.demand, (inputs.building_node == inputs.node) * 1.0, dim="building")


def with_totals(inputs: xr.Dataset, totals: xr.DataArray) -> xr.Dataset:
    """The inputs with one building at each node in place of their own."""
    if "building" not in inputs.dims:
        return inputs
    if "option" in inputs.dims and "option_node" not in inputs:
        nodes = inputs.building_node.sel(building=inputs.option_building.values).values
        inputs = inputs.assign(option_node=("option", nodes, {"units": "1"}))
    nodes = np.unique(inputs.building_node)
    demand = totals.sel(node=nodes, carrier=inputs.carrier).rename(node="building").assign_attrs(units="kW")
    return inputs.drop_dims("building").assign(demand=demand, building_node=("building", nodes, {"units": "1"}))
