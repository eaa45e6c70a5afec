"""Tells where filesystems other than the root's are mounted."""

import os


def _mounts() -> list:
    try:
        import vfs

        return [point for _, point in vfs.mount() if point != "/"]
    except (ImportError, TypeError):
        pass
    # Before MicroPython 1.25, they are the first entries of the root, and the only ones in bytes.
    points = []
    try:
        for entry in os.ilistdir(b"/"):  # type: ignore[attr-defined]
            if not isinstance(entry[0], bytes):
                break
            points.append("/" + entry[0].decode())
    except UnicodeError:
        pass
    return points
