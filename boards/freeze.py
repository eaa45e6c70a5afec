"""The part of a freeze manifest that is the same for every board."""

import os

_modules = sorted(name for name in os.listdir("../firmware/salz") if name.endswith(".py"))
_modules.remove("standin.py")
package("salz", files=_modules, base_path="../firmware")
