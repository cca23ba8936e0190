"""Print our side of the Shanghai tables in docs/validation.md.  Usage: python benchmarks/shanghai.py [WEATHER.epw]"""

import json
import sys
from pathlib import Path

import ies_cli

CASE = Path(__file__).parents[1] / "cases/shanghai/case.yaml"
SCHEMES = [
    ("none", "none", "basic"),
    ("none", "basic", "none"),
    ("basic", "none", "none"),
    ("standard", "basic", "basic"),
    ("premium", "premium", "premium"),
]
PAPER_SAVINGS = {"file": "envelope-schemes.csv", "columns": {"heat": "heating_gwh", "cooling": "cooling_gwh"}}


def main() -> None:
    settings = {"site.weather": str(Path(sys.argv[1]).resolve())} if sys.argv[1:] else {}
    inputs = ies_cli.read_inputs(CASE, settings)
    demand = (inputs.demand * inputs.day_weight).sum(["day", "hour", "building"])
    saved = (inputs.option_saving * inputs.day_weight).sum(["day", "hour"]) / demand.where(demand > 0)
    print("GWh a year:", (demand.to_series() / 1e6).round(2).to_dict())
    for window, wall, roof in SCHEMES:
        shares = saved.isel(option=(inputs.option_name == f"wall {wall}, roof {roof}, window {window}").values)
        print(window, wall, roof, *(f"{c} {shares.sel(carrier=c).item():.1%}" for c in ("cooling", "heat")))

    taxes = {"carbon_tax": list(range(0, 71, 10))}
    for label, more in (("our savings", {}), ("Table B1's savings", {"envelopes.district.results": PAPER_SAVINGS})):
        sweep = ies_cli.sweep(CASE, taxes, settings | more, compare_supply_only=True).squeeze()
        table = sweep[["total_cost", "gap", "gain_share", "retrofit"]].to_dataframe()
        print(label, table.assign(pv=sweep.capacity.sel(technology="pv")).to_string(), sep="\n")

    for tax in (0, 10, 30, 50, 70):
        result = ies_cli.montecarlo(CASE, settings | {"carbon_tax": tax}, samples=5000)
        figures = json.loads(result.attrs["statistics"])
        spread = {name: round(figures["total_cost"][name], 4) for name in ("mean", "deviation", "cv")}
        print(tax, round(figures["design"]["total_cost"]), spread, f"largest gap {figures['largest_gap']:.2%}")


if __name__ == "__main__":
    main()
