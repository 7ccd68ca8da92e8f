"""What an exercise shows, without the code that makes it, which could give the answer away."""

import base64
import contextlib
import io
import warnings
from dataclasses import dataclass

from solutions.exercises.model import ChoiceExercise


@dataclass(frozen=True)
class Exhibit:
    """What was printed or returned, and each figure as a PNG in base64."""

    text: str = ""
    figures: tuple[str, ...] = ()
    alt: str = ""


def exhibit_of(exercise: ChoiceExercise) -> Exhibit:
    """Run an exercise's exhibit, and keep what a notebook would show."""
    if exercise.exhibit is None:
        return Exhibit()
    import matplotlib.pyplot as plt

    printed, figures = io.StringIO(), []
    backend, before = plt.get_backend(), set(plt.get_fignums())
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(printed):
        plt.switch_backend("agg")
        try:
            result = exercise.exhibit()
            if result is not None:
                print(result.to_string() if hasattr(result, "to_string") else result)
            for number in sorted(set(plt.get_fignums()) - before):
                image = io.BytesIO()
                plt.figure(number).savefig(image, format="png", dpi=150, bbox_inches="tight")
                figures.append(base64.b64encode(image.getvalue()).decode())
                plt.close(number)
        finally:
            plt.switch_backend(backend)
    return Exhibit(printed.getvalue().rstrip(), tuple(figures), exercise.alt or "")
