"""The files of each release, from the repository's history."""

import io
import subprocess
import tarfile

import pytest

from salz_host.build.compiler import Compiler
from support import ROOT

COMMITS = ["1f1b80b", "cd7f2fa"]  # of format versions 1 and 2


def tree(commit, folder=""):
    """Return a commit's files below a folder, by relative path."""
    done = subprocess.run(["git", "archive", f"{commit}:{folder}"], cwd=ROOT, capture_output=True)
    if done.returncode:
        pytest.skip(f"this clone's history lacks {commit}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as tar:
        return {each.name: tar.extractfile(each).read() for each in tar if each.isfile()}


def package(commit, arch=None):
    """Return the files of its /lib/salz: source, or each module compiled for `arch`."""
    files = tree(commit, "firmware/salz")
    del files["standin.py"]
    if not arch:
        return files
    compiler = Compiler(arch)
    return {
        name.removesuffix(".py") + ".mpy": compiler.compiled(text.decode(), f"salz/{name}")
        for name, text in files.items()
    }
