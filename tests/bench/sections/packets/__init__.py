"""The size of a Packer's packets, what they cost a board, and how well they are checked."""

from . import costs, damage, sizes


def on_host(link, corpus):
    if corpus.text_logs:
        yield "packet sizes", sizes.bits(link, corpus.text_logs)
        yield "packet damage", damage.slips(link, corpus.text_logs)


def on_board(link, corpus):
    if corpus.text_logs:
        yield "packet times", costs.times(link, corpus.text_logs)
        yield "packer heap", costs.heap(link, corpus.text_logs)
