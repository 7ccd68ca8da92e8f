"""The ``regbook`` command. Each command imports what it needs, so that ``--help`` is quick."""

import io
import signal
import sys
import warnings
from typing import Annotated, NoReturn

import typer

import solutions
from solutions.cli import assign, exam, grade, notebooks, report
from solutions.common.errors import RegressionError

app = typer.Typer(
    help="A course on linear regression: its notebooks, its grading and its reports.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# Typer 0.27.0 has no public name for the base of its errors about the command line.
_UsageError: type[typer.BadParameter] = next(
    base for base in typer.BadParameter.__mro__ if base.__name__ == "UsageError"
)


@app.callback(invoke_without_command=True)
def _options(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    if version or context.invoked_subcommand is None:
        print(f"regbook {solutions.__version__}" if version else context.get_help())
        raise typer.Exit


for _command in (report.report, assign.assign, grade.grade, exam.exam, notebooks.notebooks):
    app.command()(_command)


def _fail(message: object, status: int = 1) -> NoReturn:
    print("regbook:", *str(message).split(), file=sys.stderr)
    sys.exit(status)


def main() -> None:
    """Run the command line. Bad input ends in one line on standard error, not a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # ASCII means that no locale is set, and the terminal is then most likely UTF-8.
            encodings = {stream.encoding.lower(), sys.getfilesystemencoding().lower()}
            unset = not encodings.isdisjoint({"ascii", "ansi_x3.4-1968", "us-ascii"})
            errors = "surrogateescape" if unset else "backslashreplace"
            stream.reconfigure(encoding="utf-8" if unset else None, errors=errors)
    warnings.formatwarning = lambda message, *_, **__: f"regbook: warning: {message}\n"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = app(prog_name="regbook", standalone_mode=False)
    except RegressionError as error:
        _fail(error)
    except OSError as error:
        where = error.filename2 or error.filename
        _fail(f"{where}: {error.strerror}." if where else error)
    except ModuleNotFoundError as error:
        _fail(f"This command needs {error.name}, which is not installed. See the README.")
    except _UsageError as error:
        _fail(f"{error.format_message()} Try --help.", 2)
    if status == 130:
        _fail("Interrupted. Run the same command again to go on.", 130)
    sys.exit(status or 0)
