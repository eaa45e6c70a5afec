"""Writes the statements that are needed into bundles, each of which is one module."""

import ast
from collections.abc import Iterable, Mapping, Sequence

from .collecting import with_collections
from .package import FACE, BundleError, Package, Symbol
from .placing import in_order, placed
from .statements import Statement

# A board looks for each of these on its flash first, unless the name has a `u` in front.
_EXTENSIBLE = set("array binascii collections errno hashlib io json os struct time".split())


def bundled(
    name: str,
    sources: Mapping[str, str],
    bundles: Mapping[str, Sequence[str]],
    public: Mapping[str, Iterable[str]],
    flags: Mapping[str, bool],
) -> dict[str, str]:
    """Return the source of each bundle of the package `name`.

    Modules go by their names within the package, such as `storage.disk` and `__init__`.

    bundles   the modules of each
    public    the modules that programs import, each in a bundle of its own name. It offers the
              public names that it defines, and those of its imports that are listed here.
              Whatever they do not lead to is left out.
    flags     names such as TYPE_CHECKING, and the values that they have on a board
    """
    package = Package(name, sources, flags)
    homes = {f"{name}.{module}": bundle for bundle in bundles for module in bundles[bundle]}
    if strays := sorted(homes.keys() ^ package.bodies.keys()):
        raise BundleError(f"{strays[0]} must be both a module and in a bundle")
    offers = {}
    for module, imported in public.items():
        if homes[f"{name}.{module}"] != module:
            raise BundleError(f"{module} is public, so its bundle must have its name")
        offers[module] = package.offers(f"{name}.{module}", imported)
    if hidden := sorted(bundles.keys() & offers.get(FACE, {}).keys()):
        raise BundleError(f"the bundle {hidden[0]} would hide {name}.{hidden[0]}")
    return with_collections(_Linker(package, homes, offers).sources())


class _Linker:
    def __init__(
        self, package: Package, homes: dict[str, str], offers: dict[str, dict[str, Symbol]]
    ) -> None:
        self._offers = offers
        roots = {symbol for offered in offers.values() for symbol in offered.values()}
        self._statements: dict[str, list[Statement]] = {bundle: [] for bundle in offers}
        self._homes: dict[Symbol, str] = {}
        for statement, bundle in placed(package, homes, roots).items():
            self._statements.setdefault(bundle, []).append(statement)
            self._homes.update(dict.fromkeys(statement.defines, bundle))
        self._names: dict[str, dict[Symbol, str]] = {}

    def sources(self) -> dict[str, str]:
        needs = {
            bundle: {self._homes.get(symbol, bundle) for symbol in self._symbols(bundle)}
            for bundle in self._statements
        }
        for bundle in in_order(needs):
            self._names[bundle] = self._choose_names(bundle)
        return {bundle: self._source(bundle) for bundle in self._statements}

    def _symbols(self, bundle: str) -> dict[Symbol, set[str]]:
        """Return each symbol that a bundle mentions, and the local names that would hide it."""
        found: dict[Symbol, set[str]] = {s: set() for s in self._offers.get(bundle, {}).values()}
        for statement in self._statements[bundle]:
            for mention in statement.mentions:
                found.setdefault(mention.symbol, set()).update(mention.hidden)
        return found

    def _choose_names(self, bundle: str) -> dict[Symbol, str]:
        """A symbol keeps its name unless that is taken. Then its module's name goes in front."""
        names = {symbol: name for name, symbol in self._offers.get(bundle, {}).items()}
        builtins = {name for statement in self._statements[bundle] for name in statement.builtins}
        for symbol, hidden in self._symbols(bundle).items():
            taken = hidden | {name for name in builtins if symbol != ("builtins", name)}
            if symbol in names:
                if names[symbol] in taken:
                    raise BundleError(f"{names[symbol]} has another meaning too in {bundle}")
                continue
            stem = symbol.module.rpartition(".")[2]
            at_home = self._names.get(self._homes.get(symbol, bundle), {}).get(symbol)
            name = at_home or symbol.name or stem
            # The package's own namespace is what users see, and gets each bundle's name too.
            prefix = "_" if bundle == FACE else ""
            if not name.startswith(prefix):
                name = prefix + name
            while name in taken or name in names.values():
                name = f"{prefix}{stem}_{name.lstrip('_')}"
            names[symbol] = name
        return names

    def _source(self, bundle: str) -> str:
        names = self._names[bundle]
        imports: dict[str, list[str]] = {}
        for symbol, name in names.items():
            if self._homes.get(symbol) != bundle:
                origin, real = self._origin(symbol)
                imports.setdefault(origin, []).append(f"{real} as {name}")
        lines = [
            f"from {origin} import {', '.join(parts)}" if origin else f"import {', '.join(parts)}"
            for origin, parts in imports.items()
        ]
        for statement in self._statements[bundle]:
            for mention in statement.mentions:
                setattr(mention.node, mention.field, names[mention.symbol])
            for node, symbol in statement.late_imports:
                node.module, node.names[0].name = self._origin(symbol)
            lines.append(ast.unparse(ast.fix_missing_locations(statement.node)))
        return "\n".join(lines) + "\n"

    def _origin(self, symbol: Symbol) -> tuple[str, str]:
        """Return X and Y of the `from X import Y` that gives a symbol. X is empty for a module."""
        if home := self._homes.get(symbol):
            return "." + home.removesuffix(FACE), self._names[home][symbol]
        module = "u" + symbol.module if symbol.module in _EXTENSIBLE else symbol.module
        return (module, symbol.name) if symbol.name else ("", module)
