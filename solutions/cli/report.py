"""``regbook report``. It imports the statistics only when it runs."""

import sys
import warnings
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any

import typer

from solutions.cli.flags import as_flags
from solutions.common import terminal
from solutions.common.errors import FormulaError, RegressionError, SlowFitWarning
from solutions.io import writing
from solutions.report import word


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def report(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A text, Excel, SPSS, Stata, SAS or Parquet file."),
    ],
    formula: Annotated[
        str, typer.Argument(metavar="FORMULA", help="Such as 'y ~ a + log(b) + `c d`', in quotes.")
    ],
    output: Annotated[
        Path | None,
        _option(
            "OUT.html", "Write the report with its plots (or .docx, for Word).", "--output", "-o"
        ),
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")] = False,
    save: Annotated[
        Path | None, _option("OUT.csv", "Write the data with residuals and influence (or .xlsx).")
    ] = None,
    predict: Annotated[Path | None, _option("FILE", "New rows to predict.")] = None,
    save_predictions: Annotated[
        Path | None, _option("OUT.csv", "Write the new rows with their predictions.")
    ] = None,
    labels: Annotated[str | None, _option("COLUMN", "The column that names the rows.")] = None,
    time: Annotated[str | None, _option("COLUMN", "The column that orders them in time.")] = None,
    cluster: Annotated[
        str | None, _option("COLUMN", "Repeated units, by which to cluster the standard errors.")
    ] = None,
    weights: Annotated[str | None, _option("COLUMN", "Weights: inverse variances.")] = None,
    cov_type: Annotated[
        str, _option("TYPE", "classical (default), HC0 to HC3, CR1 or CR3.")
    ] = "classical",
    alpha: Annotated[float, _option("LEVEL", "0.05 (default) gives 95% intervals.")] = 0.05,
    aliased: Annotated[str, _option("raise|drop", "For a redundant predictor.")] = "raise",
    sheet: Annotated[str | None, _option("NAME", "A sheet's name, or position from 1.")] = None,
    encoding: Annotated[str | None, _option("NAME", "Such as gb18030 or cp1252.")] = None,
    delimiter: Annotated[str | None, _option("MARK", "Such as ';' or tab.")] = None,
    decimal: Annotated[str | None, _option("MARK", "The decimal mark.")] = None,
    thousands: Annotated[str | None, _option("MARK", "The thousands separator.")] = None,
    header: Annotated[
        list[int] | None, _option("ROW", "The row of names, from 1; 0 if none. Repeatable.")
    ] = None,
    names: Annotated[list[str] | None, _option("NAME", "Repeat to name every column.")] = None,
    skip: Annotated[list[int] | None, _option("ROW", "A row to leave out. Repeatable.")] = None,
    missing: Annotated[
        list[str] | None, _option("TEXT", "Another spelling of missing. Repeatable.")
    ] = None,
    text: Annotated[list[str] | None, _option("COLUMN", "Keep as text. Repeatable.")] = None,
    numeric: Annotated[list[str] | None, _option("COLUMN", "Read as numbers. Repeatable.")] = None,
    dates: Annotated[list[str] | None, _option("COLUMN", "Read as dates. Repeatable.")] = None,
    transpose: Annotated[bool, typer.Option("--transpose", help="Variables are in rows.")] = False,
    totals: Annotated[str | None, _option("raise|drop|keep", "For a row of totals.")] = None,
    short_rows: Annotated[str | None, _option("raise|pad", "For a row that lacks cells.")] = None,
    predict_sheet: Annotated[str | None, _option("NAME", "--sheet for the new rows.")] = None,
    predict_encoding: Annotated[str | None, _option("NAME", "--encoding for the new rows.")] = None,
    predict_header: Annotated[
        list[int] | None, _option("ROW", "--header for the new rows.")
    ] = None,
    predict_skip: Annotated[list[int] | None, _option("ROW", "--skip for the new rows.")] = None,
) -> None:
    """Fit a model to a file, check it, and say what to look into next.

    The file's layout is detected. Where it is ambiguous, the error names the flag that settles it.
    """
    if save_predictions and not predict:
        raise RegressionError("--save-predictions needs new rows: give them with --predict.")
    if output and output.suffix.lower() == word.SUFFIX:
        word.require()
    reports = (*writing.REPORTS, word.SUFFIX)
    wanted = [(output, reports), (save, writing.TABLES), (save_predictions, writing.TABLES)]
    inputs = [path for path in (file, predict) if path]
    targets = [writing.checked(path, suffixes, inputs) for path, suffixes in wanted if path]
    if any(writing.same_file(a, b) for a, b in combinations(targets, 2)):
        raise RegressionError("Two of the outputs are the same file. Give each its own name.")

    from solutions.report.analysis import NEW_ROWS, analyze
    from solutions.report.formula_typos import QUOTING, check_whole

    def reworded(message: object) -> str:
        text = as_flags(str(message), new_rows=str(message).startswith(NEW_ROWS))
        return terminal.legible(text, sys.stderr.encoding or "utf-8")

    reading = _given(sheet=sheet, encoding=encoding, delimiter=delimiter, skip=skip)
    reading |= _given(header=_rows(header), dates=dates, transpose=transpose or None)
    reading |= _given(decimal=decimal, thousands=thousands, names=names, missing=missing)
    reading |= _given(text=text, numeric=numeric, totals=totals, short_rows=short_rows)
    new = _given(sheet=predict_sheet, encoding=predict_encoding)
    new |= _given(header=_rows(predict_header), skip=predict_skip)
    held: list[str] = []

    def hold(message: Warning | str, category: type[Warning], *_: Any) -> None:
        """Warnings wait until the end, so that a failure is one line; but not that of a wait."""
        if issubclass(category, SlowFitWarning):
            _warn(reworded(message))
        else:
            held.append(reworded(message))

    with warnings.catch_warnings():
        warnings.showwarning = hold  # type: ignore[assignment]
        try:
            check_whole(formula)
            result = analyze(
                formula,
                file,
                labels=labels,
                time=time,
                cluster=cluster,
                weights=weights,
                cov_type=cov_type.upper() if cov_type[:2].lower() in ("hc", "cr") else cov_type,
                alpha=alpha,
                aliased=aliased,
                predict=predict,
                read_options=reading,
                predict_options=new,
            )
            writers = (result.save, result.save_data, result.save_predictions)
            for (path, _), write in zip(wanted, writers, strict=True):
                if path:
                    write(path)
        except RegressionError as error:
            quoting = isinstance(error, FormulaError) and QUOTING not in str(error)
            quoting &= "backticks" in str(error) or str(error).count("`") > formula.count("`")
            raise RegressionError(reworded(error) + f" {QUOTING}" * quoting) from None
        except MemoryError:
            raise RegressionError(
                "There is not enough memory for this model. Use fewer rows, terms or levels."
            ) from None
    print(result.to_json() if json else result)
    for message in dict.fromkeys(held):
        _warn(message)
    for path, _ in wanted:
        if path:
            print(f"Wrote {path}.", file=sys.stderr if json else sys.stdout)


def _warn(message: str) -> None:
    print("regbook: warning:", *message.split(), file=sys.stderr, flush=True)


def _rows(given: list[int] | None) -> int | list[int] | None:
    return given[0] if isinstance(given, list) and len(given) == 1 else given


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None and value != []}
