"""The audit of sizes and what they cost."""

import xarray as xr

from ies_cli.components.sizing.inputs import owners
from ies_cli.components.sizing.results import installed, newly_built
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    size = installed(p)
    new = newly_built(p)
    built = new > 1e-7
    audit.at_most("a size is above its max", size, p.asset_max)
    audit.at_most("a size is below its min", p.asset_min, size)
    audit.at_most("a size is below min_if_built", p.asset_min_if_built * built, new)
    unit = p.asset_unit_size.where(p.asset_unit_size > 0)
    audit.at_most("a size is not in whole units", abs(new - unit * (new / unit).round()).fillna(0), 0)
    if "asset_closed_by" in p and audit.chooses_design:
        audit.at_most("plant is built outside its years", new * (p.asset_closed_by != ""), 0)
    if "roof_area" in p:
        covered = (p.asset_roof * size).where(p.asset_node == audit.node, 0).sum("asset")
        audit.at_most("more roof is covered than there is", covered, p.roof_area)
    capital = p.asset_annual_capex * new + p.asset_annual_fixed_capex * built
    if "segment_from" in p:
        line = (p.segment_base + p.segment_slope * new).where((p.segment_from < new) & (new <= p.segment_to))
        capital = capital + line.sum("segment")
    audit.costs["capital"] += float(capital.sum())
    if "asset_annuity" in p:
        audit.invest((capital / p.asset_annuity).fillna(0), owners(p), p.asset_node)
        for name, bought in zip(p.asset_name.values.tolist(), new.values.tolist(), strict=True):
            audit.sizes[name] += bought
    audit.costs["fixed_om"] += float((p.asset_fixed_om * size).sum())
    audit.tonnes += float((p.asset_annual_embodied * new).sum()) / 1000
