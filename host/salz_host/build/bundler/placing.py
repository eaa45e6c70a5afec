"""Chooses the statements that are needed, their order, and the bundle of each."""

import ast
import graphlib
from collections.abc import Mapping

from .package import BundleError, Package, Symbol
from .statements import Statement


def placed(package: Package, homes: Mapping[str, str], roots: set[Symbol]) -> dict[Statement, str]:
    """Return the bundle of each statement that `roots` lead to, in the order that they must run.

    That is its module's, as `homes` gives it. But a function that only one bundle uses goes there.
    """
    statements = _needed(_statements(package), roots)
    bundles = {statement: homes[statement.module] for statement in statements}
    fixed = roots | {symbol for each in statements for _, symbol in each.late_imports}
    users = {
        function: [each for each in statements if each.uses & function.defines]
        for function in statements
        if isinstance(function.node, ast.FunctionDef) and not function.defines & fixed
    }
    moved = True
    while moved:
        moved = False
        for function in users:
            callers = {bundles[user] for user in users[function]}
            if len(callers) == 1 and bundles[function] not in callers:
                bundles[function] = callers.pop()
                moved = True
    return bundles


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
