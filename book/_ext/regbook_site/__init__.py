"""Sphinx glue that turns the chapters' portable Markdown into the book's pages."""

from typing import Any

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from regbook_site import citations, forms, index


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    """Jupyter Book always adds Thebe. The book does not use it, and its scripts throw errors."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset
            for asset in context[kind]
            if "thebe" not in f"{asset.filename} {asset.attributes.get('body', '')}".lower()
        ]


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("doctree-read", forms.style)
    app.connect("doctree-read", citations.collect, priority=600)
    app.connect("doctree-resolved", citations.link)
    app.add_directive("book-index", index.Directive)
    app.connect("doctree-read", index.collect)
    app.connect("env-updated", index.always_rewritten)
    app.connect("doctree-resolved", index.fill)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
