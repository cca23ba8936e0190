"""A case with some of its numbers replaced or multiplied, by their dotted paths."""

from collections.abc import Mapping
from contextlib import suppress

from ies_cli.case.loading import paths
from ies_cli.case.loading.source import Source, check_case
from ies_cli.case.schema import Case
from ies_cli.case.series.forms import operating_data
from ies_cli.case.uncertainty import Distribution
from ies_cli.errors import KeyPath, dotted
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.prepare import Prepared

SECTION = ("uncertainty", "distributions")
# The sections on which an investment and its terms depend.
OF_CAPITAL = {"discount_rate", "business_case", "technologies", "links", "pipes", "buildings", "envelopes"}
OF_OPERATION = ("tariffs", "carbon_tax", "carbon_cap")


class Changes:
    def __init__(self, prepared: Prepared, distributions: Mapping[str, Distribution]) -> None:
        self.distributions, self.case = dict(distributions), prepared.checked.case
        self.source = prepared.checked.source.to_vary()
        self.operating = {path for path, _, _ in operating_data(self.case)}
        self.defaults = self.case.model_dump(exclude_none=True, warnings=False)
        self.targets = {
            pattern: paths.matches(self.source.data, pattern) or paths.matches(self.defaults, pattern)
            for name, each in distributions.items()
            for pattern in (name, *each.also)
        }
        self.of_capital = [name for name in distributions if self._bears_on_capital(name)]
        self.is_direct: bool | None = None

    def _bears_on_capital(self, name: str) -> bool:
        is_new = any(not self.targets[pattern] for pattern in (name, *self.distributions[name].also))
        own = (path for path in self.numbers(name, 1) if path not in self.operating and path[0] not in OF_OPERATION)
        return is_new or any(own)

    def add(self, path: KeyPath) -> str:
        """One more number that takes a value, whether or not the case has it."""
        self.distributions[name := dotted(path)] = Distribution(uniform=[0.0, 1.0])
        self.targets[name], self.is_direct = [path], None
        self.of_capital.append(name)
        return name

    def numbers(self, name: str, value: float) -> dict[tuple, float]:
        """The plain numbers that a draw changes, by their place. Empty for a factor on a series."""
        distribution, changed = self.distributions[name], {}
        for pattern in (name, *distribution.also):
            for target in self.targets[pattern]:
                old = paths.value_at(self.defaults, target)
                if distribution.apply == "value":
                    changed[target] = value
                elif isinstance(old, int | float) and target not in self.operating:
                    changed[target] = old * value
        return changed

    def source_for(self, sample: Mapping[str, float]) -> Source:
        """Values and factors on plain numbers are put in directly, and factors on series as a `scale`."""
        source = self.source
        for index, (name, value) in enumerate(sample.items()):
            distribution, origin = self.distributions[name], (*SECTION, name)
            numbers = self.numbers(name, float(value))
            for pattern in (name, *distribution.also):
                targets = self.targets[pattern]
                if targets and set(targets) <= set(numbers):
                    source = source.with_values({target: numbers[target] for target in targets}, origin)
                elif distribution.apply == "value":
                    source = source.with_settings({pattern: float(value)}, "uncertainty.distributions")
                else:
                    level = ("uncertainty", "tree", f"sample {index}", "drawn")
                    source = source.with_values(
                        {(*level, "probability"): 1, (*level, "scale", pattern): float(value)}, origin
                    )
        return source

    def case_at(self, sample: Mapping[str, float]) -> Case:
        """As far as investments and the terms of the business case go. It reads no series."""
        if not (own := {name: value for name, value in sample.items() if name in self.of_capital}):
            return self.case
        if self.is_direct:
            return self._directly(own)
        checked = check_case(self.source_for(own)).case
        if self.is_direct is None and len(own) == len(self.of_capital):
            # Reading a case takes long, and is needed only where one key stands for others.
            self.is_direct = False
            with suppress(AttributeError, TypeError):
                dumps = [each.model_dump(include=OF_CAPITAL, warnings=False) for each in (checked, self._directly(own))]
                self.is_direct = dumps[0] == dumps[1]
        return checked

    def _directly(self, sample: Mapping[str, float]) -> Case:
        case = self.case
        for name, value in sample.items():
            for path, number in self.numbers(name, value).items():
                case = paths.with_number(case, path, number)
        return case

    def carbon_tax(self, sample: Mapping[str, float]) -> float:
        path: KeyPath = ("carbon_tax",)
        drawn = (self.numbers(name, value).get(path) for name, value in sample.items())
        return next((tax for tax in drawn if tax is not None), self.case.carbon_tax)

    def scale_of(self, name: str, value: float) -> float:
        """The figure in which the model is linear. For a rate that compounds, that is not the rate itself."""
        if name.startswith("business_case.") and "escalation" in name:
            rise = next(iter(self.numbers(name, value).values()), value)
            return Finance(self.case).mean_rise(rise)
        return value
