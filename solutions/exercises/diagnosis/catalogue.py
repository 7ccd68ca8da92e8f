"""The slips that the checker can name."""

NAMES = frozenset({"no return"})
