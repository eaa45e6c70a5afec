"""A Link to a board's raw REPL, on mpremote's transport.

Code travels in raw-paste mode, where the board grants each 128-byte window, so its input ring
cannot overflow. Binary data travels inside that code as base64.
"""

import contextlib
import errno
import io
import struct
from collections.abc import Callable, Iterator

import serial
import serial.tools.list_ports
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from .link import BoardError, Link, RemoteError

_READ_TIMEOUT = 10
_SILENCE = 120  # compiling the firmware is the longest wait


class SerialLink(Link):
    """Stops the board's program, and on closing starts it again or says that it has not."""

    def __init__(self, port: str, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._port = port
        self._transport = _open(port)
        self._has_main = False
        self._stopped = False
        self.restart: bool | None = None  # start main.py on closing; None: if it was running
        try:
            with self._guard():
                self._stopped = not self._answers(b"\r", b">>> ", 1)  # as an idle REPL does
                # A program may need a while to close its log, and must not get a second Ctrl-C.
                self._answers(b"\x03", b">>> ", 3)
                self._transport.enter_raw_repl(False, _READ_TIMEOUT)
            self.load("rescue")
            for path in self.call("close_logs"):
                tell(f"The flash is full: {path!r} has lost what was not yet flushed.")
            self._has_main = self.call("has_main")
            self.reset()
        except BaseException:
            self.close()
            raise

    def run(self, code: str) -> bytes:
        with self._guard():
            output, failure = self._transport.exec_raw(code, timeout=_SILENCE)
        if failure:
            raise RemoteError(failure.decode(errors="replace"))
        return bytes(output)

    def reset(self) -> None:
        with self._guard():
            self._transport.enter_raw_repl(soft_reset=True)

    def start_main(self) -> None:
        """Have close() start a main.py that has just been written."""
        self._has_main = self.restart = True

    def close(self) -> None:
        restart = self._has_main and (self._stopped if self.restart is None else self.restart)
        try:
            # Ctrl-C ends a paste or a call that our own Ctrl-C cut short.
            self._transport.serial.write(b"\r\x03\x03")
            self._transport.exit_raw_repl()
            if restart:
                restart = self._answers(b"", b">>> ") and self._answers(b"\x04", b"soft reboot")
            else:
                self._answers(b"", b">>> ", 2)
        except OSError:
            restart = False
        finally:
            with contextlib.suppress(OSError):
                self._transport.close()
        if restart:
            self._tell("Started main.py on the board.")
        elif self._stopped or self.restart:
            self._tell("The board's program has not been restarted: reset the board to log again.")

    def _answers(self, request: bytes, answer: bytes, seconds: int = _READ_TIMEOUT) -> bool:
        port = self._transport.serial
        port.write(request)
        port.timeout = seconds  # on a pty, mpremote's reads block for this long
        heard = self._transport.read_until(1, answer, timeout_overall=seconds)
        port.timeout = _READ_TIMEOUT
        return bool(heard.endswith(answer))

    @contextlib.contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it last read
                yield
        except (TransportError, struct.error):
            raise BoardError(
                f"no answer from MicroPython on {self._port}: reset the board (it may be "
                "asleep, or in its bootloader) and try again"
            ) from None
        except OSError:
            raise BoardError(f"lost the board on {self._port}: check the cable") from None


def _open(port: str) -> SerialTransport:
    if port == "auto" or port.startswith("id:"):
        devices = [
            found.device
            for found in sorted(serial.tools.list_ports.comports())
            if (found.vid is not None if port == "auto" else found.serial_number == port[3:])
        ]
        if not devices:
            raise BoardError("no board found: plug one in, or name it with --port")
    else:
        devices = [_expand(port.removeprefix("port:"))]
    for device in devices:
        try:
            transport = SerialTransport(device, timeout=_READ_TIMEOUT)
        except TransportError:
            continue
        except ValueError as error:
            raise BoardError(f"{port} is not a port ({error}): check --port") from None
        transport.serial.write_timeout = _READ_TIMEOUT
        return transport
    raise BoardError(_why_not(devices[0]))


def _expand(name: str) -> str:
    """Expand mpremote's short names, a0, u0 and c1."""
    prefix = {"a": "/dev/ttyACM", "u": "/dev/ttyUSB", "c": "COM"}.get(name[:1])
    return prefix + name[1:] if prefix and name[1:].isdigit() else name


def _why_not(device: str) -> str:
    """mpremote hides why a port did not open, so ask again."""
    try:
        serial.serial_for_url(device, exclusive=True).close()
        code: int | None = errno.EBUSY
    except OSError as error:
        # On Windows a port in use is "access denied", with no errno.
        code = errno.EBUSY if "PermissionError" in str(error) else error.errno
    if code in (errno.EBUSY, errno.EAGAIN):
        return f"{device} is busy: close Thonny, mpremote or whatever else has it open"
    if code == errno.EACCES:
        return f"no permission to open {device}: join its group (often dialout) and log in again"
    return f"no board at {device}: check the cable, and the name with `mpremote connect list`"
