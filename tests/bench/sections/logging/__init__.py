"""What `salz.open` costs, in each of the ways that people write a logger."""

from . import flushes, kept_open, printing, ways


def on_host(link, corpus):
    if corpus.text_logs:
        yield "ways", ways.sizes_and_erases(link, corpus.text_logs)


def on_board(link, corpus):
    yield "logger", kept_open.size_and_cycles(link)
    yield "flushes", flushes.times(link)
    yield "print", printing.cycles(link, corpus.text_logs)
