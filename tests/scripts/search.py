"""Uses an Index. It needs heap.py's names."""
# ruff: noqa: F821

from salz.search import Index


def answers(text, patterns):
    index = Index(text)
    return [
        (index.find(p), index.rfind(p), index.count(p), index.findall(p), index.longest_match(p))
        for p in patterns
    ]


def on_a_run(size, lcp):
    """Return the bytes that an index of `size` zeros holds, and some of its answers."""
    text = bytes(size)
    before = held()
    index = Index(text, lcp)
    return held() - before, index.count(b"\0\0"), index.rfind(bytes(9)), index.find(b"\1")
