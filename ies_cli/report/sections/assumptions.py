"""What a result rests on, and what a reader must know before relying on it."""

from collections.abc import Collection, Iterator, Mapping
from math import isfinite
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.case.catalogue.presets import presets
from ies_cli.components import registry
from ies_cli.formatting import as_yaml, basis, calibrated, count, some_of, standing
from ies_cli.inputs.arrays import TIME, hours_a_year
from ies_cli.report.blocks import Html, caution, note, section, table
from ies_cli.report.charts import Palette
from ies_cli.report.result import Result
from ies_cli.report.sections.plant import size_unit
from ies_cli.report.words import NOTHING, energy_unit, number, percent, span
from ies_cli.results.points import variable_name

KINDS_OF_DAY = {"typical_days": "typical day", "given_days": "given day", "whole_year": "consecutive day"}
MOST_LISTED = 12
VARIES = "varies from plan to plan"
SYNTHETIC = "the weather is synthetic"


def assumptions(result: Result, palette: Palette, more: Html, varied: Collection[str]) -> Html:
    """`varied` are the dotted paths that differ from plan to plan."""
    return section(
        "Assumptions",
        "What these figures rest on. The result files hold the whole case."
        + " Demands, tariffs and plant are those of the first period." * bool(result.periods),
        table(["Subject", "Assumed"], _terms(result, varied)),
        *(_inputs(next(iter(result.periods.values()), result), palette) if "flow" in result.data else ()),
        *_changes(result, varied),
        more,
        table(["Warnings about the inputs"], ([warning] for warning in other_warnings(result))),
    )


def _terms(result: Result, varied: Collection[str]) -> Iterator[tuple[str, str]]:
    case, time, data = result.case, result.run["time"], result.data
    pathway = case.get("pathway", {})
    yield "Discount rate", VARIES if "discount_rate" in varied else f"{percent(case['discount_rate'])} a year"
    for key, unit in (("carbon_tax", f"{result.currency} per tonne of CO₂"), ("carbon_cap", "t of CO₂ a year")):
        if {"fronts", "front_statistics"} & set(data.attrs):
            # A front has caps of its own, and no tax.
            break
        values = data[key].values if key in data else np.array(case.get(key, np.inf))
        if key in pathway.get("set", {}) and not result.periods:
            yield key.replace("_", " ").capitalize(), f"by year, in {unit}; see the changes below"
        elif np.isfinite(values).all():
            yield key.replace("_", " ").capitalize(), f"{span(values)} {unit}"
    for subject, text in _pathway(pathway, result.currency) if pathway else ():
        yield subject, VARIES if f"pathway.{subject.lower().replace(' ', '_')}" in varied else text
    of_year = f" of {time['year']}" if "year" in time else ""
    days = count(time["count"], "sampled day") if "count" in time else count(time["days"], KINDS_OF_DAY[time["kind"]])
    yield "Time", f"{days}{of_year}, in steps of {time['step_hours']:g} h"
    if weather := case["site"].get("weather"):
        yield "Weather", weather if isinstance(weather, str) else "synthetic, from monthly means"
    if time["scenarios"] > 1:
        data = next(iter(result.periods.values()), result).data
        yield "Scenarios", _scenarios(data) if "probability" in data else f"{time['scenarios']:,}"
    for assumed in registry.hooks("report.assumptions"):
        yield from assumed(case, result.currency)
    for name, figures in list(result.run.get("calibration", {}).items())[:MOST_LISTED]:
        yield f"Bills: {name}", calibrated(figures)
    if rates := case.get("exchange_rates"):
        yield "Exchange rates", ", ".join(f"1 {code} = {rate:g} {result.currency}" for code, rate in rates.items())
    yield from _presets(result.record("case_as_written") or {})
    for name, outage in case.get("outages", {}).items():
        lost = some_of(outage["tariffs"]) if "tariffs" in outage else "bought electricity"
        text = f"{outage['hours']:g} h without {lost}, serving {_shares(outage['critical_share'])}"
        yield f"Outage: {name}", text + _lost_load(outage, result.currency)
    for name, pipes in case.get("pipes", {}).items():
        yield f"Pipes: {name}", _pipes(pipes)
    if files := result.record("input_hashes"):
        yield "Input files", some_of(list(files), 12)
    solve, versions = result.run["solve"], result.record("versions")
    if function := solve.get("extended_by"):
        rules = list(data.indexes.get("added_rule", ()))
        yield "Added from Python", f"the rules and costs of {function}" + f": {some_of(rules, 12)}" * bool(rules)
    asked = (
        f", to within {percent(solve['gap_asked'], 2)} of the least cost{basis(time)}" if "gap_asked" in solve else ""
    )
    yield "Solved by", f"ies {versions['ies']} with {solve['solver']}{asked}"


def _presets(case: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """`case` is as it was written, since the checked one no longer names them."""
    by_source: dict[str, list[str]] = {}
    for name, part in sorted(case.get("technologies", {}).items()):
        if (preset := presets().get(part.get("preset", ""))) and (price := preset.figures.get("capex")):
            money = f", in {preset.currency} of {price.year}" * bool(price.year)
            by_source.setdefault(price.source + money, []).append(f"{name} ({part['preset']})")
    for source, names in by_source.items():
        yield "Presets", f"{some_of(names, MOST_LISTED)}, but for the case's own figures: {source}"
    if "preset_year" in case and "pathway" not in case:
        yield "Presets", f"current ones have the figures for {case['preset_year']}"


def _pathway(keys: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    yield (
        "Periods",
        f"from {', '.join(map(str, keys['years']))} until {keys['end']}, each on the values of its first year",
    )
    if "carbon_budget" in keys:
        yield "Carbon budget", f"{number(keys['carbon_budget'])} t of CO₂ in all"
    if (budget := keys.get("investment_budget")) is not None:
        sums = {f" in {year}": each for year, each in budget.items()} if isinstance(budget, dict) else {"": budget}
        yield (
            "Investment budget",
            ", ".join(f"{number(each)}{when}" for when, each in sums.items()) + f" {currency} a period",
        )


def _changes(result: Result, varied: Collection[str]) -> Iterator[Html]:
    def shown(key: str, path: str, year: str, value: Any) -> str:
        is_varied = variable_name(f"pathway.{key}.{path}.{year}") in varied
        return f"{year}: {VARIES if is_varied else '× ' * (key == 'scale') + as_yaml(value)[:80]}"

    pathway = result.case.get("pathway", {})
    rows = [
        [path, "; ".join(shown(key, path, year, value) for year, value in by_year.items())]
        for key in ("set", "scale")
        for path, by_year in pathway.get(key, {}).items()
    ]
    yield table(["Changes by year", "Numbers run straight between the years"], rows)


def _pipes(keys: Mapping[str, Any]) -> str:
    losses = np.array([each.get("heat_loss", keys["heat_loss"]) for each in keys["diameters"].values()])
    prices = np.array([each["capex_per_metre"] for each in keys["diameters"].values()])
    return (
        f"{keys['supply_temperature']:g} °C out and {keys['return_temperature']:g} °C back, at most "
        f"{keys['pressure_drop']:g} Pa/m; sized for the top peak and {percent(keys['diversity'], 0)} of the others; "
        f"a metre of trench costs {span(prices)} and loses {span(losses)} W; {keys['lifetime']:g} years"
    )


def _scenarios(plan: xr.Dataset) -> str:
    likely = plan.probability.to_series().loc[lambda probability: probability > 0]
    named = [f"{name} ({percent(probability)})" for name, probability in likely.items()]
    return "; ".join(named) if len(named) <= MOST_LISTED else f"{len(named):,}, each with its probability"


def _shares(critical: float | Mapping[str, float]) -> str:
    if isinstance(critical, Mapping):
        return ", ".join(f"{percent(share, 0)} of {name}" for name, share in critical.items()) + " and all other demand"
    return f"{percent(critical, 0)} of demand"


def _lost_load(outage: Mapping[str, Any], currency: str) -> str:
    if (value := outage.get("value_of_lost_load")) is None:
        return ""
    by_carrier = {f" of {name}": each for name, each in value.items()} if isinstance(value, Mapping) else {"": value}
    prices = ", ".join(f"{number(each)} {currency} a kWh{name}" for name, each in by_carrier.items())
    return f", or else losing {prices}; expected {outage['probability']:g} times a year"


def _inputs(result: Result, palette: Palette) -> Iterator[Html]:
    plan, money = result.data, result.currency
    if "demand" in plan:
        yield _demands(plan)
    prices = [f"Buys at, {money}/kWh", f"Sells at, {money}/kWh", f"Peak charge, {money}/kW a month"]
    yield table(["Tariff", "Carrier", *prices, "CO₂, kg/kWh"], _tariffs(plan, palette))
    headers = ["Technology", "Does", "Efficiency", "Investment", "Lifetime, years"]
    yield table(headers, (_technology(result, name, palette) for name in sorted(result.case["technologies"])))


def _demands(plan: xr.Dataset) -> Html:
    hours = hours_a_year(plan) * xr.ones_like(plan.hour)
    energy = xr.dot(plan.demand, hours, dim=list(TIME)).transpose("building", "carrier").to_pandas()
    energy = energy.loc[:, energy.any()]
    unit, kwh = energy_unit(energy.to_numpy().max(initial=0))
    rows = ([name, *(each / kwh or None for each in row)] for name, row in energy.iterrows())
    return table(["Demand before retrofit", *(f"{carrier}, {unit} a year" for carrier in energy)], rows)


def _tariffs(plan: xr.Dataset, palette: Palette) -> Iterator[list[str]]:
    keys = ("carrier", "price", "imports", "export_price", "exports", "demand_charge", "emissions")
    for name in plan.indexes.get("tariff", ()):
        of = {key: plan[f"tariff_{key}"].sel(tariff=name).values for key in keys}
        yield [
            palette.swatch(name),
            str(of["carrier"]),
            span(of["price"]) if of["imports"].any() else NOTHING,
            span(of["export_price"]) if of["exports"].any() else NOTHING,
            span(of["demand_charge"]) if of["demand_charge"].any() else NOTHING,
            span(of["emissions"]),
        ]


def _technology(result: Result, name: str, palette: Palette) -> list[Any]:
    plan, part = result.data, result.case["technologies"][name]
    does, efficiency = f"yields {part['output']}" if "output" in part else part["type"], NOTHING
    if describe := registry.of_type(part["type"], "report.describe"):
        does, efficiency = describe(plan, name, part)
    prices = [f"{number(part['capex'])} {result.currency}/{size_unit(plan, name)}"] * bool(part["capex"])
    prices += [f"{number(part['fixed_capex'])} {result.currency} once"] if part.get("fixed_capex") else []
    prices += ["by size, on a curve"] * bool(part.get("capex_curve"))
    return [palette.swatch(name), does, efficiency, " + ".join(prices) or NOTHING, part.get("lifetime")]


def cautions(result: Result) -> Iterator[Html]:
    data, time = result.data, result.run["time"]
    if result.run["solve"].get("status", data.attrs.get("status", "optimal")) != "optimal":
        gap = float(data.gap)
        room = f"may cost up to {percent(gap)} less" if isfinite(gap) else "may exist, and by how much is not known"
        yield caution("Not proven.", f"The search stopped early. A better plan{basis(time)} {room}.")
    elif result.run["solve"].get("interrupted"):
        yield caution("Interrupted.", "The run was stopped by hand, and this is what it had found by then.")
    if time["kind"] == "typical_days":
        is_true, text = standing(time)
        is_doubtful = not is_true and ("on_the_year" in time or "is_first_design" in time)
        yield caution("Not true to the year.", text) if is_doubtful else note(text)
    if any(SYNTHETIC in warning for warning in result.run["warnings"]):
        yield caution(
            "The weather is synthetic.",
            "It is drawn from monthly means, so its extremes are not the site’s. Do not rely on peak sizes.",
        )


def other_warnings(result: Result) -> list[str]:
    return [warning for warning in result.run["warnings"] if SYNTHETIC not in warning]


def reliability(rates: Mapping[str, Mapping[str, Any]]) -> Html:
    rows = []
    for name, each in rates.items():
        interval = " to ".join(map(percent, each.get("interval", ()))) or NOTHING
        allowed = percent(each["allowed"]) if each["allowed"] < 1 else "any"
        rows.append([name, percent(each["violation_rate"]), interval, allowed])
    kept = table(["", "Days that fall short", "95% confidence", "Allowed"], rows)
    return section("Reliability", "The share of days on which a promise is not kept.", kept)
