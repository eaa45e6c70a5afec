"""Random file operations, through a mount and in a plain folder: `python tests/twins.py 10000`.

A second number is the first seed. The mount's own folder is on littlefs or FAT.
"""

import sys

from salz_host.device.unix_link import UnixLink
from support import load


def run(link, seeds):
    """Return a report on each sequence whose results differed, by seed."""
    load(link, "faulty", "twins")
    reports = {seed: link.call("run_twins", seed) for seed in seeds}
    return {seed: report for seed, report in reports.items() if report}


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int([*sys.argv, 0][2])
    with UnixLink("8M") as unix:
        failed = run(unix, range(first, first + count))
    for number, report in failed.items():
        print(f"Seed {number}:", report if count == 1 else report.strip().splitlines()[-1][:200])
    print(f"{count - len(failed)} sequences gave the same results, and {len(failed)} did not.")
    sys.exit(bool(failed))
