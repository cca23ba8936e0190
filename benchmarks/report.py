"""The measurements as Markdown."""

import os
import platform
import re
from collections.abc import Mapping
from math import isfinite
from pathlib import Path

from runs import PEERS, Answer, Run

NAMES = {"ies": "ies", "direct": "ies --method direct", "pypsa": "PyPSA", "flixopt": "flixopt"}
STATUSES = {"optimal": "", "no_plan": "time limit, no plan"}
HEADER = (
    "| tool | cost | proven gap | seconds | MB | speed / faster peer | memory / leaner peer | agrees | note |\n"
    "| --- | ---: | ---: | ---: | ---: | ---: | ---: | --- | --- |"
)
# What the solvers' feasibility tolerances can move a cost by.
TOLERANCE = 1e-6


def agrees(tool: str, runs: Mapping[str, Run]) -> bool | None:
    """No cost may lie below another tool's proven bound. None where there is nothing to compare."""
    pairs = [
        pair
        for other, run in runs.items()
        if other != tool
        for pair in zip(runs[tool].answers, run.answers, strict=False)
        if all(isfinite(answer.cost) for answer in pair)
    ]
    return all(_overlap(*pair) for pair in pairs) if pairs else None


def table(runs: Mapping[str, Run]) -> str:
    peers = [run for tool, run in runs.items() if tool in PEERS and run.timed]
    lines = [HEADER]
    for tool, run in runs.items():
        figures = [*_result(run), f"{run.seconds:.1f}", f"{run.megabytes:.0f}", *_ratios(run, peers)]
        verdict = {True: "yes", False: "**no**", None: ""}[agrees(tool, runs)]
        cells = [NAMES[tool], *(figures if run.timed else [""] * len(figures)), verdict, notes_of(run)]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    hardware = f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GB"
    return f"{hardware}; {platform.system()}, Python {platform.python_version()}"


def _overlap(first: Answer, second: Answer) -> bool:
    cost = min(first.cost, second.cost)
    return max(first.bound, second.bound) <= cost + TOLERANCE * max(abs(cost), 1)


def _result(run: Run) -> list[str]:
    """A sweep shows its first and last cost, and its widest gap."""
    planned = [answer for answer in run.answers if isfinite(answer.cost)]
    if not planned:
        return ["", ""]
    ends = planned if len(planned) == 1 else [planned[0], planned[-1]]
    gap = max(answer.gap for answer in planned)
    return [" to ".join(f"{answer.cost:,.2f}" for answer in ends), f"{gap:.3%}" if isfinite(gap) else "none"]


def _ratios(run: Run, peers: list[Run]) -> list[str]:
    """A run that was cut short would have taken longer, which makes the ratio of speeds a bound."""
    if not (peers and run.timed):
        return ["", ""]
    faster = min(peers, key=lambda peer: (not peer.finished, peer.seconds))
    sign = "" if run.finished == faster.finished else "> " if run.finished else "< "
    speed = f"{sign}{faster.seconds / run.seconds:.2f}" if run.finished or faster.finished else ""
    return [speed, f"{run.megabytes / min(peer.megabytes for peer in peers):.2f}"]


def notes_of(run: Run) -> str:
    notes = (
        ": ".join(filter(None, (STATUSES.get(answer.status, answer.status.replace("_", " ")), answer.note)))
        for answer in run.answers
    )
    return "; ".join(dict.fromkeys(filter(None, notes))).replace("|", "\\|")
