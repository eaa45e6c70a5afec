"""What a mount keeps through power cuts, what its limits drop, and how its batches are spread."""

import pytest

from records import line, numbers

kinds = pytest.mark.parametrize("kind", ["littlefs", "fat"])


@kinds
@pytest.mark.parametrize(
    "change", ["rename", "rename over another", "rename over a plain file", "rewrite"]
)
@pytest.mark.sampled
def test_a_cut_leaves_a_change_undone_or_done(mounted, kind, change):
    before, after, others, cuts = mounted.call("outcomes_of_cuts", kind, change)
    assert before != after and cuts > 10 and others == []


@kinds
def test_a_file_a_day_is_compressed(mounted, kind):
    names, shown, most, _ = mounted.call("days", kind, 14, 350, {"journal": 8000}, 100)
    assert sorted(shown) == sorted([*names, "notes.txt"])
    assert most < 0.55 * sum(map(len, shown.values()))


@kinds
@pytest.mark.parametrize("wakes", [0, 50])
@pytest.mark.parametrize("options", [{"max_bytes": 30_000}, {"min_free": 150_000}], ids=str)
@pytest.mark.sampled
def test_the_oldest_data_of_the_whole_mount_goes_first(mounted, kind, wakes, options):
    names, shown, most, least = mounted.call("days", kind, 50, 400, options, wakes)
    assert shown.pop("notes.txt") == b"mine\n"
    kept = names[-len(shown) :]
    assert sorted(shown) == sorted(kept) and 4 < len(kept) < 40
    found = numbers(b"".join(shown[name] for name in kept))
    assert found == list(range(found[0], 50 * 400))
    assert most <= options.get("max_bytes", most) and least >= options.get("min_free", 0) - 2048


def test_one_file_rotates_within_a_cap(mounted):
    (name,), shown, most, _ = mounted.call("days", "littlefs", 1, 9000, {"max_bytes": 12_000}, 0)
    assert 6000 < most <= 12_000 and shown[name].endswith(line(8999))
    assert numbers(shown[name]) == list(range(numbers(shown[name])[0], 9000))


@pytest.mark.parametrize(
    "kind, files, wakes", [("littlefs", 1, 0), ("fat", 1, 0), ("fat", 3, 0), ("fat", 1, 7)]
)
def test_a_long_run_keeps_its_free_room_and_drops_little_at_a_time(mounted, kind, files, wakes):
    least, most, free = mounted.call("steady", kind, files, {"min_free": 100_000}, wakes, 4000)
    assert least > 0.6 * most > 15_000 and free >= 100_000 - 2048 * bool(wakes)


PACKED = {"format": "samples", "record": "<IHI"}


@pytest.mark.parametrize(
    "options, size, keeps_open",
    [
        ({"max_bytes": 70_000}, 4090, True),
        ({"max_bytes": 70_000}, 1500, True),
        ({"max_bytes": 70_000}, 4090, False),
        ({"max_bytes": 4000}, 250, True),
        ({"max_bytes": 20_000, **PACKED}, 30_000, False),
        ({"max_bytes": 4000, **PACKED}, 777, True),
        ({"max_bytes": 4000, "flush_bytes": 1, **PACKED}, 77, True),
    ],
    ids=str,
)
def test_rotation_leaves_whole_packed_records(mounted, options, size, keeps_open):
    left = mounted.call("packed_and_rotated", options, size, keeps_open)
    assert 0 < left[-1] < 250_000 and [count for count in left if count % 10] == []


def test_many_tiny_files_make_way_too(mounted):
    names, shown, _, least = mounted.call("days", "littlefs", 90, 25, {"min_free": 170_000}, 25)
    assert 8 < len(shown) < 60 and set(names[-8:]) < set(shown) and least > 160_000


@pytest.mark.unbundled
@pytest.mark.parametrize(
    "files, lines, through_a_mount",
    [(1, 10, True), (1, 250, True), (5, 10, True), (1, 10, False), (1, 250, False)],
)
def test_no_call_makes_a_whole_batch(mounted, files, lines, through_a_mount):
    most, total = mounted.call("most_compressed_in_a_call", files, lines, through_a_mount)
    assert total > 140_000 and most <= 4 * lines * len(line(10_000)) + 512
