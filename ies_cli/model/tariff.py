"""Tariffs: imports, exports and demand charges, on one meter for each carrier and node."""

import numpy as np
from xarray import DataArray

from ies_cli.model.builder import Builder
from ies_cli.model.ledger import ABSENT, Entry


def add_tariffs(b: Builder) -> None:
    data, hours = b.inputs, b.hours_a_year
    imports = b.variable("imported", b.steps & data.tariff_imports, "kW", upper=data.tariff_max_import)
    exports = b.variable("exported", b.steps & data.tariff_exports, "kW", upper=data.tariff_max_export)
    b.flow("import", 1, imports, "tariff", data.tariff_carrier)
    b.flow("export", -1, exports, "tariff", data.tariff_carrier)
    b.cost("energy", hours * data.tariff_price, imports, "tariff")
    b.cost("export", -hours * data.tariff_export_price, exports, "tariff")
    owner, node = b.name_of("tariff"), b.name_of("node")
    b.ledger.emissions.append(Entry("import", hours * data.tariff_emissions / 1000, imports, owner, node))
    b.ledger.emissions.append(Entry("export", -hours * data.tariff_export_credit / 1000, exports, owner, node))

    same_meter = data.tariff_carrier == _other(data.tariff_carrier)
    resale_pays = (_other(data.tariff_export_price) >= data.tariff_price) | (
        _other(data.tariff_export_credit) > data.tariff_emissions
    )
    b.never_both(imports.where(same_meter, ABSENT), _other(exports), tempting=resale_pays)
    _add_demand_charges(b, imports)


def _other(array: DataArray) -> DataArray:
    return array.rename(tariff="other_tariff")


def _add_demand_charges(b: Builder, imports: DataArray) -> None:
    """peak >= import in every step of every day that counts towards the month."""
    data = b.inputs
    charged = b.steps & data.tariff_imports & (data.tariff_demand_charge > 0)
    if not charged.any():
        return
    # Months with the same days share one peak.
    periods, months = np.unique(data.in_month.values, axis=1, return_counts=True)
    day, period = (DataArray(index, dims="day") for index in np.nonzero(periods))
    count = DataArray(months, dims="period")
    peak = b.variable("peak", charged.any(["day", "hour"]) & (count > 0), follows=True)
    b.constrain(
        "monthly_peak", charged.isel(day=day), [(1, imports.isel(day=day)), (-1, peak.isel(period=period))], "<="
    )
    b.cost("demand_charges", data.probability * count * data.tariff_demand_charge, peak, "tariff")
