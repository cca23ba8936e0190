"""The page of a district with several owners."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ies_cli.formatting import basis
from ies_cli.report.blocks import Html, caution, columns, figure, headline, note, one_of, section, table
from ies_cli.report.charts import ACCENT, INK, Palette, axis, bars, chart, front_chart, line, marks, nth_colour, ranking
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import cautions
from ies_cli.report.words import number, percent

SCENARIOS = {
    "Baseline": "Users supply themselves",
    "DR": "They respond to their own cost",
    "DR-C": "The same, and curtail electricity",
    "TA": "They respond to the agreed price",
    "TA-C": "The same, and curtail electricity",
}
MOST_USERS = 40


def blocks(result: Result, palette: Palette) -> Iterator[Html]:
    summary = result.record("coordination")
    scheduled = "total_cost" in summary
    if scheduled:
        yield _headline(result, summary)
    yield from cautions(result)
    yield from (caution("Note.", f"{text[0].upper()}{text[1:]}.") for text in summary["notes"])
    if scheduled:
        yield _price(result, summary, palette)
        yield _savings(result)
    yield _budget(result, summary)
    if scheduled:
        yield _trades(result, summary)
    yield _residuals(result, summary, palette)


def _table(result: Result, name: str) -> pd.DataFrame:
    return pd.DataFrame({each.column: each.values for each in result.data.values() if each.dims == (name,)})


def _rows(frame: pd.DataFrame, *names: str) -> list[list[Any]]:
    shown = frame[list(names)]
    return shown.assign(**{name: shown[name].map(percent) for name in names if name.endswith("share")}).values.tolist()


def _headline(result: Result, summary: dict[str, Any]) -> Html:
    last = _table(result, "scenarios").iloc[-1]
    proof = f"proven within {percent(summary['gap'], 2)} of a single owner’s least{basis(result.run['time'])}"
    budget = f"of a budget of {number(summary['carbon_budget'])}"
    return headline(
        figure("Total cost", number(summary["total_cost"]), result.money_a_year, proof),
        figure("Emissions", number(summary["emissions"]), "t CO₂ a year", budget),
        figure("Users save", percent(last.saving_share), "", "against supplying themselves"),
        figure("Suppliers earn", number(last.suppliers_profit), result.money_a_year, "after their investments"),
    )


def _price(result: Result, summary: dict[str, Any], palette: Palette) -> Html:
    fairness, rows, views = _table(result, "fairness"), [], {}
    per_kwh = f"{result.currency} per kWh"
    for carrier, price in summary["prices"].items():
        kind, unit, factor = ("rebate", per_kwh, 1) if "rebate" in price else ("discount", "%", 100)
        reduction = price[kind] * factor
        rows.append([carrier, price["own_supply"], price["own_cost"], price["agreed"], f"{number(reduction)} {unit}"])
        along = fairness[fairness.varied == carrier]
        if len(along) > 1:
            x, across = along[f"reduction.{carrier}"] * factor, axis(f"{kind.capitalize()}, {unit}")
            gains = along.filter(regex=r"^gain\.").rename(columns=lambda name: name.partition(".")[2])
            parties = [*gains.items(), ("users", along.users_gain)]
            traces = [line(str(name), x, gain, nth_colour(n)) for n, (name, gain) in enumerate(parties)]
            agreed = marks({"agreed": reduction}) if summary["agreement"] else {}
            nash = [line("Fairness", x, along.fairness, palette.of_carrier(carrier))]
            views[carrier] = columns(
                chart("Gain of each party", traces, xaxis=across, yaxis=axis(result.money_a_year), **agreed),
                chart("Nash product, against the agreed one", nash, xaxis=across, showlegend=False, **agreed),
            )
    return section(
        "The price" if summary["agreement"] else "No price is agreed",
        "Of the prices that leave everyone better off, the fair one has the highest product of their gains. "
        f"Prices are means, in {per_kwh}.",
        table(["Carrier", "On their own, users buy", "That costs", "They pay", "Reduction"], rows),
        one_of("Price of", views),
        note("The curves vary one price and are estimated from marginal costs. The agreed point is solved in full."),
        table(
            ["Party", "Sales to users", "Trade with areas", "Cost", "Profit", "Without agreement"],
            _rows(_table(result, "profits"), "party", "sales", "trade", "cost", "profit", "fallback"),
        ),
    )


def _savings(result: Result) -> Html:
    whole, by_user, views = _table(result, "scenarios"), _table(result, "savings"), {}
    for name in whole.scenario[:0:-1]:
        own = by_user[by_user.scenario == name].nlargest(MOST_USERS, "bill").sort_values(["area", "user"])
        traces = [
            bars(str(area), each.saving_share * 100, each.user, nth_colour(list(result.data.areas_area).index(area)))
            for area, each in own.groupby("area")
        ]
        views[name] = ranking(
            "Saving by user", own.user.tolist(), traces, "% of the bill", showlegend=True, barmode="overlay"
        )
    whole = whole.assign(words=whole.scenario.map(SCENARIOS))
    return section(
        "What the users save",
        f"Bills and costs are in {result.money_a_year}. A lower bill may also come of taking less.",
        table(
            ["Scenario", "", "Users’ bill", "Saving", "Cost of supply", "t CO₂ a year"],
            _rows(whole, "scenario", "words", "users_bill", "saving_share", "supply_cost", "emissions"),
        ),
        one_of("Scenario", views),
    )


def _budget(result: Result, summary: dict[str, Any]) -> Html:
    free, remark = summary.get("without_budget"), ""
    if free:
        remark = (
            f"With no limit on carbon, the same plant would emit {number(free['emissions'])} t "
            f"and cost {number(free['total_cost'])} {result.money_a_year}."
        )
    names = ("area", "supply_kwh", "abatement_cost", "planned_emissions", "carbon_share", "carbon_cap", "emissions")
    return section(
        "Plans and the carbon budget",
        f"Each area plans alone, and builds the point that {summary['compromise']} picks, or under a cap a cleaner.",
        front_chart(_table(result, "fronts"), "area", "chosen", "Built", result.money_a_year, 360),
        table(
            ["Area", "Supply, kWh", "Cost of abatement", "Planned, t", "Share", "Limit, t", "Emitted, t"],
            _rows(_table(result, "areas").reindex(columns=list(names)), *names),
        ),
        note(remark),
    )


def _trades(result: Result, summary: dict[str, Any]) -> Html:
    areas, shapley = _table(result, "areas"), [Html(), Html()]
    if "shapley_gain" in areas:
        shapley = [
            table(
                ["Area", "Running cost alone", "Shapley gain", "Shapley share", "Gain as traded"],
                _rows(areas, "area", "running_cost_alone", "shapley_gain", "shapley_share", "traded_gain"),
            ),
            note(
                f"Operating together saves {number(summary['cooperation_gain'])} {result.money_a_year}, with carbon at "
                f"the budget’s price of {number(summary['carbon_price'])} a tonne. Shapley’s rule gives each area "
                "what it adds to the others on average. The gain as traded follows the payments above, "
                "and each area’s own limit."
            ),
        ]
    names = ("carrier", "sender", "receiver", "sent_kwh", "received_kwh", "payment", "marginal_price")
    trades = _rows(_table(result, "trades"), *names)
    return section(
        "Trade between areas",
        f"Energy is in kWh a year, and money in {result.money_a_year}.",
        table(["Carrier", "From", "To", "Sent", "Received", "Paid", "Marginal price"], trades),
        *shapley,
    )


def _residuals(result: Result, summary: dict[str, Any], palette: Palette) -> Html:
    history, rows, views = _table(result, "residuals"), [], {}

    def plot(title: str, traces: list, unit: str) -> Html:
        return chart(title, traces, xaxis=axis("Iteration"), yaxis=axis(unit, type="log", exponentformat="power"))

    for run in summary["runs"]:
        rows.append([run["run"], run["iterations"], run["rounds"], run["seconds"], "yes" if run["converged"] else "no"])
        own = history[history.run == run["run"]]
        steps = own.drop_duplicates("iteration")
        whole = [
            line("Residual", steps.iteration, steps.residual, ACCENT),
            line("Tolerance", steps.iteration, steps.residual * 0 + run["tolerance"], INK, "dot", mode="lines"),
        ]
        apart = [
            line(str(q), e.iteration, e.primal.where(e.primal > 1e-6), palette.of_carrier(str(q)))
            for q, e in own.groupby("quantity")
        ]
        views[run["run"]] = columns(
            plot("Residual", whole, "Share of turnover"), plot("Mismatch", apart, "Mean kW, or t")
        )
    return section(
        "How the areas came to agree",
        "They exchange only flows, emissions and prices until these match. Each new round has other on/off states.",
        table(["Run", "Iterations", "Rounds", "Seconds", "Converged"], rows),
        one_of("Run", views),
    )
