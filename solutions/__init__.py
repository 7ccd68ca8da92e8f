"""Linear regression that a student can read and a practitioner can trust."""

import lazy_loader

from solutions.common import moved_modules as _moved_modules

__version__ = "1.0.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_moved_modules.install()
