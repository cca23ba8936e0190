"""The audit of constraints, from the plan's sizes and flows."""

import numpy as np
import pandas as pd
import xarray as xr
from xarray import DataArray

from ies_cli.components.constraint.inputs import ANY, SUMMAND
from ies_cli.components.constraint.results import TOLERANCE
from ies_cli.components.sizing.results import installed, newly_built
from ies_cli.inputs.arrays import TIME
from ies_cli.results.audit import Audit

KINDS = {"output": ["output", "discharge", "received"], "input": ["input", "charge", "sent"]}
SIDE_FLOWS = {"output": ["byproduct"], "input": ["extra_input"]}


def check(audit: Audit, p: xr.Dataset) -> None:
    table, values, scale = _quantities(audit, p), np.zeros(p.sizes["constraint"]), np.ones(p.sizes["constraint"])
    columns = (p[f"summand_{key}"].values.tolist() for key in ("constraint", *SUMMAND))
    for at, kind, name, node, carrier, times in zip(*columns, strict=True):
        chosen = np.isin(table.kind.values, KINDS.get(kind, [kind]) + SIDE_FLOWS.get(kind, []) * (carrier != ANY))
        for key, wanted in (("name", name), ("node", node), ("carrier", carrier)):
            chosen &= wanted == ANY or table[key].to_numpy() == wanted
        amount = times * abs(table.amount.to_numpy()[chosen].sum())
        values[at], scale[at] = values[at] + amount, scale[at] + abs(amount)
    value, size = DataArray(values, dims="constraint"), DataArray(scale, dims="constraint")
    audit.at_most(
        "a constraint's sum does not follow from the plan", abs(value - p.constraint_value) / size, 0, TOLERANCE
    )
    binds = (p.constraint_on_sizes & audit.chooses_design) | (~p.constraint_on_sizes & (not audit.may_fail))
    beyond = np.maximum(value - p.constraint_max, p.constraint_min - value).where(binds, 0)
    audit.at_most("a constraint is broken, as a share of its terms", beyond / size, 0, TOLERANCE)


def _quantities(audit: Audit, p: xr.Dataset) -> pd.DataFrame:
    kwh = (p.flow * audit.hours).sum(TIME)
    rows = list(
        zip(
            *(
                each.values.tolist()
                for each in (p.channel_kind, p.channel_name, p.channel_node, p.channel_carrier, kwh)
            ),
            strict=True,
        )
    )
    rows += [("investment", name, node, ANY, amount) for amount, name, node in audit.investments]
    for kind, amounts in (("capacity", installed(p)), ("built", newly_built(p) > 1e-7)) if "asset" in p.dims else ():
        assets = zip(p.asset_name.values.tolist(), p.asset_node.values.tolist(), amounts.values.tolist(), strict=True)
        rows += [(kind, name, node, ANY, float(amount)) for name, node, amount in assets]
    return pd.DataFrame(rows, columns=["kind", "name", "node", "carrier", "amount"])
