"""The HTML templates, which escape every value that is put into them."""

import jinja2

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("solutions.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def filled(template: str, **values: object) -> str:
    """A file of ``templates/`` with these values in it."""
    return _TEMPLATES.get_template(template).render(**values)
