"""Runs the board tests on emulated chips: `emulated.py ci`, or `emulated.py all` for a release.

Images are in $SALZ_IMAGES (default ~/.cache/salz), and emulators in $SALZ_EMULATORS (default
../shared). An emulator takes an image, prints its socket:// address, and runs until it is stopped.
"""

import contextlib
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[1]
IMAGES = Path(os.environ.get("SALZ_IMAGES") or Path.home() / ".cache" / "salz")
EMULATORS = Path(os.environ.get("SALZ_EMULATORS") or ROOT.parent / "shared")

# Each run, the slowest first: an image, the marker of its tests, and pytest's other arguments.
CI = [
    ("pico-1.28.0.uf2", "board and not long", "tests/host", "tests/test_budget.py"),
    ("pico-1.28.0.uf2", "board and not long", "tests/firmware"),
    ("esp32s3-1.28.0.bin", "chip"),
    ("esp32-1.26.1.bin", "chip"),
    ("pico2-1.24.1.uf2", "chip"),
    ("esp32c3-1.28.0.bin", "chip"),
]
LONG = [
    ("pico-1.28.0.uf2", "board and long", "tests/host"),
    ("pico-1.28.0.uf2", "board and long", "tests/firmware"),
]
OTHERS = ["pico-1.24.1.uf2", "esp32-1.23.0.bin", "esp32-1.25.0.bin", "esp32c3-1.24.1.bin"]
ROMS = {"esp32": ["esp32_brom.elf"], "esp32c3": ["esp32c3_rom.bin", "esp32c3_drom.bin"]}
_SECONDS = 2400
_starting = threading.Lock()  # an emulator installs itself on its first run


def emulator_for(image):
    chip = image.partition("-")[0]
    name = "esp" if chip.startswith("esp") else chip
    return Path(name == "pico" and os.environ.get("SALZ_EMULATOR") or EMULATORS / name / name)


def lacking(image):
    roms = ROMS.get(image.partition("-")[0], [])
    needed = [IMAGES / image, *(IMAGES / rom for rom in roms), emulator_for(image)]
    return [str(path) for path in needed if not path.exists()]


@contextlib.contextmanager
def booted(image):
    command = ["timeout", str(_SECONDS + 60), emulator_for(image), IMAGES / image]
    with _starting:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        port = next((line.strip() for line in process.stdout if line.startswith("socket://")), None)
    try:
        yield port
    finally:
        process.terminate()
        process.communicate()


def passes(image, marker, *paths):
    with booted(image) as port:
        if not port:
            print(f"== {image}: its emulator did not start", flush=True)
            return False
        command = ["timeout", str(_SECONDS), sys.executable, "-m", "pytest", "-q", "--durations=3"]
        command += ["-p", "no:cacheprovider", "-m", marker, "--port", port, *paths]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    print(
        f"== {image}, -m {marker}: status {done.returncode}\n{done.stdout}{done.stderr}", flush=True
    )
    return not done.returncode


def main(scope):
    plan = CI
    if scope == "all":
        present = [path.name for kind in ("uf2", "bin") for path in IMAGES.glob(f"*-*.{kind}")]
        images = dict.fromkeys([*(run[0] for run in CI), *OTHERS, *sorted(present)])
        plan = LONG + [(image, "chip") for image in images]
    for image in dict.fromkeys(run[0] for run in plan):
        if missing := lacking(image):
            print(f"== {image} was not run. Not found: {', '.join(missing)}", flush=True)
    plan = [run for run in plan if not lacking(run[0])]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return all(list(pool.map(lambda run: passes(*run), plan)))


if __name__ == "__main__":
    if sys.argv[1:] not in (["ci"], ["all"]):
        sys.exit(__doc__)
    sys.exit(not main(sys.argv[1]))
