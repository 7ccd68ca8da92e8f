"""What a remedy takes over from the least-squares fit that it starts from."""

from solutions.common.errors import RegressionError
from solutions.core.fit import Fit


def inherited_notes(fit: Fit) -> tuple[str, ...]:
    """The notes on a fit's rows and columns, without those on its covariance."""
    return tuple(n for n in fit.notes if fit.cov_type == "classical" or fit.cov_type not in n)


def own_errors_note(fit: Fit, method: str) -> tuple[str, ...]:
    """A note, if need be, that ``method`` does not carry over a fit's robust covariance."""
    if fit.cov_type == "classical":
        return ()
    return (f"These are {method}'s own standard errors, not {fit.cov_type} ones.",)


def check_residuals(fit: Fit, function: str) -> None:
    """Refuse a perfect fit, whose residuals say nothing about the errors."""
    if not fit.ss_resid:
        raise RegressionError(
            f"The fit is perfect, so {function} has no residuals to learn about the errors from."
        )
