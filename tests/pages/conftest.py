"""The site's extension is imported as Sphinx imports it."""

import sys

from tools import ROOT

sys.path.append(str(ROOT / "book" / "_ext"))
