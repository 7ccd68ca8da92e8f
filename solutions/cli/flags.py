"""The library's messages name keywords. On the command line they must name flags."""

import ast
import re
import shlex

_KEYWORDS = (
    "sheet|encoding|delimiter|decimal|thousands|header|names|skip|missing|text|numeric|totals|"
    "short_rows|dates|transpose|aliased|cov_type|alpha|labels|weights|predict|cluster"
)
_OWN_TO_NEW_ROWS = ("sheet", "encoding", "header", "skip")
_IN_PYTHON = {
    "pass cluster= to ols": "pass cluster=",
    "make it the index (set_index)": "pass labels=",
    "convert with pandas.to_numeric": "name it in numeric=",
}
_TEXT = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_VALUE = rf"{_TEXT}|True|\d+|\[(?:{_TEXT}|[\d, ])*\]"
_MENTION = re.compile(
    rf"(?<!\w)(?:{_TEXT})"  # The user's own text, which stays as it is.
    rf"|\b(?P<keyword>{_KEYWORDS})"
    rf"(?:=(?P<value>{_VALUE})?|(?= must | and thousands cannot| cannot both))"
)


def as_flags(message: str, *, new_rows: bool = False) -> str:
    """A message with each ``keyword=value`` as it would be typed.

    >>> print(as_flags("Pass skip=[3, 4], short_rows='pad' or text=['text=1 a']."))
    Pass --skip 3 --skip 4, --short-rows pad or --text 'text=1 a'.
    """

    def flag(found: re.Match[str]) -> str:
        keyword = found["keyword"]
        if keyword is None:
            return found[0]
        name = f"--{'predict-' * (new_rows and keyword in _OWN_TO_NEW_ROWS)}{keyword}"
        name = name.replace("_", "-")
        if found["value"] in (None, "True"):
            return name
        try:
            value = ast.literal_eval(found["value"])
        except (SyntaxError, ValueError):
            return f"{name} {found['value']}"
        values = value if isinstance(value, list) else [value]
        return " ".join(f"{name} {_word(str(item))}" for item in values)

    for python, option in _IN_PYTHON.items():
        message = message.replace(python, option)
    return _MENTION.sub(flag, message)


def _word(value: str) -> str:
    return (
        "tab" if value == "\t" else value if re.fullmatch(r"[\w-]+", value) else shlex.quote(value)
    )
