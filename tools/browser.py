"""Open the site's pages in Chromium."""

import contextlib
from collections.abc import Iterator

from playwright.sync_api import Browser, Page, sync_playwright

from solutions.grading.exams.printing import find_chromium
from tools import ToolError

NO_BROWSER = "This needs Chromium, Chrome or Edge. Install one and put it on PATH."

_SETTLED = """async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
}"""
_MATH_FAULTS = r"""() => {
    const article = document.querySelector("article") ?? document.body;
    const faults = [...article.querySelectorAll(".math")]
        .filter(math => !math.querySelector("mjx-container"))
        .map(math => math.textContent);
    // MathJax sets an unknown command in red instead of raising an error.
    for (const bad of article.querySelectorAll('mjx-merror, mtext[mathcolor="red"]'))
        faults.push(`${bad.textContent || bad.title} in ${bad.closest(".math")?.textContent}`);
    const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const {data, parentElement} = walker.currentNode;
        const looksLikeTex = /\$\$|\$[^\d\s][^$]*\$|\$\\|\\[a-zA-Z]{2,}|\\[(\[]/.test(data);
        if (looksLikeTex && !parentElement.closest("pre, code, .math, script, style, .sig"))
            faults.push(data);
    }
    return faults.map(text => text.trim().slice(0, 160));
}"""


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    """The machine's own browser, headless."""
    path = find_chromium()
    if path is None:
        raise ToolError(NO_BROWSER)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as found:
        yield found


def settle(page: Page) -> None:
    """Wait for the math, the fonts and the layout."""
    page.evaluate(_SETTLED)


def visit(page: Page, url: str) -> None:
    page.goto(url, timeout=600_000)
    settle(page)


def unfold(page: Page, selector: str = "article details") -> None:
    page.eval_on_selector_all(selector, "all => all.forEach(details => details.open = true)")
    settle(page)


def unrendered_math(page: Page) -> list[str]:
    """Formulas that MathJax missed or refused, and TeX left in the text."""
    return list(page.evaluate(_MATH_FAULTS))


def sideways_scroll(page: Page) -> int:
    """By how many pixels the page is wider than the window."""
    root = "document.documentElement"
    return int(page.evaluate(f"{root}.scrollWidth - {root}.clientWidth"))
