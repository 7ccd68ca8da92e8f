"""``regbook report``. It imports the statistics only when it runs."""

import sys
import warnings
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any

import typer

from solutions.cli.flags import as_flags
from solutions.common.errors import FormulaError, RegressionError
from solutions.io import writing


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def report(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV or Excel file.")],
    formula: Annotated[
        str, typer.Argument(metavar="FORMULA", help="Such as 'y ~ a + log(b) + `c d`', in quotes.")
    ],
    output: Annotated[
        Path | None, _option("OUT.html", "Write the report with its plots.", "--output", "-o")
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
    weights: Annotated[str | None, _option("COLUMN", "Weights: inverse variances.")] = None,
    cov_type: Annotated[str, _option("TYPE", "classical (default), or HC0 to HC3.")] = "classical",
    alpha: Annotated[float, _option("LEVEL", "0.05 (default) gives 95% intervals.")] = 0.05,
    aliased: Annotated[str, _option("raise|drop", "For a redundant predictor.")] = "raise",
    sheet: Annotated[str | None, _option("NAME", "A sheet's name, or position from 1.")] = None,
    encoding: Annotated[str | None, _option("NAME", "Such as gb18030 or cp1252.")] = None,
    delimiter: Annotated[str | None, _option("MARK", "Such as ';' or tab.")] = None,
    decimal: Annotated[str | None, _option("MARK", "The decimal mark.")] = None,
    thousands: Annotated[str | None, _option("MARK", "The thousands separator.")] = None,
    header: Annotated[int | None, _option("ROW", "The row of names, from 1; 0 if none.")] = None,
    names: Annotated[list[str] | None, _option("NAME", "Repeat to name every column.")] = None,
    skip: Annotated[list[int] | None, _option("ROW", "A row to leave out. Repeatable.")] = None,
    missing: Annotated[
        list[str] | None, _option("TEXT", "Another spelling of missing. Repeatable.")
    ] = None,
    text: Annotated[list[str] | None, _option("COLUMN", "Keep as text. Repeatable.")] = None,
    numeric: Annotated[list[str] | None, _option("COLUMN", "Read as numbers. Repeatable.")] = None,
    totals: Annotated[str | None, _option("raise|drop|keep", "For a row of totals.")] = None,
    short_rows: Annotated[str | None, _option("raise|pad", "For a row that lacks cells.")] = None,
    predict_sheet: Annotated[str | None, _option("NAME", "--sheet for the new rows.")] = None,
    predict_encoding: Annotated[str | None, _option("NAME", "--encoding for the new rows.")] = None,
    predict_header: Annotated[int | None, _option("ROW", "--header for the new rows.")] = None,
    predict_skip: Annotated[list[int] | None, _option("ROW", "--skip for the new rows.")] = None,
) -> None:
    """Fit a model to a file, check it, and say what to look into next.

    The file's layout is detected. Where it is ambiguous, the error names the flag that settles it.
    """
    if save_predictions and not predict:
        raise RegressionError("--save-predictions needs new rows: give them with --predict.")
    wanted = [(output, writing.REPORTS), (save, writing.TABLES), (save_predictions, writing.TABLES)]
    inputs = [path for path in (file, predict) if path]
    targets = [writing.checked(path, suffixes, inputs) for path, suffixes in wanted if path]
    if any(writing.same_file(a, b) for a, b in combinations(targets, 2)):
        raise RegressionError("Two of the outputs are the same file. Give each its own name.")

    from solutions.report.analysis import NEW_ROWS, analyze
    from solutions.report.formula_typos import QUOTING, check_whole
    from solutions.report.sections import printable

    def reworded(message: object) -> str:
        return printable(as_flags(str(message), new_rows=str(message).startswith(NEW_ROWS)))

    reading = _given(sheet=sheet, encoding=encoding, delimiter=delimiter, header=header, skip=skip)
    reading |= _given(decimal=decimal, thousands=thousands, names=names, missing=missing)
    reading |= _given(text=text, numeric=numeric, totals=totals, short_rows=short_rows)
    new = _given(sheet=predict_sheet, encoding=predict_encoding)
    new |= _given(header=predict_header, skip=predict_skip)
    # Warnings wait until the end, so that a failure is one line.
    with warnings.catch_warnings(record=True) as caught:
        try:
            check_whole(formula)
            result = analyze(
                formula,
                file,
                labels=labels,
                weights=weights,
                cov_type=cov_type.upper() if cov_type.lower().startswith("hc") else cov_type,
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
    for message in dict.fromkeys(reworded(warning.message) for warning in caught):
        print("regbook: warning:", *message.split(), file=sys.stderr)
    for path, _ in wanted:
        if path:
            print(f"Wrote {path}.", file=sys.stderr if json else sys.stdout)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None and value != []}
