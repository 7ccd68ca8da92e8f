"""Markdown with formulas as HTML in which nothing runs and nothing is loaded."""

import base64
import html
import re
import secrets
from collections.abc import Callable
from functools import cache
from xml.etree.ElementTree import Element

from markdown_it import MarkdownIt
from markupsafe import Markup

_PIECE = re.compile(
    r"(?P<code>^```.*?^```|`[^`\n]+`|\\\$)"
    r"|\$\$(?P<block>.{1,5000}?)\$\$"
    r"|\\\[(?P<bracketed>.{1,5000}?)\\\]"
    r"|(?P<environment>\\begin\{(?P<name>(?:align|equation|gather)\*?)\}.{1,5000}?\\end\{(?P=name)\})"
    r"|\$(?P<inline>(?:[^$\n]|\n(?!\n)){1,1000}?)\$(?!\d)",
    re.DOTALL | re.MULTILINE,
)
_TAGS = re.compile(
    "math|m(i|n|o|row|text|space|frac|sqrt|root|style|padded|phantom|sub|sup|subsup|under|over"
    "|underover|table|tr|td)"
)
_ATTRIBUTES = re.compile(
    "display(style)?|mathvariant|stretchy|fence|form|accent|(min|max)size|[lr]space|width"
    "|linethickness|columnalign|movablelimits|scriptlevel"
)
_ACCENTS = {"^": "\u02c6", "~": "\u02dc"}


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.disable(["link", "image", "autolink", "reference"])


def _serialised(node: Element) -> str:
    """Only presentation: no link, style or other markup that a formula may ask for."""
    tag = node.tag if _TAGS.fullmatch(node.tag) else "mrow"
    kept = {name: text for name, text in node.attrib.items() if _ATTRIBUTES.fullmatch(name)}
    text = html.unescape(node.text or "")
    if tag == "mover" and node[-1].tag == "mo":
        kept["accent"] = "true"
        node[-1].text = _ACCENTS.get(mark := html.unescape(node[-1].text or ""), mark)
    if tag == "mo" and len(text) > 1 and text.isalpha():
        kept |= {"lspace": "0.1em", "rspace": "0.1em"}
    elif tag == "mo" and text in ("/", "|"):
        kept |= {"lspace": "0", "rspace": "0"}
    elif tag == "mi" and text in ("log", "ln", "exp", "sin", "cos"):
        tag, kept = "mo", {"lspace": "0", "rspace": "0.15em"}
    attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in kept.items())
    return f"<{tag}{attributes}>{html.escape(text)}{''.join(map(_serialised, node))}</{tag}>"


def as_mathml(latex: str, block: bool) -> str:
    """A formula that a browser sets by itself; one that cannot be read is shown as typed."""
    from latex2mathml.converter import convert_to_element

    typed = f"<code>{html.escape(latex)}</code>"
    if re.search(r"\\(newcommand|renewcommand|newenvironment|def)", latex):
        return typed  # A definition can expand without end.
    latex = re.sub(r"(\\begin|\\end)\{(?:aligned|align|gather\*?)\}", r"\1{align*}", latex)
    latex = re.sub(r"\\(begin|end)\{equation\*?\}", "", latex)
    try:
        return _serialised(convert_to_element(latex, display="block" if block else "inline"))
    except Exception:  # The converter has an error type for each fault, with no common base.
        return typed


def as_html(text: str, formula: Callable[[str, bool], str] = as_mathml) -> Markup:
    """Markdown as HTML. Its own HTML, links and images stay text.

    >>> print(as_html("<b>*a*</b> $x_1 < 2$", lambda latex, block: f"[{html.escape(latex)}]"))
    <p>&lt;b&gt;<em>a</em>&lt;/b&gt; [x_1 &lt; 2]</p>
    """
    formulas: list[str] = []
    mark = f"formula{secrets.token_hex(8)}"

    def set_aside(found: re.Match[str]) -> str:
        if found["code"]:
            return found[0]
        block = found["block"] or found["bracketed"] or found["environment"]
        formulas.append(formula(block or found["inline"], bool(block)))
        return f"{mark}{len(formulas) - 1}x"

    rendered = _markdown().render(_PIECE.sub(set_aside, text)).strip()
    return Markup(re.sub(rf"{mark}(\d+)x", lambda found: formulas[int(found[1])], rendered))


def image_address(media_type: str, content: str) -> str:
    """A stored figure for an ``img`` element, in which not even an SVG can run a script."""
    if content.lstrip().startswith("<"):
        content = base64.b64encode(content.encode()).decode()
    return f"data:{media_type};base64,{re.sub(r'[^A-Za-z0-9+/=]', '', content)}"
