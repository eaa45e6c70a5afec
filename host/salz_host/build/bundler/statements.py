"""Finds the top-level names that a statement defines and uses, so that they can be renamed."""

import ast
import functools
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

from .package import COMPREHENSIONS, FUNCTIONS, BundleError, Package, Symbol, bound_in

# The compiler knows these by their spelling, and makes no look-up of them.
_CASTS = {"ptr", "ptr8", "ptr16", "ptr32", "uint"}
_EMITTERS = {"micropython.viper", "micropython.native"}


@dataclass
class Mention:
    """A place in the tree that names a symbol: `node`'s attribute `field`."""

    symbol: Symbol
    node: ast.AST
    field: str
    hidden: frozenset[str]  # the local names there


class Statement(ast.NodeTransformer):
    """One at a module's top level. Its constants become numbers, and `disk.read` becomes `read`."""

    def __init__(self, package: Package, module: str, node: ast.stmt) -> None:
        self.module = module
        self.defines = {Symbol(module, name) for name in bound_in(node)}
        self.mentions: list[Mention] = []
        self.builtins: set[str] = set()
        # The package's own imports that must wait until they are reached, each of one symbol.
        self.late_imports: list[tuple[ast.ImportFrom, Symbol]] = []
        self._package = package
        self._scopes: list[tuple[ast.AST, set[str]]] = []
        self.node: ast.stmt = self.visit(node)

    @classmethod
    def for_module(cls, package: Package, module: str, words: Container[object]) -> "Statement":
        """Return a class to stand for a module that is used as an object.

        It has those of the module's public names that are among `words`.
        """
        node = ast.parse("class _: pass").body[0]
        assert isinstance(node, ast.ClassDef)
        statement = cls(package, module, node)
        statement.defines = {Symbol(module)}
        statement.mentions = [Mention(Symbol(module), node, "name", frozenset())]
        for name in package.names_in(module):
            symbol = package.find(module, name)
            if name in words and not name.startswith("_") and package.has(symbol):
                node.body.append(ast.Assign([ast.Name(name)], statement._reference(symbol)))
        return statement

    def only_defines(self) -> bool:
        """Tell whether it can go if nothing uses its names."""
        kinds = *FUNCTIONS, ast.ClassDef, ast.Assign, ast.AnnAssign
        return bool(self.defines) and isinstance(self.node, kinds)

    @functools.cached_property
    def uses(self) -> set[Symbol]:
        return {mention.symbol for mention in self.mentions} - self.defines

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in _CASTS:
            return node
        symbol = self._symbol(node.id)
        if symbol and isinstance(node.ctx, ast.Load):
            return self._reference(symbol)
        self._binding(node, "id")
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if ast.unparse(node) in _EMITTERS:
            return node
        holder = self._symbol(node.value.id) if isinstance(node.value, ast.Name) else None
        if not holder or holder.name or not self._package.has(holder):
            return self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            raise self._refusal(node, "sets another module's variable")
        return self._reference(self._package.find(holder.module, node.attr))

    def visit_Global(self, node: ast.Global) -> None:
        raise self._refusal(node, "has `global`, which a bundle's imports would not follow")

    def visit_Import(self, node: ast.Import) -> ast.AST:
        for alias in node.names:
            self._bind_alias(alias)
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.ImportFrom]:
        origin = self._package.origin(self.module, node)
        imports = []
        for alias in node.names:
            symbol = self._package.find(origin, alias.name)
            imports.append(ast.ImportFrom(symbol.module, [alias], 0))
            self.late_imports.append((imports[-1], symbol))
            alias.asname = alias.asname or alias.name
            self._binding(alias, "asname")
        return imports

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        if node.name:
            self._binding(node, "name")
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        self._visit_fields(node, "target", "value")
        return node

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        self._binding(node, "name")
        self._visit_fields(node, "decorator_list", "bases", "keywords")
        self._visit_scope(node, {name for inner in node.body for name in bound_in(inner)}, "body")
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> Any:
        """Annotations are passed over, as a board does not evaluate them."""
        names = {parameter.arg for parameter in parameters(node)}
        if isinstance(node, ast.Lambda):
            names.update(bound_in(node.body))
        else:
            names.update(name for inner in node.body for name in bound_in(inner))
            self._binding(node, "name")
            self._visit_fields(node, "decorator_list")
        self._visit_fields(node.args, "defaults", "kw_defaults")
        self._visit_scope(node, names, "body")
        return node

    visit_AsyncFunctionDef = visit_Lambda = visit_FunctionDef

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if not isinstance(node, COMPREHENSIONS):
            return super().generic_visit(node)
        first = node.generators[0]
        outside, first.iter = self.visit(first.iter), ast.Constant(None)
        names = {name for loop in node.generators for name in bound_in(loop.target)}
        self._visit_scope(node, names, *node._fields)
        first.iter = outside
        return node

    def _visit_scope(self, node: ast.AST, names: set[str], *fields: str) -> None:
        self._scopes.append((node, names))
        self._visit_fields(node, *fields)
        self._scopes.pop()

    def _visit_fields(self, node: ast.AST, *fields: str) -> None:
        for field in fields:
            holder = ast.Expr(getattr(node, field))
            setattr(node, field, super().generic_visit(holder).value)  # type: ignore[attr-defined]

    def _locals(self) -> frozenset[str]:
        """A class's names cannot be seen from the scopes inside it."""
        outer = [scope for scope in self._scopes[:-1] if not isinstance(scope[0], ast.ClassDef)]
        return frozenset(name for _, names in outer + self._scopes[-1:] for name in names)

    def _symbol(self, name: str) -> Symbol | None:
        if name in self._locals():
            return None
        if name in self._package.names_in(self.module):
            return self._package.find(self.module, name)
        self.builtins.add(name)
        return None

    def _reference(self, symbol: Symbol) -> ast.expr:
        if (value := self._package.constant(symbol)) is not None:
            return ast.parse(str(value), mode="eval").body
        node = ast.Name(symbol.name, ast.Load())
        self.mentions.append(Mention(symbol, node, "id", self._locals()))
        return node

    def _bind_alias(self, alias: ast.alias) -> None:
        if not self._scopes:
            alias.asname = alias.asname or alias.name
            self._binding(alias, "asname")

    def _binding(self, node: ast.AST, field: str) -> None:
        name = getattr(node, field)
        if name not in self._locals() and name in self._package.own[self.module]:
            self.mentions.append(Mention(Symbol(self.module, name), node, field, self._locals()))

    def _refusal(self, node: ast.stmt | ast.expr, fault: str) -> BundleError:
        return BundleError(f"line {node.lineno} of {self.module} {fault}")


def parameters(node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> Iterator[ast.arg]:
    return (each for each in ast.iter_child_nodes(node.args) if isinstance(each, ast.arg))
