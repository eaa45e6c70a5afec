"""The names that differ between MicroPython and CPython. Every other module runs on both.

A board searches its flash at each `import os`, so the built-in modules are imported only here.
"""

import sys
from array import array as array
from binascii import crc32 as crc32

TYPE_CHECKING = False
ON_BOARD = sys.implementation.name == "micropython"
ON_XTENSA = getattr(sys.implementation, "_mpy", 0) >> 10 & 15 == 10  # an ESP32, S2 or S3

if TYPE_CHECKING or not ON_BOARD:
    from .standin import *  # noqa: F403
else:
    import os  # noqa: F401
    from io import BytesIO, IOBase  # noqa: F401
    from time import sleep_ms, ticks_diff, ticks_ms  # noqa: F401

    import micropython  # noqa: F401
    from micropython import const  # noqa: F401

    try:
        from _thread import allocate_lock, get_ident
    except ImportError:
        from .threadless import allocate_lock, get_ident  # noqa: F401

    allocate_turn_lock = allocate_lock

    # The compiler knows viper's types by name, and ignores all other annotations.
    Any = ptr8 = ptr16 = ptr32 = uint = None
