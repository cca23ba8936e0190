"""Time `ies run` on the everyday cases, against the first release and the peers on the whole year.

Exits with 1 if a run fails, a design does not hold, or a cost or bound lies outside what is known, and with 2 on bad
input.
"""

import argparse
import json
import subprocess
import sys
from dataclasses import dataclass, field
from math import inf, isfinite
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import report
from runs import HERE, PEERS, Run, run_ies, run_on_result, run_peer, versions

ROOT = HERE.parent
FOLDER = ROOT.parent / "shared" / "cases" / "everyday"
RELEASE = "4f3d2bb"
STEPS = ("verify", "dispatch", "sweep", "pathway", "release", *PEERS)
TAXES = "0:210:30"
# Plant gets cheaper, energy dearer and demand lower, so that each period wants a design of its own.
PATHWAY = {"years": [2025, 2030, 2035, 2040, 2045], "end": 2050}
CHANGES = {"technologies.*.capex": 0.7, "tariffs.*.price": 1.2, "buildings.*.demand": 0.9}
LINEAR_GAP = 1.1e-4
OWN = ["case", "cost", "bound", "gap", "first design, s", "first plan, s", "run, s", "MB", "verify, s", "dispatch, s"]
OWN += ["8 taxes / run", "5 periods / run", "note"]
OTHERS = ["case", f"{RELEASE}, s", "its gap", "/ ies", "PyPSA, s", "flixopt, s", "faster peer / ies", "note"]


@dataclass
class Measured:
    name: str
    own: Run
    others: dict[str, Run] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)


def main() -> int:
    options = _options()
    known = json.loads(file.read_bytes()) if (file := options.folder / "expected.json").exists() else {}
    with TemporaryDirectory(prefix="ies-bench-") as scratch:
        release = _unpacked_release(Path(scratch)) if "release" in options.steps else None
        found = []
        for case in options.cases:
            # No target is set for the studies of a network, and they take long.
            is_brief = known.get(case.name, {}).get("kind") == "network" and not options.names
            steps = [step for step in options.steps if step == "verify" or not is_brief]
            found.append(_measured(case, options, steps, release, Path(mkdtemp(dir=scratch))))
            found[-1].faults += _faults(found[-1], known.get(case.name, {}))
            print(_own_row(found[-1]), _others_row(found[-1]), sep="\n", file=sys.stderr, flush=True)
    for header, row in ((OWN, _own_row), (OTHERS, _others_row)):
        print(_row(header), _row(["---", *["---:"] * (len(header) - 2), "---"]), *map(row, found), "", sep="\n")
    print(f"- {report.machine()}\n- {versions(sys.executable, 'ies-cli')}")
    print(f"- Whole processes, one after the other. The others are stopped after {options.time_limit:g} s of solving.")
    return int(any(each.faults for each in found))


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="cases of the folder; default: all")
    add("--folder", type=Path, default=FOLDER, help="with the cases, and perhaps expected.json")
    add("--steps", type=lambda text: text.split(","), default=STEPS, metavar="LIST", help=f"of {','.join(STEPS)}")
    add("--time-limit", type=float, default=120, metavar="S", help="for the release and the peers; default: 120")
    options = parser.parse_args()
    options.folder = options.folder.resolve()
    options.cases = [options.folder / f"{name}.yaml" for name in options.names] or sorted(options.folder.glob("*.yaml"))
    if not options.cases or not all(case.is_file() for case in options.cases):
        parser.error(f"there are no such cases in {options.folder}; give --folder, or use `make bench CASES=...`")
    if not set(options.steps) <= {*STEPS, ""}:
        parser.error(f"--steps takes some of {','.join(STEPS)}")
    return options


def _unpacked_release(scratch: Path) -> Path | None:
    archive = subprocess.run(["git", "archive", RELEASE, "ies_cli"], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        print(f"commit {RELEASE} is not in this clone, and is left out", file=sys.stderr)
        return None
    subprocess.run(["tar", "x"], cwd=scratch, input=archive.stdout, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", "ies_cli"], cwd=scratch, check=True)
    return scratch


def _measured(
    case: Path, options: argparse.Namespace, steps: list[str], release: Path | None, folder: Path
) -> Measured:
    def fresh() -> Path:
        return Path(mkdtemp(dir=folder))

    found, limit = (
        Measured(case.stem, run_ies([str(case)], False, folder, bare=False)),
        f"--time-limit={options.time_limit}",
    )
    if not found.own.timed:
        return found
    for command, file in (("verify", "verify.json"), ("dispatch", "operation.json")):
        if command in steps:
            found.others[command] = run_on_result(command, file, folder / "out")
    # Eight proofs that stall take long, so they are run only for a case that is named.
    if "sweep" in steps and (options.names or found.own.answers[0].status != "unproven"):
        found.others["sweep"] = run_ies([str(case), f"--carbon-tax={TAXES}"], True, fresh(), bare=False)
    # Of the on/off cases, each of which takes many minutes, one stands for all.
    if "pathway" in steps and (options.names or found.own.answers[0].gap < LINEAR_GAP or case.stem == "chp-units"):
        scale = {path: {2025: 1, 2045: factor} for path, factor in CHANGES.items()}
        setting = f"--set=pathway={json.dumps(PATHWAY | {'scale': scale})}"
        found.others["pathway"] = run_ies([str(case), setting], False, fresh(), bare=False)
    if release and "release" in steps:
        arguments = [str(case), "--set=time.typical_days=all", limit]
        found.others["release"] = run_ies(arguments, False, fresh(), bare=False, source=release)
    pythons = {
        peer: str(own if (own := ROOT / f".venv-{peer}/bin/python").exists() else sys.executable) for peer in PEERS
    }
    if peers := [peer for peer in PEERS if peer in steps and versions(pythons[peer], peer)]:
        export = [
            sys.executable,
            str(HERE / "export_inputs.py"),
            str(case),
            "--set=time.typical_days=all",
            f"--out={folder}",
        ]
        inputs = json.loads(subprocess.run(export, stdout=subprocess.PIPE, check=True).stdout)
        for peer in peers:
            found.others[peer] = run_peer(
                peer, pythons[peer], inputs["files"], [f"--gap={inputs['gap']}", limit], fresh()
            )
    return found


def _faults(found: Measured, known: dict[str, float]) -> list[str]:
    """No cost may lie below a known bound, and no bound above a known cost."""
    own = found.own.answers[0]
    rivals = [run.answers[0] for name, run in found.others.items() if name in ("release", *PEERS)]
    best = min([known.get("best", inf), *(each.cost for each in rivals)])
    bound = max([known.get("bound", -inf), *(each.bound for each in rivals)])
    slack = report.TOLERANCE * abs(own.cost) if isfinite(own.cost) else 0
    faults = [f"**run: {own.status}** {own.note}"] * (not isfinite(own.cost))
    faults += ["**cost below a known bound**"] * (own.cost < bound - slack)
    faults += ["**bound above a known cost**"] * (own.bound > best + slack)
    checks = (name for name in ("verify", "sweep", "pathway") if name in found.others and not found.others[name].timed)
    return faults + [f"**{name}: {found.others[name].answers[0].status}**" for name in checks]


def _own_row(found: Measured) -> str:
    run, answer, others = found.own, found.own.answers[0], found.others

    def when(words: str) -> float:
        return next((second for second, line in run.said if line.startswith(words)), run.seconds)

    figures = [f"{answer.cost:,.0f}", f"{answer.bound:,.0f}", f"{answer.gap:.2%}"]
    figures += [f"{seconds:.1f}" for seconds in (when("First design"), when("First plan"), run.seconds)]
    figures += [f"{run.megabytes:.0f}", _seconds(others.get("verify")), _seconds(others.get("dispatch"))]
    figures += [f"{others[name].seconds / run.seconds:.1f}" if name in others else "" for name in ("sweep", "pathway")]
    notes = ["unproven"] * (answer.status == "unproven")
    if pathway := others.get("pathway"):
        notes.append(
            f"5 periods: {pathway.answers[0].gap:.2%} in {pathway.seconds:.0f} s and {pathway.megabytes:.0f} MB"
        )
    if "dispatch" in others and not others["dispatch"].timed:
        notes.append(f"dispatch: {others['dispatch'].answers[0].status}")
    return _row([found.name, *figures, "; ".join(notes + found.faults)])


def _others_row(found: Measured) -> str:
    release, cells = found.others.get("release"), ["", "", ""]
    if release and release.timed:
        gap = f"{release.answers[0].gap:.2%}" if isfinite(release.answers[0].cost) else "no plan"
        cells = [_seconds(release), gap, _ratio(release, found.own)]
    peers = {peer: run for peer, run in found.others.items() if peer in PEERS}
    timed = [run for run in peers.values() if run.timed]
    faster = min(timed, key=lambda run: (not run.finished, run.seconds), default=None)
    cells += [_seconds(peers[peer]) if peer in peers and peers[peer].timed else "" for peer in PEERS]
    notes = dict.fromkeys(report.notes_of(run) for run in peers.values() if not run.finished)
    return _row([found.name, *cells, _ratio(faster, found.own) if faster else "", "; ".join(notes)])


def _seconds(run: Run | None) -> str:
    return f"{run.seconds:.1f}" if run else ""


def _ratio(other: Run, own: Run) -> str:
    """A run that was cut short would have taken longer."""
    return f"{'' if other.finished else '> '}{other.seconds / own.seconds:.1f}"


def _row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
