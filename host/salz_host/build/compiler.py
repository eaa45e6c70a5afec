"""Runs mpy-cross."""

import subprocess
import tempfile
from pathlib import Path

MPY_VERSION = (6, 3)  # of the files that it makes
ARCHITECTURES = """armv6 armv6m armv7m armv7em armv7emsp armv7emdp xtensa xtensawin
rv32imc rv64imc x86 x64""".split()
# PyPI's builds of these releases make RISC-V code that wrecks the stack pointer.
_UNSOUND = {"rv32imc": ("1.24", "1.25")}


class CannotCompile(Exception):
    """The message says why."""


class Compiler:
    """For one architecture. `program` is another mpy-cross than the one installed with salz."""

    def __init__(self, arch: str, program: str | None = None) -> None:
        self.arch = arch
        self._program = program or installed_program()
        banner = self._run("--version")
        if "emitting mpy v{}.{}".format(*MPY_VERSION) not in banner:
            raise CannotCompile("mpy-cross makes another version of .mpy")
        for release in _UNSOUND.get(arch, ()):
            if f"v{release}." in banner:
                raise CannotCompile(f"mpy-cross {release} makes {arch} code that crashes")

    def compiled(self, source: str, label: str) -> bytes:
        """Return a module as .mpy. Tracebacks name it by `label`.

        Any message is an error, as old compilers only print some faults.
        """
        said, code = self._compile(source.encode(), label)
        if said or not code:
            raise CannotCompile(f"mpy-cross failed on {label} ({' '.join(said.split())})")
        return code

    def syntax_error(self, program: bytes) -> str | None:
        """Return what a board's compiler would say against a main.py."""
        said, _ = self._compile(program, "main.py")
        return said.strip() if "SyntaxError" in said or "IndentationError" in said else None

    def _compile(self, source: bytes, label: str) -> tuple[str, bytes]:
        with tempfile.TemporaryDirectory() as folder:
            path, target = Path(folder, "module.py"), Path(folder, "module.mpy")
            path.write_bytes(source)
            # -O3 leaves out line numbers, which would cost heap, and would be a bundle's.
            said = self._run(f"-march={self.arch}", "-O3", "-s", label, "-o", target, path)
            return said, target.read_bytes() if target.exists() else b""

    def _run(self, *arguments: str | Path) -> str:
        command = [self._program, *arguments]
        try:
            done = subprocess.run(command, capture_output=True, errors="replace", timeout=60)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise CannotCompile(f"mpy-cross does not run ({error})") from None
        return done.stdout + done.stderr


def installed_program() -> str:
    try:
        import mpy_cross
    except (ImportError, SystemExit):
        raise CannotCompile("mpy-cross is not installed") from None
    return str(mpy_cross.mpy_cross)
