"""The firmware compiles everywhere, and avoids the compilers' faults in docs/contributing.md."""

import ast
import collections
import subprocess

import pytest

from salz_host.build import compiler
from salz_host.build.firmware import bundle_sources, sources
from salz_host.device.profiles import profiles
from support import mpy_cross

ARCHITECTURES = sorted({profile.arch for profile in profiles()} | {"armv7m"})


@pytest.mark.parametrize(
    "release, arch",
    [
        (release, arch)
        for release in ("1.23", "1.25", "1.27", "1.29")
        for arch in ARCHITECTURES
        if (release, arch) != ("1.23", "rv32imc")  # that emitter came with 1.24
    ],
)
@pytest.mark.sampled
def test_every_module_and_bundle_compiles_without_a_message(release, arch, monkeypatch):
    monkeypatch.setattr(compiler, "_UNSOUND", {})  # a board's own compiler of that release is sound
    program = compiler.Compiler(arch, mpy_cross(release))
    texts = {name: path.read_text() for name, path in sources().items()}
    if release == "1.29":  # no other compiles the bundles
        texts |= bundle_sources(arch)
    for name, text in texts.items():
        assert program.compiled(text, name).startswith(b"M\x06")


def constants(tree):
    found = {}
    for node in tree.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.value).startswith("const("):
            found[node.targets[0].id] = eval(ast.unparse(node.value), {"const": int}, found)
    return found


def kernel_faults(kernel, known):
    names = sorted(
        (node for node in ast.walk(kernel) if isinstance(getattr(node, "ctx", None), ast.Store)),
        key=lambda node: (node.lineno, node.col_offset),
    )
    order = [arg.arg for arg in kernel.args.args] + [n.id for n in names if isinstance(n, ast.Name)]
    registers = list(dict.fromkeys(order))[:3]
    kinds = {arg.arg: ast.unparse(arg.annotation) for arg in kernel.args.args if arg.annotation}
    for node in ast.walk(kernel):
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Call):
            kinds.setdefault(ast.unparse(node.targets[0]), ast.unparse(node.value.func))
    for node in ast.walk(kernel):
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.USub, ast.Invert)):
            if not isinstance(node.operand, ast.Constant):
                yield node, "unary operator"
        if isinstance(node, ast.Subscript):
            kind = kinds.get(ast.unparse(node.value), "")
            index = ast.unparse(node.slice)
            if kind in ("ptr16", "ptr32") and index in registers:
                yield node, "register as index"
            used = {name.id for name in ast.walk(node.slice) if isinstance(name, ast.Name)}
            if kind.startswith("ptr") and used <= set(known):
                if isinstance(node.ctx, ast.Store):
                    yield node, "store through a constant index"
                elif eval(index, {}, known) >= 32:
                    yield node, "large constant index"


def kernels(tree):
    return [
        node
        for node in ast.walk(tree)
        if "micropython.viper" in map(ast.unparse, getattr(node, "decorator_list", []))
    ]


def faults(text):
    tree = ast.parse(text)
    return [
        f"line {node.lineno}: {fault}"
        for kernel in kernels(tree)
        for node, fault in kernel_faults(kernel, constants(tree))
    ]


@pytest.mark.parametrize("source", sources().values(), ids=sources())
def test_no_kernel_meets_a_known_fault(source):
    assert faults(source.read_text()) == []


def xtensa_size(tree, release, folder):
    (folder / "a.py").write_text(ast.unparse(tree))
    subprocess.run([mpy_cross(release), "-march=xtensawin", "-O3", folder / "a.py"], check=True)
    return (folder / "a.mpy").stat().st_size


def statements_of(node):
    return node.body if isinstance(getattr(node, "body", None), list) else []


@pytest.mark.parametrize("release", ["1.23", "1.29"])
def test_each_try_in_a_kernel_is_within_xtensas_reach(release, tmp_path):
    sizes = []
    for source in sources().values():
        tree = ast.parse(source.read_text())
        for kernel in kernels(tree):
            for block in [node for node in ast.walk(kernel) if isinstance(node, ast.Try)]:
                holder = next(n for n in ast.walk(kernel) if block in statements_of(n))
                del holder.body[holder.body.index(block) + 1 :]  # which needs the block's names
                whole = xtensa_size(tree, release, tmp_path)
                block.body = block.finalbody = [ast.Pass()]
                sizes.append(whole - xtensa_size(tree, release, tmp_path))
    assert 200 < max(sizes) < 2048


@pytest.mark.parametrize("line", ["x = -i", "x = ~i", "x = p[i]", "p[1] = 0", "x = p[32]"])
def test_the_check_sees_each_fault(line):
    assert len(faults(f"@micropython.viper\ndef f(i: int, p: ptr16):\n    {line}\n")) == 1


def test_no_callback_can_come_while_the_turns_lock_has_no_holder():
    """It would wait for its own thread. So these call no bytecode, where callbacks run."""
    modules = "storage/turn.py", "storage/line.py", "runtime/stack.py"
    trees = [ast.parse(sources()[module].read_text()) for module in modules]
    in_viper = {kernel.name: kernel for tree in trees for kernel in kernels(tree)}
    in_c = {"int", "bool", "range", "ptr8", "ptr32", "acquire", "release", "get_ident", "ticks_ms"}
    for name in "enter", "is_printing", "is_begun_as_text", "add", "descend_in_viper":
        calls = (node.func for node in ast.walk(in_viper[name]) if isinstance(node, ast.Call))
        called = {ast.unparse(function).rpartition(".")[2] for function in calls}
        assert called - in_c - set(in_viper) <= {"sleep_ms"}  # which is called without the lock


def test_constants_that_modules_repeat_agree():
    values = collections.defaultdict(set)
    for source in sources().values():
        for name, value in constants(ast.parse(source.read_text())).items():
            values[name].add(value)
    assert {name: found for name, found in values.items() if len(found) > 1} == {}
