"""Print our side of the Shanghai tables in docs/validation.md.  Usage: python benchmarks/shanghai.py [WEATHER.epw]"""

import json
import sys
from pathlib import Path

import pandas as pd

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
# What Table B1 suggests of the buildings as built. Each comes on top of those before.
STEPS = {
    "as the case has them": {},
    "the table's own U-values": {"buildings.*.wall.u_value": 1.85, "buildings.*.roof.u_value": 2.35},
    "heated to 18 °C, and only in use": {"buildings.*.heating.set_point": 18, "buildings.*.heating.setback": 5},
    "with hot water": {"buildings.*.hot_water": {}},
}


def print_savings(settings: dict) -> None:
    """GWh a year: the demand as built, what some schemes save, and how far all 64 are from the paper's."""
    paper = pd.read_csv(CASE.parent / PAPER_SAVINGS["file"]).set_index(["window", "wall", "roof"])
    names = [f"wall {wall}, roof {roof}, window {window}" for window, wall, roof in paper.index]
    for label, more in STEPS.items():
        inputs = ies_cli.read_inputs(CASE, settings := settings | more)
        demand = (inputs.demand * inputs.day_weight).sum(["day", "hour", "building"]).squeeze() / 1e6
        saved = (inputs.option_saving * inputs.day_weight).sum(["day", "hour"]).squeeze() / 1e6
        for carrier, column in PAPER_SAVINGS["columns"].items():
            ours = pd.Series(saved.sel(carrier=carrier).values, inputs.option_name.values)
            ours = ours.reindex(names, fill_value=0).set_axis(paper.index)
            off = ((ours - paper[column].iloc[0] + paper[column]) ** 2).mean() ** 0.5
            figures = [float(demand.sel(carrier=carrier)), *ours[SCHEMES], off]
            print(f"{label}, {carrier}:", " | ".join(f"{each:.2f}" for each in figures))


def main() -> None:
    settings = {"site.weather": str(Path(sys.argv[1]).resolve())} if sys.argv[1:] else {}
    print_savings(settings)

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
