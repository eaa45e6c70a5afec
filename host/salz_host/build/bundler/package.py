"""A package's modules, and what each name at their top level stands for."""

import ast
import importlib.util
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from .pruning import pruned

FACE = "__init__"
FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda
COMPREHENSIONS = ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp


class BundleError(Exception):
    """The source has something that would mean another thing in a bundle."""


class Symbol(NamedTuple):
    """A name in the module that defines it. With no name, it is the module itself."""

    module: str
    name: str = ""


def bound_in(node: ast.AST) -> Iterator[str]:
    """Yield the names that a statement binds in the scope where it stands."""
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        yield node.id
    elif isinstance(node, ast.alias):
        yield node.asname or node.name.partition(".")[0]
    elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
        yield node.name
    elif not isinstance(node, ast.Lambda):
        if isinstance(node, ast.ExceptHandler) and node.name:
            yield node.name
        for child in ast.iter_child_nodes(node):
            if not (isinstance(node, ast.comprehension) and child is node.target):
                yield from bound_in(child)


class Package:
    """Modules go by their whole names, such as `salz.log`. The package's own is `salz.__init__`."""

    def __init__(self, name: str, sources: Mapping[str, str], flags: Mapping[str, bool]) -> None:
        self.name = name
        self.bodies: dict[str, list[ast.stmt]] = {}  # less the imports at their top level
        self.imports: dict[str, dict[str, Symbol]] = {}  # what those bind
        self.own: dict[str, list[str]] = {}  # what the rest binds
        self._constants: dict[Symbol, ast.expr] = {}
        for module, source in sources.items():
            self._add(f"{name}.{module}", pruned(source, flags))

    def has(self, symbol: Symbol) -> bool:
        return symbol.module in self.bodies

    def names_in(self, module: str) -> list[str]:
        return [*self.imports[module], *self.own[module]]

    def needs(self, module: str) -> set[str]:
        """Return the package's modules that a module imports from at its top level."""
        imports = self.imports[module]
        symbols = [*imports.values(), *(self.find(module, name) for name in imports)]
        return {symbol.module for symbol in symbols if self.has(symbol)}

    def offers(self, module: str, imported: Iterable[str]) -> dict[str, Symbol]:
        """Return the public names that a module defines, and these of its imports."""
        own = [name for name in self.own[module] if name[0] != "_" or name.endswith("__")]
        return {name: self.find(module, name) for name in [*own, *imported]}

    def words(self) -> set[object]:
        """Return every attribute and constant: all that can be looked up in a module object."""
        nodes = [node for body in self.bodies.values() for top in body for node in ast.walk(top)]
        attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        return {*attributes, *(node.value for node in nodes if isinstance(node, ast.Constant))}

    def origin(self, module: str, node: ast.ImportFrom) -> str:
        relative = "." * node.level + (node.module or "")
        origin = importlib.util.resolve_name(relative, module.rpartition(".")[0])
        return f"{origin}.{FACE}" if origin == self.name else origin

    def find(self, module: str, name: str) -> Symbol:
        """Return what `from module import name` gives, however many imports it has come through."""
        if name in self.imports.get(module, ()):
            symbol = self.imports[module][name]
            if symbol != (module, name):
                return self.find(*symbol) if symbol.name else symbol
        inner = f"{module.removesuffix('.' + FACE)}.{name}"
        if name not in self.own.get(module, ()) and inner in self.bodies:
            return Symbol(inner)
        if module.startswith(self.name + ".") and name not in self.own.get(module, ()):
            raise BundleError(f"{module} has no {name}")
        return Symbol(module, name)

    def constant(self, symbol: Symbol) -> int | None:
        """Return the value of a name that is made with `const`."""
        if symbol not in self._constants:
            return None
        node = self._constants[symbol]
        names = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
        values = {name: self.constant(self.find(symbol.module, name)) for name in names}
        return int(eval(ast.unparse(node), {}, values))

    def _add(self, module: str, tree: ast.Module) -> None:
        imports = self.imports[module] = {}
        body = self.bodies[module] = []
        for node in tree.body:
            match node:
                case ast.Import(aliases):
                    imports.update({a.asname or a.name: Symbol(a.name) for a in aliases})
                case ast.ImportFrom(names=aliases):
                    origin = self.origin(module, node)
                    imports.update({a.asname or a.name: Symbol(origin, a.name) for a in aliases})
                case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                    self._constants[Symbol(module, name)] = node.value = value
                    body.append(node)
                case _:
                    body.append(node)
        self.own[module] = list(dict.fromkeys(name for node in body for name in bound_in(node)))
        for name in imports:
            if name in self.own[module] or not name.isidentifier():
                raise BundleError(f"{module} must import {name} under a name of its own")
