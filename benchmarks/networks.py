"""Time `ies run` on heat networks: two of links on typical days, and one of pipes on a public map.

Exits with 1 if a run ends without a plan. The cases and the map are in ../shared.
"""

import csv
import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import report
from everyday import FOLDER
from runs import HERE, run_ies

MAP = str(HERE / "district-map.yaml")
# The problem that tools for one time step can state: all connect, nothing is lost, and a metre costs a straight line.
PER_METRE, PER_METRE_AND_KW = 410, 0.25


def layout_only() -> list[str]:
    """Twenty bores from 5 to 2,600 kW, which at 0.1 m/s and 30 K carry 9,678 kW times the square of their metres."""
    sizes = {
        f"size {step}": {"inner": (kw / 9678) ** 0.5, "capex_per_metre": PER_METRE + PER_METRE_AND_KW * kw}
        for step in range(20)
        for kw in [5 * 520 ** (step / 19)]
    }
    pipes = {"carrier": "heat", "lifetime": 40, "connect": "all", "max_velocity": 0.1, "pumping": False}
    settings = {
        "pipes.town": pipes | {"diameters": sizes},
        "tariffs": {"plant": {"carrier": "heat", "price": 0, "at": "sites"}},
        "technologies": {},
        "time": {"typical_days": 1},
    }
    return [MAP, *(f"--set={key}={json.dumps(value)}" for key, value in settings.items())]


RUNS = {
    **{
        f"{name}, typical days": [str(FOLDER / f"{name}.yaml"), "--set=time.typical_days=12"]
        for name in ("village-network", "heat-network")
    },
    "district map, `--gap 0.02`": [MAP, "--gap=0.02"],
    "district map": [MAP],
    "district map, layout only": layout_only(),
}


def main() -> int:
    print("| case | cost | gap | s | MB | trench, m | pipes at their peaks |\n| --- " + "| ---: " * 6 + "|")
    for name, arguments in RUNS.items():
        with TemporaryDirectory(prefix="ies-bench-") as folder:
            run = run_ies(arguments, False, Path(folder), bare=False)
            if not (file := Path(folder, "out/pipes.csv")).exists():
                print(f"{name}: {run.answers[0].status} {run.answers[0].note}", file=sys.stderr)
                return 1
            rows = csv.DictReader(file.read_text(encoding="utf-8-sig").splitlines())
            pipes = [(float(row["length_m"]), float(row["peak_kw"])) for row in rows]
        priced = sum(metres * (PER_METRE + PER_METRE_AND_KW * kw) for metres, kw in pipes)
        answer, length = run.answers[0], sum(metres for metres, _ in pipes)
        cells = [name, f"{answer.cost:,.0f}", f"{answer.gap:.2%}", f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"]
        print(f"| {' | '.join(cells)} | {length:,.0f} | {f'{priced:,.0f}' * ('layout' in name)} |", flush=True)
    print(f"\n- {report.machine()}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
