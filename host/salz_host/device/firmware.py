"""The files that go to a board, as source or compiled."""

import subprocess
import tempfile
from pathlib import Path

import salz

from .link import BoardError, Identity

_MPY_VERSION = (6, 3)


def sources() -> list[Path]:
    """Return the firmware's modules, less the one that only CPython needs."""
    folder = Path(salz.__file__).parent
    return sorted(path for path in folder.glob("*.py") if path.name != "standin.py")


def cross_compile(source: Path, arch: str, compiler: str) -> bytes:
    """Return a module as .mpy. Any message is an error: old compilers only print some faults."""
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "module.mpy")
        command = [compiler, f"-march={arch}", "-s", f"salz/{source.name}", "-o", str(target)]
        done = subprocess.run([*command, str(source)], capture_output=True, text=True, timeout=60)
        if done.returncode or done.stdout or done.stderr:
            said = " ".join((done.stdout + done.stderr).split())
            raise BoardError(f"mpy-cross failed on {source.name} ({said}): deploy without --mpy")
        return target.read_bytes()


def modules(board: Identity, mpy: bool, compiler: str | None = None) -> dict[str, bytes]:
    """Return the contents of /lib/salz for `board`, by file name."""
    if not mpy:
        return {source.name: source.read_bytes() for source in sources()}
    if board.mpy != _MPY_VERSION:
        raise BoardError("this firmware loads another version of .mpy: deploy without --mpy")
    assert board.arch
    compiler = compiler or default_compiler()
    return {
        source.stem + ".mpy": cross_compile(source, board.arch, compiler) for source in sources()
    }


def default_compiler() -> str:
    try:
        import mpy_cross
    except (ImportError, SystemExit):
        raise BoardError("mpy-cross is not installed: deploy without --mpy") from None
    return str(mpy_cross.mpy_cross)
