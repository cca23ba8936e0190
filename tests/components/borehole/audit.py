import xarray as xr

from ies_cli.inputs.arrays import is_outage
from ies_cli.results.audit import Audit


def check(audit: Audit, p: xr.Dataset) -> None:
    heat, size = p.borehole_heat, audit.size(p.borehole_asset)
    audit.not_negative("borehole_heat")
    audit.at_most("a borehole runs above its capacity", heat, size)
    taken = (heat * p.day_weight * audit.dt).sum(["day", "hour"]) * ~is_outage(p)
    audit.at_most("more is taken from the ground than it recovers", taken, p.borehole_recovery * size)
    audit.add(heat, p.borehole_output, "borehole")
    audit.costs["variable_om"] += audit.yearly(p.borehole_pumping, heat)
