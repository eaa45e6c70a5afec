"""What a mount saves and costs, and the time of sizes and bookmarks."""

from . import room, times


def on_host(link, corpus):
    yield "mount room", room.against_plain_files(link, corpus.text_logs)


def on_board(link, corpus):
    yield "mount calls", times.calls(link)
    yield "sizes and bookmarks", times.sizes_and_bookmarks(link)
    yield "mount logger", times.readme(link)
