"""Write a case's inputs dataset for the peers, once for each carbon tax, and print the files and the gap as JSON."""

import argparse
import json
import sys
from pathlib import Path

from ies_cli import IesError
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.cli.options import number_range, settings_of
from ies_cli.inputs.prepare import prepare
from ies_cli.options import Options
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--gap", type=float)
    parser.add_argument("--set", action="append", dest="settings")
    parser.add_argument("--carbon-tax")
    arguments = parser.parse_args()
    prepared = prepare(check_case(read_source(arguments.case).with_settings(settings_of(arguments.settings))))
    inputs = prepared.inputs
    taxes = number_range(arguments.carbon_tax, "--carbon-tax") if arguments.carbon_tax else [inputs.carbon_tax]
    files = []
    for position, tax in enumerate(sorted(map(float, taxes))):
        files.append(str(arguments.out / f"inputs-{position}.nc"))
        inputs.assign(carbon_tax=tax).to_netcdf(files[-1])
    # The default gap depends on the model, so ask the planner for it.
    print(json.dumps({"files": files, "gap": Planner(prepared, Runner(Options(gap=arguments.gap))).gap}))


if __name__ == "__main__":
    try:
        main()
    except IesError as error:
        sys.exit(str(error))
