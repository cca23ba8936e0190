"""ADMM against the central optimum on random districts.  Usage: python benchmarks/admm.py FIRST_SEED COUNT"""

import json
import sys
import tempfile
from pathlib import Path

import yaml

import ies_cli


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from random_districts import random_district

    first, count = map(int, sys.argv[1:])
    for on_off in (False, True):
        for seed in range(first, first + count):
            with tempfile.TemporaryDirectory() as folder:
                case = Path(folder, "case.yaml")
                case.write_text(yaml.safe_dump(random_district(seed, areas := 2 + seed % 5, on_off)))
                found = json.loads(ies_cli.coordinate(case, points=3, shapley=False).attrs["coordination"])
            iterations, gap = found["runs"][0]["iterations"], found.get("gap", float("nan"))
            print(f"{on_off=} {seed=} {areas=} {found['status']} {iterations=} {gap=:.3%}", flush=True)


if __name__ == "__main__":
    main()
