"""A page of prose, with generated text between `<!-- mark -->` and `<!-- end -->`."""

import re

from support import ROOT

DOCS = ROOT / "docs"


class Page:
    def __init__(self, path):
        self._path = path

    def __getitem__(self, mark):
        return self._find(mark)[0].strip()

    def __setitem__(self, mark, text):
        found = self._find(mark)
        before, after = found.string[: found.start()], found.string[found.end() :]
        self._path.write_text(f"{before}\n{text}\n\n{after}")
        print(f"{text}\n", flush=True)

    def _find(self, mark):
        found = re.search(rf"(?s)(?<=<!-- {mark} -->\n).*?(?=<!-- end -->)", self._path.read_text())
        if not found:
            raise KeyError(f"{self._path.name} has no <!-- {mark} -->")
        return found
