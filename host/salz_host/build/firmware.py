"""The files that go to a board, as source or compiled."""

import subprocess
import tempfile
from pathlib import Path

import salz

from .link import BoardError, Identity

_MPY_VERSION = (6, 3)
_PACKAGE = Path(salz.__file__).parent
# PyPI's builds of these releases make RISC-V code that wrecks the stack pointer.
_UNSOUND = {"rv32imc": ("1.24", "1.25")}


def sources() -> dict[str, Path]:
    """Return the firmware's modules by their path in the package, less CPython's stand-in."""
    found = {path.relative_to(_PACKAGE).as_posix(): path for path in _PACKAGE.rglob("*.py")}
    return {name: found[name] for name in sorted(found) if name != "runtime/standin.py"}


def cross_compile(name: str, arch: str, compiler: str) -> bytes:
    """Return a module as .mpy. Any message is an error: old compilers only print some faults."""
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "module.mpy")
        # Each name that a board has not seen costs it RAM, and it has seen the module's own.
        label = "salz." + name.removesuffix(".py").replace("/", ".")
        done = _run(
            compiler,
            f"-march={arch}",
            "-O3",  # line numbers would take half a KiB of the heap
            "-s",
            label.removesuffix(".__init__"),
            "-o",
            target,
            _PACKAGE / name,
        )
        if done.returncode or done.stdout or done.stderr:
            said = " ".join((done.stdout + done.stderr).split())
            raise BoardError(f"mpy-cross failed on {name} ({said}): deploy without --mpy")
        return target.read_bytes()


def modules(board: Identity, mpy: bool, compiler: str | None = None) -> dict[str, bytes]:
    """Return the contents of /lib/salz for `board`, by path."""
    if not mpy:
        return {name: path.read_bytes() for name, path in sources().items()}
    if board.mpy != _MPY_VERSION:
        raise BoardError("this firmware loads another version of .mpy: deploy without --mpy")
    assert board.arch
    compiler = compiler or default_compiler()
    banner = _run(compiler, "--version").stdout
    for release in _UNSOUND.get(board.arch, ()):
        if f"v{release}." in banner:
            raise BoardError(
                f"mpy-cross {release} makes {board.arch} code that crashes: "
                "`pip install --upgrade mpy-cross`, or deploy without --mpy"
            )
    return {name[:-2] + "mpy": cross_compile(name, board.arch, compiler) for name in sources()}


def syntax_error(program: bytes, arch: str) -> str | None:
    """Return what a board's compiler would say against a main.py, if mpy-cross is here to ask."""
    try:
        compiler = default_compiler()
    except BoardError:
        return None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.py").write_bytes(program)
        done = _run(compiler, f"-march={arch}", "-s", "main.py", Path(folder, "main.py"))
    said = done.stdout + done.stderr
    return said.strip() if "SyntaxError" in said or "IndentationError" in said else None


def _run(*command: str | Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


def default_compiler() -> str:
    try:
        import mpy_cross
    except (ImportError, SystemExit):
        raise BoardError("mpy-cross is not installed: deploy without --mpy") from None
    return str(mpy_cross.mpy_cross)
