"""Takes out of a module the branches that flags such as TYPE_CHECKING rule out."""

import ast
from collections.abc import Mapping


def pruned(source: str, flags: Mapping[str, bool]) -> ast.Module:
    """Parse a module as it is when these names have these values. It no longer has the names."""
    tree: ast.Module = _Pruner(flags).visit(ast.parse(source))
    return tree


class _Pruner(ast.NodeTransformer):
    def __init__(self, flags: Mapping[str, bool]) -> None:
        self._flags = flags

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if getattr(node, "body", None) == [] and not isinstance(node, ast.Module):
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if ast.unparse(node.targets[0]) in self._flags else self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        node.names = [alias for alias in node.names if alias.name not in self._flags]
        return node if node.names else None

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Constant(self._flags[node.id]) if node.id in self._flags else node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Not) and isinstance(node.operand, ast.Constant):
            return ast.Constant(not node.operand.value)
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        self.generic_visit(node)
        decisive = isinstance(node.op, ast.Or)
        values = []
        for value in node.values:
            if not isinstance(value, ast.Constant) or value is node.values[-1]:
                values.append(value)
            elif bool(value.value) == decisive:
                values.append(value)
                break
        return ast.BoolOp(node.op, values) if len(values) > 1 else values[0]

    def visit_If(self, node: ast.If | ast.IfExp) -> object:
        self.generic_visit(node)
        if isinstance(node.test, ast.Constant):
            return node.body if node.test.value else node.orelse
        return node

    visit_IfExp = visit_If
