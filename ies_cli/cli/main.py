"""The `ies` command. Commands import what they need when they run, so that help comes at once."""

import gc
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Annotated

import typer

from ies_cli.cli.terminal import say
from ies_cli.errors import IesError, reason_for
from ies_cli.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
# In the order of the help.
COMMANDS = (
    *("init", "validate", "inspect", "catalogue", "demand", "scenarios", "run", "sweep", "pareto", "montecarlo"),
    *("sensitivity", "verify", "dispatch", "value", "alternatives", "coordinate", "report", "compare", "export"),
    "schema",
)
for name in COMMANDS:
    app.command()(getattr(import_module(f"ies_cli.cli.commands.{name}"), name))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ies {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan the energy system of a building or a district at least cost, with a proven gap."""


def exit_code(arguments: list[str]) -> int:
    try:
        app(arguments, prog_name="ies")
    except IesError as error:
        for fault in getattr(error, "faults", [error]):
            say(f"error: {fault}")
        return error.exit_code
    except KeyboardInterrupt:
        return 130
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else 0
    except Exception as error:
        say(f"error: {reason_for(error)}")
        return IesError.exit_code
    return 0


def main() -> None:
    # Idle BLAS threads would spin on the cores that the solver needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The imports make millions of objects and hardly any garbage.
    gc.set_threshold(200_000, 20, 20)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    code = exit_code(sys.argv[1:])
    with suppress(OSError):
        sys.stdout.flush()
    # A search that was told to stop may still be inside HiGHS, and a normal exit would wait for it.
    os._exit(code)
