"""The part of a freeze manifest that is the same for every board."""

import glob

_modules = sorted(
    path[len("../firmware/salz/") :]
    for path in glob.glob("../firmware/salz/**/*.py", recursive=True)
)
_modules.remove("runtime/standin.py")
package("salz", files=_modules, base_path="../firmware")
