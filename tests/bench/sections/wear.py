"""Flash erases under each policy of flushing."""

from salz_host.device.generated import weather_log
from support import load

from ..markdown import spelled, table


def on_host(link, corpus):
    load(link, "flash")
    policies = [{"flush_bytes": size} for size in (256, 1024)] + [{}, {"flush_bytes": None}]
    rows = [["`flush()` after each line", *link.call("wear", weather_log(65536), True, {})]]
    rows += [[spelled(o), *link.call("wear", weather_log(65536), False, o)] for o in policies]
    yield "wear", table(["Policy", "Erases", "Bytes stored"], rows)
