"""Business as usual as a case of its own, on the series and the days that the plan was made with."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Any, TypeVar

import numpy as np

from ies_cli.case.business import ANY, BY_NAME, BusinessCase
from ies_cli.case.carriers import COLD, ELECTRICITY, GAS, HEAT, HYDROGEN, WARM, Carrier
from ies_cli.case.catalogue.presets import CURRENT, presets
from ies_cli.case.loading.presets import may_mean
from ies_cli.case.outage import Outage
from ies_cli.case.schema import Case
from ies_cli.case.series.forms import operating_data
from ies_cli.components.converter.schema import Converter
from ies_cli.components.link.network import under_their_networks_terms
from ies_cli.components.link.schema import Link
from ies_cli.components.sizing.schema import Sized, Technology
from ies_cli.components.tariff.schema import Tariff
from ies_cli.errors import KeyPath
from ies_cli.inputs.prepare import Prepared
from ies_cli.profiles.year import Profile, Year

# Above this a converter is a heat pump. A condensing boiler reaches 1.1 on the lower heating value.
BOILER_EFFICIENCY = 1.2
FOLLOWS_THE_LOAD: dict[str, Any] = {"min_load": 0, "ramp": None, "max_starts_per_day": None, "start_cost": 0}
FOLLOWS_THE_LOAD |= {"min_up_hours": 0, "min_down_hours": 0, "max_hours": None}
CURRENT_TWINS = {
    "gas_boiler": ("building_gas_boiler", "district_gas_boiler"),
    "electric_boiler": ("building_electric_heater", "district_electric_boiler"),
}

Part = TypeVar("Part", bound=Sized)
Value = TypeVar("Value")


@dataclass(frozen=True)
class Addition:
    """Plant that business as usual may build."""

    part: Technology | Link
    origin: str | None
    """Its name in the case, or None where it is from the catalogue."""
    notes: dict[str, list[str]] = field(default_factory=dict)
    """By node, what had to be assumed to build it there."""

    @property
    def section(self) -> str:
        return "links" if isinstance(self.part, Link) else "technologies"


@dataclass(frozen=True)
class Choice:
    """The ways to make a carrier. Nodes that have the same ones choose alike."""

    carrier: str
    names: tuple[str, ...]


@dataclass(frozen=True)
class BaselineCase:
    prepared: Prepared
    additions: dict[str, Addition]
    notes: list[str]
    choices: list[Choice]
    """Wherever there is more than one conventional way to serve a demand."""
    chosen: Mapping[Choice, int]
    heat_pumps: Collection[str]

    def made_from(self, prepared: Prepared) -> Prepared:
        """The same choice of plant, for a case that differs in its numbers."""
        return baseline_case(prepared, self.chosen, self.heat_pumps).prepared

    def priced_as(self, case: Case) -> Case:
        """Its case with the terms and the costs of plant of another that is like the one it was made from."""
        own = self.prepared.checked.case
        plant: dict[str, dict[str, Any]] = {"technologies": dict(own.technologies), "links": dict(own.links)}
        for name, addition in self.additions.items():
            if addition.origin:
                plant[addition.section][name] = getattr(case, addition.section)[addition.origin].built_anew()
                if isinstance(addition.part, Technology):
                    plant[addition.section][name] = plant[addition.section][name].model_copy(
                        update={"at": addition.part.at}
                    )
        terms = _terms(case, self.additions, [name for parts in plant.values() for name in parts])
        return own.model_copy(update=plant | {"business_case": terms, "discount_rate": case.discount_rate})


def _terms(case: Case, additions: Mapping[str, Addition], plant: list[str]) -> BusinessCase:
    """Plant under a new name has the terms of its origin."""
    origins = {name: additions[name].origin if name in additions else name for name in plant} | {ANY: ANY}
    members = under_their_networks_terms(case)
    origins = {name: members.get(origin or "", origin) for name, origin in origins.items()}
    given = {key: getattr(case.business_case, key) for key in BY_NAME}
    own = {
        key: {name: each[origin] for name, origin in origins.items() if origin in each} for key, each in given.items()
    }
    return case.business_case.model_copy(update=own)


def baseline_case(
    prepared: Prepared,
    chosen: Mapping[Choice, int],
    pumps: Collection[str] | None = None,
    earlier: Mapping[str, Addition] | None = None,
) -> BaselineCase:
    """Of a choice that is not among those `chosen`, the first way is taken. `earlier` is from periods before this."""
    draft = _Draft(prepared, chosen, heat_pumps(prepared) if pumps is None else pumps)
    case, named = draft.case, draft.case.business_case.as_usual.build
    demanded = sorted(_demanded(prepared))
    notes = [note for carrier, node in demanded if carrier == ELECTRICITY for note in draft.connect(carrier, node)]
    if named is None:
        for carrier, node in demanded:
            draft.supply(carrier, node)
    for name in dict.fromkeys(named or ()):
        for parts in (case.technologies, case.links):
            if name in parts:
                draft.add(parts[name], name, name)
    draft.additions |= earlier or {}
    outages = {name: _paid_for(each, case.used_carriers) for name, each in case.outages.items() if each.probability}
    if case.outages:
        notes.append(
            "no outage has to be ridden through, but lost load is paid for"
            if outages
            else "no outage is ridden through"
        )
    if case.constraints:
        notes.append("it need not keep to the constraints")
    if any(rules.firm for rules in case.carriers.values()):
        notes.append("it has no plant in reserve")

    placed = {n: part.model_copy(update={"at": part.at or case.nodes}) for n, part in _kept(case.technologies).items()}
    plant: dict[str, dict[str, Any]] = {"technologies": placed, "links": _kept(case.links)}
    for name, addition in draft.additions.items():
        plant[addition.section].setdefault(name, addition.part)
    as_they_are: dict[str, Any] = {"retrofit": {}, "fix": {}, "flexible": {}}
    buildings = {name: each.model_copy(update=as_they_are) for name, each in case.buildings.items()}
    left_out: dict[str, Any] = {"envelopes": {}, "networks": {}, "pipes": {}, "constraints": {}, "carbon_cap": None}
    left_out |= {
        "pathway": None,
        "outages": outages,
        "carriers": {n: each.model_copy(update={"firm": None}) for n, each in case.carriers.items()},
    }
    left_out["business_case"] = _terms(case, draft.additions, [name for parts in plant.values() for name in parts])
    usual = case.model_copy(update=plant | left_out | {"buildings": buildings, "tariffs": draft.tariffs})
    prepared = prepared.with_case(usual, _with_series(prepared.year, draft.additions))
    return BaselineCase(prepared, draft.additions, notes, list(draft.choices), chosen, draft.heat_pumps)


def heat_pumps(prepared: Prepared) -> list[str]:
    """Chillers are among them."""
    names, base = prepared.checked.case.of_type(Converter), prepared.year.base
    return [name for name in names if base["technologies", name, "efficiency"].values.mean() > BOILER_EFFICIENCY]


def _paid_for(outage: Outage, carriers: list[str]) -> Outage:
    """What has no value of lost load is let go."""
    shares = {name: outage.share_of(name) * isfinite(outage.value_of(name)) for name in carriers}
    return outage.model_copy(update={"critical_share": shares})


def _demanded(prepared: Prepared) -> set[tuple[str, str]]:
    """Every (carrier, node) with a demand."""
    inputs = prepared.inputs
    if "demand" not in inputs:
        return set()
    demand = inputs.demand.values.reshape(-1, inputs.sizes["building"], inputs.sizes["carrier"])
    carriers, nodes = inputs.carrier.values.tolist(), inputs.building_node.values.tolist()
    return {(carriers[carrier], nodes[building]) for building, carrier in np.argwhere(demand.any(axis=0))}


def _kept(parts: Mapping[str, Part]) -> dict[str, Part]:
    return {name: kept for name, part in parts.items() if (kept := part.in_baseline())}


class _Draft:
    """The tariffs and the new plant, while they are being chosen."""

    def __init__(self, prepared: Prepared, chosen: Mapping[Choice, int], heat_pumps: Collection[str]) -> None:
        self.chosen, self.choices = chosen, dict[Choice, None]()
        self.case, self.heat_pumps = prepared.checked.case, heat_pumps
        allowed = self.case.business_case.as_usual.tariffs or self.case.tariffs
        self.tariffs = {name: self.case.tariffs[name] for name in sorted(allowed)}
        self.additions: dict[str, Addition] = {}

    def sellers(self, carrier: str, node: str | None = None) -> dict[str, Tariff]:
        selling = {name: t for name, t in self.tariffs.items() if t.carrier == carrier and t.price is not None}
        return {name: tariff for name, tariff in selling.items() if not node or node in (tariff.at or [node])}

    def is_heat(self, carrier: str) -> bool:
        degrees = self.case.carriers.get(carrier, Carrier()).temperature
        return carrier in HEAT if degrees is None else degrees > WARM

    def is_cold(self, carrier: str) -> bool:
        degrees = self.case.carriers.get(carrier, Carrier()).temperature
        return carrier in COLD if degrees is None else degrees <= WARM

    def connect(self, carrier: str, node: str) -> Iterator[str]:
        """Bring the carrier's tariffs to a node that has neither one of them nor an existing link, and say so."""
        linked = any(link.carrier == carrier and node in link.between for link in _kept(self.case.links).values())
        if not linked and not self.sellers(carrier, node):
            for name, tariff in self.sellers(carrier).items():
                self.tariffs[name] = tariff.model_copy(update={"at": [*(tariff.at or ()), node]})
                yield f"the tariff {name} is extended to {node}"

    def supply(self, carrier: str, node: str) -> None:
        """Offer the conventional plant for a demand, unless all of it can be bought."""
        sellers = (tariff for each in self.case.serving(carrier) for tariff in self.sellers(each, node).values())
        if any(tariff.max_import is None for tariff in sellers):
            return
        own = self.offered(carrier, node)
        ways: list[tuple[str, Converter, str | None]] = [(name, part, name) for name, part in own.items()]
        if preset := self.preset(carrier, {part.input for part in own.values()}):
            ways.append((*preset, None))
        if not ways:
            return
        choice = Choice(carrier, tuple(name for name, _, _ in ways))
        if len(ways) > 1:
            self.choices[choice] = None
        (name, converter, origin), notes = ways[self.chosen.get(choice, 0)], []
        if origin is None:
            notes.append(f"{name} is from the catalogue, at {self.price_of(name, converter)}")
            name = name if carrier == presets()[name].keys["output"] else f"{name} for {carrier}"
        addition = self.add(converter, name, origin, node)
        addition.notes[node] = [*notes, *self.connect(converter.input, node)]

    def offered(self, carrier: str, node: str) -> dict[str, Converter]:
        """The case's plain ways to make a carrier from one that can be bought: those at the node, if it has any."""
        found = {}
        for name, part in sorted(self.case.technologies.items()):
            if not isinstance(part, Converter) or part.output not in self.case.serving(carrier) or part.byproducts:
                continue
            size = part.capacity
            has_price = part.investment(1) > 0 or size.max is None or size.max > size.existing
            pumps = name in self.heat_pumps
            conventional = (
                not pumps if self.is_heat(carrier) else part.input == ELECTRICITY or not self.is_cold(carrier)
            )
            if has_price and conventional and all(map(self.sellers, [part.input, *part.further_inputs.values()])):
                found[name] = part
        return {name: part for name, part in found.items() if node in (part.at or [node])} or found

    def preset(self, carrier: str, inputs: set[str]) -> tuple[str, Converter] | None:
        """The catalogue's plant, where the case's own, with these inputs, leaves out the usual way."""
        choices = [("electric_chiller", ELECTRICITY)] if self.is_cold(carrier) and not inputs else []
        if self.is_heat(carrier):
            choices = [("gas_boiler", gas) for gas in GAS if inputs.isdisjoint(GAS)]
            choices += [("electric_boiler", ELECTRICITY)] * (inputs <= set(HYDROGEN))
        for name, source in choices:
            if self.sellers(source):
                name = self.like_the_cases(name)
                year = self.case.pathway.years[0] if self.case.pathway else self.case.preset_year
                values = presets()[name].values(year, self.case.exchange_rates.get(presets()[name].currency))
                keys = {path[0]: value for path, value in values.items()}
                return name, Converter.model_validate(keys | {"input": source, "output": carrier})
        return None

    def like_the_cases(self, name: str) -> str:
        """Beside current presets the baseline is current too, and of a district's size where all of them are."""
        used = {part.preset for part in self.case.technologies.values() if part.preset}
        current = [each for each in used if presets()[each].origin == CURRENT]
        if not current or name not in CURRENT_TWINS:
            return name
        return CURRENT_TWINS[name][all(each.startswith("district_") for each in current)]

    def price_of(self, name: str, converter: Converter) -> str:
        money, ours = presets()[name].currency, self.case.currency
        if rate := self.case.exchange_rates.get(money):
            return f"{converter.capex:g} {ours or ''}/kW, converted from {money} at {rate:g}".replace(" /", "/")
        hint = "" if ours is None or may_mean(ours, money) else f", not converted; give exchange_rates.{money}"
        return f"{converter.capex:g} {money}/kW{hint}"

    def add(self, part: Technology | Link, name: str, origin: str | None, node: str | None = None) -> Addition:
        """New plant stands beside the existing, at one more node or wherever the case offers it, with no size limit."""
        taken = {*self.case.technologies, *self.case.links} - (set() if part.capacity.existing else {origin})
        while name in taken:
            name = f"new {name}"
        earlier = self.additions.get(name)
        changes = dict(FOLLOWS_THE_LOAD if isinstance(part, Converter) else {})
        notes = earlier.notes if earlier else {}
        if isinstance(part, Technology):
            changes["at"] = [*notes, node] if node else part.at or self.case.nodes
        self.additions[name] = Addition(part.built_anew().model_copy(update=changes), origin, notes)
        return self.additions[name]


def _with_series(year: Year, additions: Mapping[str, Addition]) -> Year:
    """Plant under a new name shares the series of its origin, in every scenario. A preset's are constants."""
    constants = {
        path: Profile(np.full((1, 1), value, float), mark)
        for name, addition in additions.items()
        if addition.origin is None
        for path, value, mark in operating_data(addition.part, (addition.section, name))
    }
    renamed = [((each.section, each.origin), (each.section, name)) for name, each in additions.items() if each.origin]

    def shared(by_path: dict[KeyPath, Value]) -> dict[KeyPath, Value]:
        copies = {(*new, *path[2:]): each for old, new in renamed for path, each in by_path.items() if path[:2] == old}
        return by_path | copies

    scenarios = [replace(each, origins=shared(each.origins), factors=shared(each.factors)) for each in year.scenarios]
    replacements = list(map(shared, year.replacements))
    return replace(year, base=shared(year.base) | constants, replacements=replacements, scenarios=scenarios)
