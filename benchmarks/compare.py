"""Time ies, its direct method, PyPSA and flixopt on the same cases, and check that their objectives agree.

Exits with 1 if they disagree or a run fails, and with 2 on bad input.
"""

import argparse
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

import report
from runs import HERE, PEERS, TOOLS, Answer, Run, run_ies, run_peer, versions

ROOT = HERE.parent
EXAMPLES = ("district", "campus-year", "business-park")


def main() -> int:
    options = _options()
    pythons = {peer: getattr(options, f"{peer}_python") for peer in PEERS if peer in options.tools}
    installed = {"ies": versions(sys.executable, "ies-cli")} | {peer: versions(pythons[peer], peer) for peer in pythons}
    pythons = {peer: python for peer, python in pythons.items() if installed[peer]}
    sound = True
    for case in options.cases:
        with TemporaryDirectory(prefix="ies-bench-") as folder:
            inputs = _export(case, options, Path(folder))
            runs = _compare(case, inputs, options, pythons, Path(folder))
        title = [str(case), *options.settings, *_flags(carbon_tax=options.carbon_tax, time_limit=options.time_limit)]
        print(f"### {' '.join(title)}, to a gap of {100 * inputs['gap']:g}%\n\n{report.table(runs)}\n", flush=True)
        sound &= not any(run.failed or report.agrees(tool, runs) is False for tool, run in runs.items())
    print(f"- {report.machine()}")
    print(f"- Whole processes, one after the other; the median time and the highest peak memory of {options.repeat}.")
    for line in filter(None, installed.values()):
        print(f"- {line}")
    return 0 if sound else 1


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("cases", nargs="*", type=Path, metavar="CASE", help="default: the example cases")
    add("--gap", type=float, metavar="G", help="the relative gap for every tool; default: that of ies for the case")
    add("--set", action="append", default=[], dest="settings", metavar="PATH=VALUE", help="as in ies; may be repeated")
    add("--time-limit", type=float, metavar="S", help="seconds for each solve of direct and of the peers")
    add("--repeat", type=int, default=1, metavar="N", help="runs of each tool; default: 1")
    add("--tools", type=lambda text: text.split(","), default=TOOLS, metavar="LIST", help=f"default: {','.join(TOOLS)}")
    add("--carbon-tax", metavar="RANGE", help="one ies sweep against one run of a peer for each point")
    for peer in PEERS:
        own = ROOT / f".venv-{peer}" / "bin" / "python"
        default = str(own) if own.exists() else sys.executable
        add(f"--{peer}-python", default=default, metavar="PATH", help=f"default: that of .venv-{peer}, else this one")
    options = parser.parse_intermixed_args()
    options.cases = options.cases or _default_cases()
    if not set(options.tools) <= set(TOOLS):
        parser.error(f"--tools takes some of {','.join(TOOLS)}")
    if options.repeat < 1 or not (options.time_limit is None or options.time_limit > 0):
        parser.error("--repeat and --time-limit must be above 0")
    if not options.cases:
        parser.error("there are no example cases here; name a case")
    if missing := [str(case) for case in options.cases if not case.is_file()]:
        parser.error(f"no such case: {', '.join(missing)}")
    return options


def _default_cases() -> list[Path]:
    shared = [ROOT.parent / "shared" / "cases" / f"{name}.yaml" for name in EXAMPLES]
    return [case for case in shared if case.exists()] or sorted(ROOT.glob("cases/*/case.yaml"))


def _flags(**values: Any) -> list[str]:
    return [f"--{name.replace('_', '-')}={value}" for name, value in values.items() if value is not None]


def _case_arguments(case: Path, options: argparse.Namespace) -> list[str]:
    settings = [f"--set={setting}" for setting in options.settings]
    return [str(case), *settings, *_flags(gap=options.gap, carbon_tax=options.carbon_tax)]


def _export(case: Path, options: argparse.Namespace, folder: Path) -> dict[str, Any]:
    """Reading and clustering are done for the peers, outside their time."""
    command = [sys.executable, str(HERE / "export_inputs.py"), *_case_arguments(case, options), *_flags(out=folder)]
    process = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if process.returncode:
        sys.exit(2)
    return json.loads(process.stdout)


def _compare(
    case: Path, inputs: dict[str, Any], options: argparse.Namespace, pythons: dict[str, str], folder: Path
) -> dict[str, Run]:
    limit = _flags(time_limit=options.time_limit)

    def once(tool: str) -> Run:
        print(f"{case}: {tool}", file=sys.stderr)
        own = Path(mkdtemp(dir=folder))
        if tool in pythons:
            return run_peer(tool, pythons[tool], inputs["files"], [*_flags(gap=inputs["gap"]), *limit], own)
        if tool in PEERS:
            return Run([Answer("not_installed")])
        method = ["--method=direct", *limit] if tool == "direct" else []
        return run_ies([*_case_arguments(case, options), *method], options.carbon_tax is not None, own)

    # Taking turns spreads a slow spell of the machine over all tools.
    rounds = [{tool: once(tool) for tool in TOOLS if tool in options.tools} for _ in range(options.repeat)]
    return {tool: _typical([each[tool] for each in rounds]) for tool in rounds[0]}


def _typical(runs: list[Run]) -> Run:
    """The answers are those of the worst run, so that no failure hides behind a repeat."""
    worst = min(runs, key=lambda run: (run.timed, run.finished))
    return replace(worst, seconds=median(run.seconds for run in runs), megabytes=max(run.megabytes for run in runs))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
