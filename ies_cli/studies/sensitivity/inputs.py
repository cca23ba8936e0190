"""The inputs that are moved: the main ones of a case, or those that the user names."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from math import ceil, floor, isfinite

from ies_cli.case.loading import paths
from ies_cli.case.loading.fields import keys_along
from ies_cli.case.loading.source import check_case
from ies_cli.case.schema import Case
from ies_cli.case.uncertainty import Distribution
from ies_cli.errors import Fault, InputError, KeyPath, did_you_mean, dotted
from ies_cli.formatting import FACTOR, RATE
from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.results.economics.cash_flow import BILL
from ies_cli.studies.business.baseline_case import heat_pumps
from ies_cli.studies.business.kept import Sides, operation_of
from ies_cli.studies.montecarlo.changes import Changes

# A rate moves by this many points for each point that the others move by.
RATE_STEP = 0.1
CHARGES = ("price", "demand_charge", "*.*.rate", "*.*.tiers.*.rate", "standing_charge.*", "minimum_charge.*")


@dataclass(frozen=True)
class Moved:
    case: Case
    prepared: Prepared | None = None
    """None where operation stays as it is."""
    dearer: Mapping[str, float] = field(default_factory=dict)
    """Factors on what is invested under a name."""


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    unit: str
    value: float
    """In the case."""
    ends: tuple[float, float]
    limits: tuple[float, float]
    """Between which the NPV may break even."""
    at: Callable[[float], Moved]
    is_whole: bool = False


def inputs_to_move(days: Prepared, sides: Sides, by: float, named: Mapping[str, Sequence[float]]) -> list[Input]:
    main = {each.name: each for each in _Main(days, sides, by).all()}
    chosen = []
    for name, ends in named.items():
        each = main.get(name) or _by_path(days, name, by, ends, main)
        if ends and not (each.limits[0] <= ends[0] <= each.value <= ends[1] <= each.limits[1]):
            raise _refused(
                f"{name} is {each.value:g} ({each.unit}) in the case; give a value below that and one above, "
                f"from {each.limits[0]:g} to {each.limits[1]:g}"
            )
        chosen.append(replace(each, ends=(ends[0], ends[1])) if ends else each)
    return chosen or list(main.values())


def _refused(message: str) -> InputError:
    return InputError(Fault(message, (), "--input"))


def _on_terms(days: Prepared, case: Case) -> Moved:
    """Other terms leave the operation as it is, unless they weigh the years of ageing plant differently."""
    before, after = Finance(days.checked.case), Finance(case)
    is_same = all(before.mean_output(name) == after.mean_output(name) for name in case.technologies)
    return Moved(case, None if is_same else days.with_case(case))


def _by_path(days: Prepared, path: str, by: float, ends: Sequence[float], main: Iterable[str]) -> Input:
    """One plain number goes by its value. A series, or several numbers, go by a factor."""
    changes = Changes(days, {path: Distribution(uniform=[0.0, 1.0], apply="factor")})
    if not (found := paths.matches(changes.defaults, path)):
        hint = did_you_mean(path, main)
        raise _refused(
            f"there is no input {path}; {hint}" if hint.endswith("?") else paths.why_no_match(changes.defaults, path)
        )
    first, numbers = paths.value_at(changes.defaults, found[0]), changes.numbers(path, 1)
    is_number = len(found) == 1 and type(first) in (int, float)
    if not all(each in numbers or any(own[: len(each)] == each for own in changes.operating) for each in found):
        raise _refused(f"{path} is no number and no series; name one below it")
    value, is_whole = float(first) if is_number else 1.0, is_number and int in keys_along(found[0])[0][-1].marks
    if not (value or ends):
        raise _refused(f"{path} is 0, which no share moves; give {path}=LOW,HIGH")

    def at(number: float) -> Moved:
        if is_number:
            checked = check_case(changes.source.with_settings({path: round(number) if is_whole else number}, "--input"))
        else:
            checked = check_case(changes.source_for({path: number}))
        if path.partition(".")[0] in ("business_case", "discount_rate") and not checked.faults:
            return _on_terms(days, checked.case)
        return Moved(checked.case, prepare(checked, days.reader, days.choice))

    low, high = (ends[0], ends[1]) if ends else sorted([value * (1 - by), value * (1 + by)])
    if not isfinite(high - low):
        raise _refused(f"the ends of {path} must be numbers")
    low, high = (floor(low), ceil(high)) if is_whole and not ends else (low, high)
    for end in (low, high):
        try:
            at(end)
        except InputError as error:
            fault = error.faults[0]
            elsewhere = f"{dotted(fault.path)} " * (dotted(fault.path) != path)
            raise _refused(f"{path} at {end:g}: {elsewhere}{fault.message}") from None
    limits = (min(int(is_whole), low), max(10 * abs(value), high))
    return Input(path, path, "as in the case" if is_number else FACTOR, value, (low, high), limits, at, is_whole)


class _Main:
    def __init__(self, days: Prepared, sides: Sides, by: float) -> None:
        self.days, self.sides, self.by, self.case = days, sides, by, days.checked.case
        self.data = self.case.model_dump(exclude_none=True, warnings=False)

    def all(self) -> Iterator[Input]:
        yield from self._prices()
        yield from self._plant()
        for carrier in self.case.used_carriers:
            demands = self.days.year.demands_for(carrier)
            yield from self._scaled(f"buildings.*.demand.{carrier}", f"Demand for {carrier}", demands, limits=(0.01, 3))
        yield from self._terms()

    def _prices(self) -> Iterator[Input]:
        paid = [operation_of(plan, self.case) for plan in self.sides.designs]
        for name in sorted(name for name in self.case.tariffs if any(each.get(BILL + name) for each in paid)):
            own = ("tariffs", name)
            yield from self._scaled(f"tariffs.{name}.price", f"Prices of {name}", self._found(own, *CHARGES), "$/kWh")
            export = self._found(own, "export_price")
            yield from self._scaled(f"tariffs.{name}.export_price", f"Export price of {name}", export, "$/kWh")
            rise = self.case.business_case.escalation.get(name, 0)
            yield self._rate(("business_case", "escalation", name), f"Escalation of {name}", rise, (-0.5, 0.5))
        yield from self._scaled("carbon_tax", "Carbon tax", self._found((), "carbon_tax"), "$/t", (0, 100))
        upkeep = self._found((), "*.*.fixed_om", "*.*.variable_om", "*.*.power.fixed_om", "pipes.*.maintenance")
        yield from self._scaled("upkeep", "Upkeep", upkeep, limits=(0, 100))

    def _plant(self) -> Iterator[Input]:
        bought: dict[str, tuple[float, float]] = {}
        for side in self.sides.kept[::-1]:
            sums: dict[str, tuple[float, float]] = {}
            for each in side.capital(self.case).investments:
                amount, size = sums.get(name := side.origin_of(each.outlay), (0, 0))
                sums[name] = amount + each.amount, size + each.capacity
            bought |= {name: each for name, each in sums.items() if each[0]}
        for name, (amount, size) in sorted(bought.items()):
            yield self._investment(name, amount, size)
            lives = [
                path
                for section in ("technologies", "links", "pipes")
                for path in self._found((section, name), "lifetime")
            ]
            for path in lives[:1]:
                yield from self._scaled(
                    ".".join(map(str, path)), f"Lifetime of {name}", [path], "years", (0.02, 5), False
                )
        for name in sorted(self.case.technologies):
            sizes = [
                each.capacity.sel(technology=name).sum()
                for each in self.sides.designs
                if name in each.get("technology", ())
            ]
            for key, label in (("availability", "Yield"), ("efficiency", "COP")) if any(sizes) else ():
                path = ("technologies", name, key)
                if path in self.days.year.base and (key == "availability" or name in heat_pumps(self.days)):
                    unit = "kWh/kWh" * (key == "efficiency")
                    yield from self._scaled(f"technologies.{name}.{key}", f"{label} of {name}", [path], unit, (0.05, 5))

    def _investment(self, name: str, amount: float, size: float) -> Input:
        part = self.case.technologies.get(name)
        value, unit = (amount / size, f"$/{part.size_unit}") if part and size else (amount, "$")
        ends, unit = (value * (1 - self.by), value * (1 + self.by)), in_currency(self.days.inputs, unit)

        def at(number: float) -> Moved:
            return Moved(self.case, dearer={name: number / value})

        return Input(f"investment.{name}", f"Investment in {name}", unit, value, ends, (0, 100 * value), at)

    def _terms(self) -> Iterator[Input]:
        terms = self.case.business_case
        yield self._rate(("discount_rate",), "Discount rate", self.case.discount_rate, (0, 0.99))
        for key, label, keys, unit in (
            ("grants", "Grant", ("share", "per_unit", "amount", "max"), ""),
            ("tax_credits", "Tax credit", ("share", "max"), ""),
            ("incentives", "Incentive", ("per_kwh",), "$/kWh"),
        ):
            for name, each in sorted(getattr(terms, key).items()):
                found, most = self._found(("business_case", key, name), *keys), 1 / max(getattr(each, "share", 0), 0.1)
                yield from self._scaled(
                    f"business_case.{key}.{name}", f"{label} for {name}", found, unit, (0, most), False
                )

    def _found(self, start: KeyPath, *patterns: str) -> list[KeyPath]:
        """The numbers and series below a part of the case that are not 0."""
        part = paths.value_at(self.data, start)
        found = [(*start, *path) for pattern in patterns for path in paths.matches(part, pattern)]
        return [path for path in found if paths.value_at(self.data, path)]

    def _scaled(
        self,
        name: str,
        label: str,
        found: Sequence[KeyPath],
        unit: str = "",
        limits: tuple[float, float] = (0, 10),
        is_operated: bool = True,
    ) -> Iterable[Input]:
        """All by one factor, with limits on that. Where the first is a plain number, it is what the user reads."""
        if not found:
            return []
        first, year = paths.value_at(self.data, found[0]), self.days.year
        is_plain = unit and type(first) in (int, float) and first > 0 and (len(found) == 1 or found[0][-1] == "price")
        value = float(first) if is_plain else 1.0

        def at(number: float) -> Moved:
            factor, series = number / value, [path for path in found if path in year.base]
            numbers = ((path, factor * paths.value_at(self.data, path)) for path in found if path not in series)
            case = reduce(lambda case, pair: paths.with_number(case, *pair), numbers, self.case)
            if not is_operated:
                return _on_terms(self.days, case)
            return Moved(case, self.days.with_case(case, year.scaled(series, factor)))

        ends = value * max(1 - self.by, limits[0]), value * min(1 + self.by, limits[1])
        unit = in_currency(self.days.inputs, unit) if is_plain else FACTOR
        return [Input(name, label, unit, value, ends, (value * limits[0], value * limits[1]), at)]

    def _rate(self, path: KeyPath, label: str, value: float, limits: tuple[float, float]) -> Input:
        limits = min(limits[0], value), max(limits[1], value)
        ends = max(value - RATE_STEP * self.by, limits[0]), min(value + RATE_STEP * self.by, limits[1])

        def at(number: float) -> Moved:
            return _on_terms(self.days, paths.with_number(self.case, path, number))

        return Input(".".join(map(str, path)), label, RATE, value, ends, limits, at)
