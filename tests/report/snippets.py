"""Running the code that a finding suggests."""

import contextlib
import io
from unittest import mock

import matplotlib.pyplot as plt


def run(code, **variables):
    """The variables that the code leaves. It must print or draw, and opens no window."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as printed,
        mock.patch.object(plt, "show") as show,
    ):
        exec(code, variables)
    plt.close("all")
    assert printed.getvalue() or show.called
    return variables


def run_all(report, **variables):
    return {f.topic: run(f.code, **variables) for f in report.findings if f.code}
