"""Chooses the statements that are needed, their order, and the bundle of each."""

import ast
import graphlib
from collections.abc import Mapping

from .package import BundleError, Package, Symbol
from .statements import Statement


def placed(package: Package, homes: Mapping[str, str], roots: set[Symbol]) -> dict[Statement, str]:
    """Return the bundle of each statement that `roots` lead to, in the order that they must run.

    That is its module's, as `homes` gives it. But a function goes to the last bundle that all of
    its users load anyway, so that it is loaded no sooner than it must be.
    """
    statements = _needed(_statements(package), roots)
    bundles = {statement: homes[statement.module] for statement in statements}
    fixed = roots | {symbol for each in statements for _, symbol in each.late_imports}
    users = {
        function: [each for each in statements if each.uses & function.defines]
        for function in statements
        if isinstance(function.node, ast.FunctionDef) and not function.defines & fixed
    }
    loads = _loads(bundles)
    moved = True
    while moved:
        moved = False
        for function in users:
            shared = set.intersection(set(loads), *(loads[bundles[u]] for u in users[function]))
            later = sorted(name for name in shared if loads[name] > loads[bundles[function]])
            if later and users[function]:
                bundles[function] = max(later, key=lambda name: len(loads[name]))
                moved = True
    return bundles


def _loads(bundles: Mapping[Statement, str]) -> dict[str, set[str]]:
    """Return for each bundle all those that are loaded once it is, itself too."""
    homes = {symbol: bundle for each, bundle in bundles.items() for symbol in each.defines}
    loads = {bundle: {bundle} for bundle in bundles.values()}
    for statement, bundle in bundles.items():
        loads[bundle].update(homes[symbol] for symbol in statement.uses if symbol in homes)
    for bundle in in_order(loads):
        loads[bundle] = set().union(*(loads[other] for other in loads[bundle]))
    return loads


def in_order(needs: Mapping[str, set[str]]) -> list[str]:
    """Return the names so that each comes after those that it needs."""
    graph = {name: sorted(others - {name}) for name, others in needs.items()}
    try:
        return list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        raise BundleError(f"these import each other: {', '.join(error.args[1])}") from None


def _statements(package: Package) -> list[Statement]:
    words = package.words()
    statements = []
    for module in in_order({module: package.needs(module) for module in sorted(package.bodies)}):
        statements += [Statement(package, module, node) for node in package.bodies[module]]
        statements.append(Statement.for_module(package, module, words))
    return statements


def _needed(statements: list[Statement], roots: set[Symbol]) -> list[Statement]:
    live = set(roots)
    unused = set(statements)
    while more := [each for each in unused if each.defines & live or not each.only_defines()]:
        for statement in more:
            unused.remove(statement)
            live |= statement.uses | {symbol for _, symbol in statement.late_imports}
    return [statement for statement in statements if statement not in unused]
