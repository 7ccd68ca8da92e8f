"""Printing a page to PDF with the machine's own browser."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from solutions.io.writing import write

_NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
_USUAL_PLACES = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
]
_SECONDS = 180


def find_chromium() -> str | None:
    """The path of Chromium, Chrome or Edge."""
    on_path = [found for name in _NAMES if (found := shutil.which(name))]
    installed = [place for place in _USUAL_PLACES if Path(place).exists()]
    return next(iter(on_path + installed), None)


def print_to_pdf(browser: str, page: Path) -> bool:
    """Write a PDF beside the page, and say whether that worked."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        draft = Path(scratch, "page.pdf")
        options = ["--headless", "--no-pdf-header-footer", "--disable-background-networking"]
        options += [f"--user-data-dir={scratch}", f"--print-to-pdf={draft}"]
        if sys.platform == "linux" and os.geteuid() == 0:
            options.append("--no-sandbox")  # Chromium does not start as root without it.
        try:
            command = [browser, *options, page.resolve().as_uri()]
            subprocess.run(command, capture_output=True, timeout=_SECONDS, check=True)
            content = draft.read_bytes()
        except (OSError, subprocess.SubprocessError):
            return False
    write(page.with_suffix(".pdf"), content)
    return True
