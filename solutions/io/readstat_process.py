"""A script that reads an SPSS, Stata or SAS file, since a damaged one can crash pyreadstat.

It takes a pickled request on standard input and writes a pickled answer to standard output.
To start quickly, it imports nothing from the library.
"""

import pickle
import sys
from pathlib import Path
from typing import Any


def read(kind: str, path: Path, encoding: str | None, most_cells: int) -> dict[str, Any]:
    """The file's ``size`` and, unless it is too large, its ``columns``, ``labels`` and levels."""
    import pyreadstat

    parse = getattr(pyreadstat, f"read_{kind}")
    _, about = parse(str(path), metadataonly=True, encoding=encoding, output_format="dict")
    size = about.number_rows or 0, about.number_columns
    if size[0] * size[1] > most_cells:
        return {"size": size}
    columns, about = parse(str(path), encoding=encoding, output_format="dict")
    labels = about.variable_value_labels
    # SAS keeps value labels in a catalogue, and each column names its entry there.
    places = (path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat"))
    if kind == "sas7bdat" and (found := [str(place) for place in places if place.is_file()]):
        _, catalogue = pyreadstat.read_sas7bcat(found[0], encoding=encoding, output_format="dict")
        entries = catalogue.value_labels
        labels = {n: entries[e] for n, e in about.variable_to_label.items() if e in entries}
    return {"size": size, "columns": columns, "labels": labels, "levels": about.variable_measure}


if __name__ == "__main__":
    sys.path[:], request = pickle.load(sys.stdin.buffer)
    pickle.dump(read(*request), sys.stdout.buffer)
