"""`ies report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ies_cli.cli.terminal import say, warn
from ies_cli.errors import Fault, InputError


def report(
    result: Annotated[Path, Argument(metavar="RESULT", help="A result folder, or the NetCDF file in it to open on.")],
    out: Annotated[Path | None, Option("--out", "-o", metavar="DIR", help="Where to write.  [default: RESULT]")] = None,
) -> None:
    """Write report.html from saved results. The case is not needed."""
    from ies_cli.perform import REPORT
    from ies_cli.report.document import document
    from ies_cli.report.gather import gather
    from ies_cli.report.registry import PAGES
    from ies_cli.results.files.folder import check_writable, locked, open_result, write_folder

    folder, named = (result, {}) if result.is_dir() else (result.parent, {result.name: open_result(result)})
    if result.name not in {page.file for page in PAGES} and "flow" in named.get(result.name, ()):
        # A plan under another name, such as a point of a front.
        named = {"results.nc": named[result.name]}
    results = gather(folder, named, warn)
    if not results or not named.keys() <= {page.file for page in results}:
        names = ", ".join(dict.fromkeys(page.file for page in PAGES))
        raise InputError(Fault(f"has nothing to report; a report is made from {names}", (), str(result)))
    check_writable(out or folder, [REPORT])
    with locked(out or folder):
        write_folder(out or folder, {REPORT: document(results, named)})
    say(f"The report is {(out or folder) / REPORT}")
