"""A sweep's plans against those without retrofits."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.report.blocks import Html, columns
from ies_cli.report.charts import Axis, axis, bars, chart, from_zero, line
from ies_cli.report.palette import ACCENT, FAMILIES, GREY, Palette
from ies_cli.results.points import variable_name
from ies_cli.studies.sweep.shares import RENEWABLE

PLANS = {"both_sides": "with retrofits", "supply_only": "supply alone"}


def comparison(points: xr.Dataset, along: str, xaxis: Axis, money: str) -> Html:
    if "gain" not in points:
        return Html()
    x = points[along].values
    gain = line("gain", x, points.gain.values, ACCENT, error_y={"array": points.gain_error.values, "color": GREY})
    emissions = [
        line(PLANS["both_sides"], x, points.emissions.values, ACCENT),
        line(PLANS["supply_only"], x, points.supply_only_emissions.values, GREY, "dash"),
    ]
    return columns(
        chart("Saved by retrofits, with the solver’s margin", [gain], xaxis=xaxis, yaxis=from_zero(money)),
        chart("Emissions with and without retrofits", emissions, xaxis=xaxis, yaxis=from_zero("t CO₂ a year")),
    )


def annual_shares(shares: pd.DataFrame, at: Mapping[str, Any], along: str) -> pd.DataFrame:
    """By plan and point, each source's share of the year's energy. `at` fixes the sweep's other axes."""
    shares = shares.rename(columns=lambda name: name if name.startswith("share.") else variable_name(name))
    for name, value in at.items():
        shares = shares[shares[name] == value if isinstance(value, str) else np.isclose(shares[name], value)]
    kwh = shares.filter(regex=r"^share\.").mul(shares.days_a_year * shares.kwh_a_day, axis=0)
    annual = kwh.groupby([shares.plan, shares[along]]).sum().rename(columns=lambda name: name.removeprefix("share."))
    return annual.div(annual.sum(axis=1), axis=0)


def sources(annual: pd.DataFrame, xaxis: Axis, palette: Palette) -> Html:
    charts = []
    for plan in annual.index.unique("plan"):
        traces = [
            bars(name, share.index, 100 * share, FAMILIES[RENEWABLE][0] if name == RENEWABLE else palette.of(name))
            for name, share in annual.loc[plan].items()
        ]
        yaxis = axis("% of energy bought or harvested")
        charts.append(chart(f"Sources, {PLANS[plan]}", traces, 280, showlegend=True, xaxis=xaxis, yaxis=yaxis))
    return columns(*charts)
