"""Whether the results in one folder were made from the same inputs."""

from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any

from ies_cli.formatting import some_of
from ies_cli.names import is_case_file
from ies_cli.report.blocks import Html, caution
from ies_cli.report.registry import Page
from ies_cli.report.result import Result


def other_inputs(page: Page, results: Mapping[Page, Result]) -> Iterator[Html]:
    """A caution that names the pages whose inputs are not this one's, and what differs."""
    mine, titles, differing = results[page], [], []
    for other, theirs in results.items():
        ignored = ["solver", *page.varies(mine), *other.varies(theirs)]
        if paths := _changed_keys(mine, theirs, ignored) + _changed_files(mine, theirs):
            titles.append(f"“{other.title}”")
            differing += paths
    if titles:
        yield caution(
            "Different inputs.",
            f"This page was not made from the same inputs as {', '.join(titles)}, so their figures do not compare. "
            f"They differ in {some_of(list(dict.fromkeys(differing)))}.",
        )


def _changed_keys(one: Result, other: Result, ignored: list[str]) -> list[str]:
    def between(record: str) -> list[str]:
        paths = _differences(one.record(record), other.record(record))
        return [path for path in paths if not any(fnmatchcase(f"{path}.", f"{each}.*") for each in ignored)]

    # A later release may fill in more defaults, and a default that is written out changes nothing.
    return between("case_as_written") and between("case")


def _differences(one: Any, other: Any, path: str = "") -> Iterator[str]:
    if isinstance(one, dict | None) and isinstance(other, dict | None):
        one, other = one or {}, other or {}
        for key in one | other:
            yield from _differences(one.get(key), other.get(key), f"{path}.{key}" if path else key)
    elif isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        for position, (mine, theirs) in enumerate(zip(one, other, strict=True)):
            yield from _differences(mine, theirs, f"{path}.{position}")
    elif one != other:
        yield path


def _changed_files(one: Result, other: Result) -> list[str]:
    """Case files are compared by what they say, so that a new comment changes nothing."""
    mine, theirs = one.record("input_hashes"), other.record("input_hashes")
    shared = (name for name in mine if name in theirs and not is_case_file(name))
    return [name for name in shared if mine[name] != theirs[name]]
