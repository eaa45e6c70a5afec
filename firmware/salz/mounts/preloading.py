"""Loads a mount's kernels early on an Xtensa ESP32, where later may be too late.

Those chips keep machine code outside the heap. The heap grows on demand, at last into all the RAM
that is left, and no kernel can be loaded after that.
"""

from ..runtime.port import Any, BytesIO
from ..runtime.stack import TO_IMPORT, check_stack


def has_woken() -> bool:
    """After deep sleep, a program will most likely append a line and sleep again."""
    from machine import DEEPSLEEP_RESET, reset_cause

    return bool(reset_cause() == DEEPSLEEP_RESET)


def preload(compression: "dict[str, Any]") -> None:
    try:
        check_stack(TO_IMPORT)
        from ..encoding.encoder import Encoder
        from ..settings import Settings

        plan = Settings(**compression).plan
        Encoder(BytesIO(), plan)  # first, as storing matters more
        if plan.restart:  # gzip and zlib are read by the firmware's own code
            from ..decoding.decoder import for_header

            for_header(plan.frame().header(plan))
    except (MemoryError, RuntimeError):
        pass  # appending needs no kernel, and each use of one tries again
