"""Run a tool as whole processes, and measure them.

Linux counts a parent's memory into its child's peak, so nothing heavy may be imported here or by the caller.
"""

import csv
import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from time import perf_counter
from typing import Any

HERE = Path(__file__).resolve().parent
PEERS = ("pypsa", "flixopt")
TOOLS = ("ies", "direct", *PEERS)
NO_PLAN_IN_TIME = 4
BYTES_IN_MAXRSS = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Answer:
    status: str
    """optimal, unproven, time_limit, no_plan, not_expressed, not_installed, or some failure."""
    cost: float = inf
    bound: float = -inf
    note: str = ""

    @property
    def gap(self) -> float:
        shortfall = self.cost - self.bound
        return 0 if shortfall <= 1e-7 else shortfall / abs(self.cost) if 0 < abs(self.cost) < inf else inf


@dataclass
class Run:
    answers: list[Answer] = field(default_factory=list)
    """One for each carbon tax."""
    seconds: float = 0
    megabytes: float = 0
    said: list[tuple[float, str]] = field(default_factory=list)
    """Each line of output, with the second in which it came."""

    @property
    def timed(self) -> bool:
        return all(answer.status in ("optimal", "unproven", "time_limit", "no_plan") for answer in self.answers)

    @property
    def finished(self) -> bool:
        return all(answer.status == "optimal" for answer in self.answers)

    @property
    def failed(self) -> bool:
        return not self.timed and self.answers[-1].status not in ("not_expressed", "not_installed")


def run_ies(arguments: Sequence[str], sweep: bool, folder: Path, bare: bool = True, source: Path | None = None) -> Run:
    """`source` is a folder with another version of ies. A `bare` run writes no more than the peers do."""
    run, out = Run(), folder / "out"
    command = [sys.executable, "-m", "ies_cli", "sweep" if sweep else "run", *arguments, "--json", "--out", str(out)]
    command += ["--no-report", "--no-extras"] * bare
    code, last_words = _measure(command, run, source)
    if code == NO_PLAN_IN_TIME:
        run.answers = [Answer("no_plan")]
    elif code:
        run.answers = [Answer("failed", note=last_words)]
    elif sweep:
        with (out / "sweep.csv").open(encoding="utf-8-sig") as file:
            run.answers = [_answer(row) for row in csv.DictReader(file)]
    else:
        run.answers = [_answer(json.loads((out / "summary.json").read_bytes()))]
    return run


def run_on_result(command: str, file: str, result: Path) -> Run:
    """`verify` or `dispatch`, which writes its figures to that file."""
    run = Run()
    code, last_words = _measure([sys.executable, "-m", "ies_cli", command, str(result)], run)
    run.answers = [Answer("failed", note=last_words) if code else _answer(json.loads((result / file).read_bytes()))]
    return run


def run_peer(peer: str, python: str, files: Sequence[str], arguments: Sequence[str], folder: Path) -> Run:
    run, out = Run(), folder / "out"
    for file in files:
        command = [python, str(HERE / f"peer_{peer}.py"), file, *arguments, "--out", str(out)]
        code, last_words = _measure(command, run)
        summary = {"status": "failed", "note": last_words} if code else json.loads((out / "summary.json").read_bytes())
        run.answers.append(_answer(summary))
        if not run.timed:
            break
    return run


def versions(python: str, package: str) -> str | None:
    """Those of a tool and of what it solves with; None where it is not installed."""
    code = "import sys, importlib.metadata as m; print(', '.join(f'{n} {m.version(n)}' for n in sys.argv[1:]))"
    try:
        command = [python, "-c", code, package, "linopy", "highspy", "xarray", "pandas"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _measure(command: Sequence[str], run: Run, folder: Path | None = None) -> tuple[int, str]:
    """Add one process, started in that folder, to a run. Returns its exit code and its last line of output."""
    began = perf_counter()
    pipes: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=folder, text=True, errors="replace", **pipes) as process:
        try:
            said = [(perf_counter() - began, line.strip()) for line in process.stdout or () if line.strip()]
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            process.kill()
            raise
    run.seconds, run.said = run.seconds + perf_counter() - began, said
    run.megabytes = max(run.megabytes, usage.ru_maxrss * BYTES_IN_MAXRSS / 2**20)
    code = os.waitstatus_to_exitcode(status)
    return code, f"exit code {code}: {said[-1][1] if said else ''}"


def _answer(summary: Mapping[str, Any]) -> Answer:
    def number(key: str, missing: float) -> float:
        return missing if summary.get(key) in (None, "") else float(summary[key])

    return Answer(summary["status"], number("total_cost", inf), number("bound", -inf), summary.get("note", ""))
