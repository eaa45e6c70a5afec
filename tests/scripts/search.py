import gc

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
    gc.collect()
    before = gc.mem_alloc()
    index = Index(text, lcp)
    gc.collect()
    return gc.mem_alloc() - before, index.count(b"\0\0"), index.rfind(bytes(9)), index.find(b"\1")
