"""Has a board collect its garbage before a function first imports a bundle.

A board never moves what it has allocated. Code that is loaded among garbage stays scattered over
the heap, which then has no piece left that is large enough for a buffer.
"""

import ast

from .package import FACE

_HELPER = "_collect_for"
# A package's namespace gets the name of each module that is imported from it.
_DEFINITION = f"""\
import gc as _gc
def {_HELPER}(bundle):
    if bundle not in globals():
        _gc.collect()
"""


def with_collections(bundles: dict[str, str]) -> dict[str, str]:
    """Take and return the source of each bundle."""
    found = {}
    for bundle, source in bundles.items():
        inserter = _Inserter()
        text = ast.unparse(ast.fix_missing_locations(inserter.visit(ast.parse(source)))) + "\n"
        if bundle == FACE:
            text = _DEFINITION + text
        elif inserter.has_inserted:
            text = f"from . import {_HELPER}\n{text}"
        found[bundle] = text
    return found


class _Inserter(ast.NodeTransformer):
    def __init__(self) -> None:
        self.has_inserted = False
        self._depth = 0  # of functions

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        self._depth += 1
        self.generic_visit(node)
        self._depth -= 1
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        if not (self._depth and node.level and node.module):
            return [node]
        self.has_inserted = True
        return [*ast.parse(f"{_HELPER}({node.module!r})").body, node]
