"""salz.search.Index, against bytes.find and bytes.rfind."""

import random

import pytest

from salz.search import Index
from scripts.search import answers
from support import load, mixture


def expected(text, pattern):
    places = [at for at in range(len(text) + 1) if text.startswith(pattern, at)]
    length = max(n for n in range(len(pattern) + 1) if pattern[:n] in text)
    longest = (text.find(pattern[:length]), length) if length else (-1, 0)
    return text.find(pattern), text.rfind(pattern), len(places), places, longest


def patterns_for(text, seed):
    rng = random.Random(seed)
    found = [b"", b"\0", b"\xff", text[-3:] + b"\0", text[-40:], text[:70] + b"x"]
    for size in (1, 2, 5, 31, 32, 33, 60) * 3:
        start = rng.randrange(len(text) + 1)
        found += [text[start : start + size], text[start : start + size] + b"a,"]
    return found


TEXTS = [b"", b"a", b"mississippi", bytes(300), b"ab" * 150, *(mixture(1500, n) for n in range(5))]


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_answers_are_those_of_bytes(text):
    patterns = patterns_for(text, len(text))
    assert answers(text, patterns) == [expected(text, pattern) for pattern in patterns]


def test_answers_are_the_same_in_viper(device):
    load(device, "heap", "search")
    for text in TEXTS[:6]:
        patterns = patterns_for(text, 1)[:20]
        assert device.call("answers", text, patterns) == [expected(text, p) for p in patterns]


def test_a_run_builds_in_2_bytes_a_position_or_4_with_lcp(device):
    load(device, "heap", "search")
    for lcp, size in (False, 20_000), (True, 8000):
        heap, *found = device.call("on_a_run", size, lcp)
        assert 0 <= heap - size * (4 if lcp else 2) < 1000
        assert found == [size - 1, size - 9, -1]


def test_65535_bytes_are_taken_and_no_more(unix):
    load(unix, "heap", "search")
    assert unix.call("on_a_run", 65535, True)[1:] == (65534, 65526, -1)
    with pytest.raises(ValueError, match="at most 65535"):
        Index(bytes(65536))


def test_the_arrays_are_the_papers_and_text_is_utf_8():
    index = Index("mississippi", lcp=True)
    assert list(index.suffixes) == [10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2]
    assert list(index.lcp) == [0, 1, 1, 4, 0, 0, 1, 0, 2, 1, 3]
    assert Index("°C °F").findall("°") == [0, 4]
    for attempt in lambda: Index(7), lambda: index.find(7):
        with pytest.raises(TypeError):
            attempt()
