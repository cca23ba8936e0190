"""Flexible load: demand that moves within its day, or is curtailed."""

import xarray as xr

from ies_cli.model.builder import Builder, Term, pick


def add_rules(b: Builder) -> None:
    data = b.inputs
    # What is critical in an outage cannot wait.
    offered = b.steps & b.normal & (data.load_node != "")
    deferred = b.variable("load_deferred", offered, "kW")
    added = b.variable("load_added", offered, "kW")
    curtailed = b.variable("load_curtailed", offered & (data.load_curtail > 0), "kW")
    demand = data.load_demand * xr.ones_like(offered, float)

    def saved(share: xr.DataArray) -> list[Term]:
        """The limits are shares of the demand that the retrofits leave."""
        if not b.has("load_option"):
            return []
        taken = pick(b.variables["option_taken"].labels, "option", data.load_option)
        return [(share * data.load_saving * offered, taken)]

    falls = [(1, deferred), (1, curtailed), *saved(data.load_down)]
    b.constrain("load_down", offered, falls, "<=", data.load_down * demand)
    b.constrain("load_up", offered, [(1, added), *saved(data.load_up)], "<=", data.load_up * demand)
    daily, share = offered.any("hour"), data.load_curtail
    b.constrain("load_made_up", daily, [(1, added), (-1, deferred)], "=")
    b.constrain("load_curtail", daily & (share > 0), [(1, curtailed), *saved(share)], "<=", share * demand.sum("hour"))

    efficiency = data.distribution_efficiency.isel(carrier=b.position("carrier", data.load_carrier))
    for sign, flow in ((1, deferred), (1, curtailed), (-1, added)):
        b.flow("demand", sign / efficiency, flow, data.load_building, data.load_carrier, data.load_node)
    for rate, flow in ((data.load_shift_cost, deferred), (data.load_curtail_cost, curtailed)):
        b.cost("flexibility", b.hours_a_year * rate, flow, data.load_building, data.load_node)
