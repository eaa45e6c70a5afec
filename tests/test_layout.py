"""Imports run one way."""

import ast
import importlib.util
import re
import subprocess
import sys

import pytest

from support import ROOT

STAGES = ["encoding/finders", "encoding/coders", "encoding/frames", "decoding/kernels"]


def imports(top, folder):
    """Yield (module, what it imports) for the modules below a folder, with names made absolute."""
    paths = list((ROOT / top / folder).rglob("*.py"))
    assert paths
    for path in paths:
        package = ".".join(path.relative_to(ROOT / top).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from ((path.name, f"{base}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_knows_neither_the_others_nor_the_log(stage):
    allowed = f"salz.{stage.replace('/', '.')}.", "salz.runtime."
    allowed += "salz.encoding.formats.plan.", "salz.encoding.layouts.", "salz.encoding.scales."
    ours = [pair for pair in imports("firmware", f"salz/{stage}") if pair[1].startswith("salz")]
    assert ours and [pair for pair in ours if not pair[1].startswith(allowed)] == []


def test_only_the_disk_opens_lists_and_deletes_files():
    paths = (ROOT / "firmware" / "salz").rglob("*.py")
    users = {
        path.name
        for path in paths
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call)
        and re.fullmatch(r"open|os\.(remove|rename|i?listdir|stat\w*)", ast.unparse(node.func))
    }
    assert users == {"disk.py"}


def test_the_hosts_decoder_imports_only_the_standard_library_and_itself():
    allowed = "salz_host.decoder.", "salz_host.errors.", "salz_host.events."
    assert [
        (module, name)
        for module, name in imports("host", "salz_host/decoder")
        if name.partition(".")[0] not in sys.stdlib_module_names and not name.startswith(allowed)
    ] == []


@pytest.mark.parametrize(
    "wing, libraries",
    [("device", ("mpremote", "serial")), ("build", ("mpy_cross", "llvmlite", "elftools"))],
)
def test_only_one_wing_knows_a_library(wing, libraries):
    def users(folder):
        return [pair for pair in imports("host", folder) if pair[1].startswith(libraries)]

    assert sorted(users("salz_host")) == sorted(users(f"salz_host/{wing}")) != []


def test_no_command_imports_the_extra_until_it_is_needed():
    code = "import sys, salz_host.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "click" in loaded and not {"llvmlite", "matplotlib", "numpy", "pandas", "pyarrow"} & set(
        loaded
    )


@pytest.mark.parametrize("tool", ["bundler", "native", "viper"])
def test_the_builds_tools_import_nothing_of_salz(tool):
    ours = {name for _, name in imports("host", f"salz_host/build/{tool}") if "salz" in name}
    assert ours and all(name.startswith(f"salz_host.build.{tool}.") for name in ours)


def test_the_firmware_knows_nothing_of_the_host():
    assert [pair for pair in imports("firmware", "salz") if "salz_host" in pair[1]] == []
