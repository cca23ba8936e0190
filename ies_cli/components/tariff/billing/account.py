"""The lines of every meter's bill, each entered once for the costs and once for the monthly bills."""

from collections.abc import Iterator
from functools import cached_property

from xarray import DataArray

from ies_cli.components.tariff.billing.inputs import dates_in_month
from ies_cli.components.tariff.billing.subperiods import Subperiods
from ies_cli.model.builder import Builder
from ies_cli.model.ledger import Entry


class Account:
    def __init__(self, b: Builder, imports: DataArray, exports: DataArray) -> None:
        self.b, self.imports, self.exports = b, imports, exports
        self.offered = b.inputs.tariff_imports | b.inputs.tariff_exports

    @cached_property
    def subperiods(self) -> Subperiods:
        b = self.b
        return Subperiods(b, dates_in_month(b.inputs.assign_coords(date=b.names.get("date", []))))

    def per_kwh(self, part: str, price: DataArray, flow: DataArray) -> None:
        b = self.b
        b.cost(part, b.hours_a_year * price, flow, "tariff")
        b.ledger.bills.append(Entry(part, b.step_hours * price, flow, b.name_of("tariff"), b.name_of("node")))

    def per_month(
        self, part: str, rate: DataArray, variable: DataArray | None, tariff: DataArray | None = None
    ) -> None:
        """`tariff` gives the position of the tariff, for a line that runs along another dimension."""
        b = self.b
        owner = b.name_of("tariff") if tariff is None else b.name_of("tariff").isel(tariff=tariff)
        b.cost(part, b.inputs.probability * rate, variable, owner, b.name_of("node"))
        b.ledger.bills.append(Entry(part, rate, variable, owner, b.name_of("node")))

    def monthly_terms(self) -> Iterator[tuple[DataArray, DataArray]]:
        """The lines so far that lie outside the steps, with coefficients by month and tariff."""
        names = self.b.name_of("tariff")
        for line in self.b.ledger.bills:
            if line.variable is not None and "day" not in line.variable.dims:
                yield line.coefficient * (line.owner == names), line.variable
