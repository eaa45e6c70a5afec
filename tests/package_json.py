"""`python tests/package_json.py` rewrites package.json, which tells mip what to install."""

import json

import salz
from salz_host.build.firmware import sources
from support import ROOT

PATH = ROOT / "package.json"


def text():
    rows = (json.dumps([f"salz/{name}", f"firmware/salz/{name}"]) for name in sources())
    urls = ",\n    ".join(rows)
    return f'{{\n  "version": "{salz.__version__}",\n  "urls": [\n    {urls}\n  ]\n}}\n'


if __name__ == "__main__":
    PATH.write_text(text())
