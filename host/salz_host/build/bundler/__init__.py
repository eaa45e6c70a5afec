"""Joins the modules of a MicroPython package into a few. It knows nothing of salz.

pruning     takes out the code that a board would never run
package     finds what each name at a module's top level stands for
statements  finds which of those names each top-level statement defines and uses
placing     keeps the statements that are needed, and gives each a bundle
linking     names them apart, and writes the bundles with their imports of each other
collecting  has a board collect its garbage before it loads one of them late
"""

from .linking import bundled
from .package import BundleError

__all__ = ["BundleError", "bundled"]
