"""What energy costs: on the bill, from each technology, and at the margin."""

import xarray as xr

from ies_cli.report.blocks import Html, columns, note, section, swatch, table
from ies_cli.report.charts import Palette, axis, bars, chart, faint, names_axis
from ies_cli.report.result import Result
from ies_cli.report.words import cost_part, energy_unit, number
from ies_cli.results.economics.levelised import technology_table

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
AFTER_TAX = " They hold the price rises, support and tax of the business case."


def bills(result: Result, palette: Palette) -> Html:
    plan = result.data
    if "bill" not in plan:
        return Html()
    bill = xr.dot(plan.bill.sum("node"), plan.probability, dim="scenario").transpose("tariff", "bill_part", "month")
    traces, rows = [], []
    for tariff, by_part in zip(plan.tariff.values.tolist(), bill.values, strict=True):
        billed = [(part, money) for part, money in zip(plan.bill_part.values, by_part, strict=True) if money.any()]
        for position, (part, money) in enumerate(billed):
            colour = faint(palette.of(tariff), round(1 - 0.75 * position / len(billed), 2))
            traces.append(bars(f"{tariff}: {cost_part(part).lower()}", MONTHS, money, colour))
            rows.append([swatch(tariff, colour), cost_part(part), money.sum()])
    axes = {"xaxis": names_axis(MONTHS), "yaxis": axis(f"{result.currency} a month")}
    return section(
        "Energy bills",
        "For all meters, as a mean over the scenarios, and without the carbon tax.",
        columns(
            chart("", traces, 290, showlegend=True, **axes) if "date" in plan.dims else Html(),
            table(["Tariff", "Part", result.money_a_year], rows, ["Total", "", float(bill.sum())]),
        ),
    )


def levelised_costs(result: Result, palette: Palette) -> Html:
    plan = result.data
    if "asset_levelised_cost" not in plan:
        return Html()
    used = technology_table(plan)
    unit, kwh = energy_unit(used.output_kwh_a_year.max())
    money = ["own_cost", "input_cost", "byproduct_credit", "levelised_cost"]
    used[money] = used[money].mul(used.output_kwh_a_year, axis=0)
    used["rated"] = used.output_kwh_a_year / used.full_load_hours
    totals = used.query("output_kwh_a_year > 0").groupby("technology")[[*money, "output_kwh_a_year", "rated"]]
    rows = []
    for name, total in totals.agg(lambda column: column.sum(skipna=False)).iterrows():
        output = total.output_kwh_a_year
        per_kwh = [round(each / output, 4) or None if each == each else "no price" for each in total[money]]
        rows.append([palette.swatch(name), output / kwh, output / total.rated, *per_kwh])
    headers = ["Technology", f"Output, {unit} a year", "Full-load hours", "Plant and upkeep", "Input"]
    valued_at = "marginal prices" if "marginal_price" in plan else "the tariffs"
    return section(
        "What each technology gives",
        f"Costs are in {result.currency} per kWh of output, with inputs and by-products valued at {valued_at}."
        + AFTER_TAX * ("income_tax" in plan),
        table([*headers, "Less by-products", "Levelised cost"], rows),
    )


def marginal_prices(result: Result, palette: Palette) -> Html:
    if not (prices := result.record("prices")):
        return Html()
    if not prices["available"]:
        return note(f"There are no marginal prices: {prices['reason']}.")
    rows = [
        [swatch(carrier, palette.of_carrier(carrier)), node, price["mean"], price["min"], price["max"]]
        for node, carriers in prices["carriers"].items()
        for carrier, price in carriers.items()
    ]
    per_tonne = prices["carbon_cap"]
    lower_cap = f"A carbon cap one tonne lower would cost {number(per_tonne)} {result.money_a_year}."
    return section(
        "What one more kWh would cost",
        f"Marginal prices in {result.currency}/kWh. Those at a peak include the plant that would have to be added."
        + AFTER_TAX * ("income_tax" in result.data),
        table(["Carrier", "Place", "Mean, by use", "Least", "Most"], sorted(rows), rest="summary.json"),
        note(lower_cap if per_tonne else ""),
    )
