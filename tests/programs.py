"""Random programs against a model of what a log must hold: `python tests/programs.py 20000`.

A second number is the first seed. Even seeds run on littlefs, and odd ones on FAT. With
`mounted` after them, the programs use the builtin `open` on a mount.
"""

import collections
import sys
import warnings

from records import of_files
from salz_host.device.link import BoardError
from salz_host.device.unix_link import UnixLink
from support import load

HEAP = "4M"  # which is quick to fill and to collect
_COMPARED = 11  # one program in so many has its logs decoded on the host too


def run(link, seeds, kind="Program"):
    """Return the reports of the programs that failed, by seed, and how often each fault came."""
    failures, faults = {}, collections.Counter()
    load(link, "faulty", "model", "programs", "mounted_programs")
    for seed in seeds:
        try:
            failure, counts, logs = link.evaluate(
                f"run_program({seed}, {not seed % _COMPARED}, {kind})"
            )
        except BoardError as error:
            failure, counts, logs = str(error), {}, []
        faults.update(counts)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a plain file that has the log's name
            for name, files, data in logs:
                if data and of_files(files, name) != data:
                    failure = f"the host and the board read {name} differently"
        if failure:
            failures[seed] = failure
            link.reset()
            load(link, "faulty", "model", "programs", "mounted_programs")
    return failures, faults


if __name__ == "__main__":
    numbers = [int(word) for word in sys.argv[1:] if word != "mounted"]
    count, first = numbers[0], [*numbers, 0][1]
    kind = "MountedProgram" if "mounted" in sys.argv else "Program"
    with UnixLink(HEAP) as unix:
        failed, met = run(unix, range(first, first + count), kind)
    for number, report in failed.items():
        print(f"Seed {number}:", report if count == 1 else report.strip().splitlines()[-1][:200])
    print(f"{count - len(failed)} programs passed and {len(failed)} failed. They met {dict(met)}.")
    sys.exit(bool(failed))
