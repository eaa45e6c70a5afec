"""The bundler, on small packages that the unix port then runs."""

import textwrap

import pytest

from salz_host.build.bundler import BundleError, bundled
from salz_host.device.link import RemoteError
from support import write_files

FLAGS = {"TYPE_CHECKING": False, "ON_BOARD": True}


def bundle(modules, apart=(), public=None):
    """`main` is public. Each module that is not `apart` shares its bundle."""
    sources = {"__init__": ""} | {name: textwrap.dedent(text) for name, text in modules.items()}
    bundles = {name.replace(".", "_"): [name] for name in ["__init__", *apart]}
    bundles["main"] = [name for name in modules if name not in ["__init__", *apart]]
    return bundled("pkg", sources, bundles, {"__init__": [], "main": public or []}, FLAGS)


@pytest.fixture
def run(unix, tmp_path):
    """Returns the value of an expression, once the bundles' `main` is imported."""

    def evaluate(bundles, expression):
        files = {f"{name}.py": text.encode() for name, text in bundles.items()}
        write_files(tmp_path / "pkg", files)
        unix.run(f"import sys\nsys.path.insert(0, {str(tmp_path)!r})")
        unix.run("import pkg\nfrom pkg import main")
        return unix.evaluate(f"({expression})")

    return evaluate


def test_modules_become_one_and_run_in_the_order_of_their_imports(run):
    bundles = bundle(
        {
            "main": "from .deep.b import twice\nvalue = twice + 1",
            "deep.b": "from ..a import once\ntwice = 2 * once",
            "a": "once = 5",
        }
    )
    assert "import" not in bundles["main"]
    assert run(bundles, "main.value, sorted(n for n in sys.modules if n[:3] == 'pkg')") == (
        11,
        ["pkg", "pkg.main"],
    )


def test_a_name_that_two_modules_define_keeps_both_meanings(run):
    modules = {
        "main": "from . import a, b\ndef read(): return a.read(), b.read()",
        "a": "size = 1\ndef read(): return size",
        "b": "size = 2\ndef read(): return size",
    }
    assert run(bundle(modules), "main.read()") == (1, 2)


@pytest.mark.parametrize(
    "body",
    [
        "def f(read=1): return disk.read() + read",
        "def f():\n read = 1\n return disk.read() + read",
        "def f():\n read = 1\n return (lambda: disk.read() + read)()",
        "def f(): return [disk.read() + read for read in [1]][0]",
        "def f():\n try: 1 // 0\n except Exception as read: return disk.read() + bool(read)",
        "class C:\n read = 1\n value = disk.read() + read\ndef f(): return C.value",
        "def f():\n from math import floor as read\n return disk.read() + read(1.5)",
    ],
)
def test_a_local_name_does_not_capture_another_modules(run, body):
    modules = {"main": f"from . import disk\n{body}", "disk": "def read(): return 10"}
    assert run(bundle(modules), "main.f()") == 11


def test_a_modules_own_name_does_not_hide_a_builtin_from_the_others(run):
    modules = {
        "main": "from . import a\nvalue = a.len('abc'), len('abc')",
        "a": "def len(x): return x",
    }
    assert run(bundle(modules), "main.value") == ("abc", 3)


def test_an_import_inside_a_function_still_waits(run):
    modules = {
        "main": "def f():\n from .late.part import g as h\n return h()",
        "late.part": "def g(): return 7",
    }
    loaded = "'pkg.late_part' in sys.modules"
    found = run(bundle(modules, ["late.part"]), f"{loaded}, main.f(), {loaded}")
    assert found == (False, 7, True)


def test_garbage_is_collected_before_a_bundle_is_loaded_late_and_only_then(run):
    modules = {
        "main": """
            import gc
            def is_collected():
                bytearray(100_000)
                before = gc.mem_alloc()
                from .late import g
                return gc.mem_alloc() < before
        """,
        "late": "def g(): pass",
    }
    found = run(bundle(modules, ["late"]), "main.is_collected(), main.is_collected()")
    assert found == (True, False)


def test_a_module_can_be_handed_about_as_an_object(run):
    modules = {
        "main": """
            def kernel():
                from . import a
                return a
            def use(): return kernel().find(), getattr(kernel(), "SIZE"), hasattr(kernel(), "x")
        """,
        "a": "from .b import find\nSIZE = 3",
        "b": "def find(): return 2",
    }
    assert run(bundle(modules, ["a", "b"]), "main.use()") == (2, 3, False)


def test_state_is_shared_between_bundles(run):
    modules = {
        "main": "from . import a\nfrom .b import add\ndef f():\n add()\n return a.seen",
        "a": "seen = []",
        "b": "from .a import seen\ndef add(): seen.append(1)",
    }
    assert run(bundle(modules, ["a", "b"]), "main.f()") == [1]


def test_constants_reach_viper_as_numbers(run):
    modules = {
        "main": """
            import micropython
            from .a import LOW, SIZE
            @micropython.viper
            def f(data: ptr8) -> int:
                return data[SIZE] - LOW
        """,
        "a": """
            from micropython import const
            _ONE = const(1)
            SIZE = const(_ONE << 1)
            LOW = const(-3)
        """,
    }
    bundles = bundle(modules)
    assert "SIZE" not in bundles["main"] and run(bundles, "main.f(b'abc')") == 102


def test_what_a_board_never_runs_is_left_out(run):
    modules = {
        "main": '''
            """Words."""
            from .a import ON_BOARD, TYPE_CHECKING, used
            if TYPE_CHECKING or not ON_BOARD:
                from typing import Words
            def f(x: "Unknown" = 0):
                """Words."""
                return used() if ON_BOARD and not x else "other"
        ''',
        "a": """
            TYPE_CHECKING = False
            ON_BOARD = Words
            def used(): return 1
            def Words(): pass
        """,
    }
    bundles = bundle(modules)
    assert "Words" not in bundles["main"] and "BOARD" not in bundles["main"]
    assert run(bundles, "main.f(), main.f(1)") == (1, "other")


def test_a_statement_that_does_more_than_define_is_kept(run):
    modules = {"main": "from .a import table", "a": "table = {}\nfor n in 1, 2: table[n] = n"}
    assert run(bundle(modules, public=["table"]), "main.table") == {1: 1, 2: 2}


def test_a_function_that_one_bundle_uses_goes_there_with_its_helpers():
    modules = {
        "main": "from .a import both\ndef f():\n from .b import g\n return g, both",
        "a": "def _helper(): pass\ndef only_b(): _helper()\ndef both(): pass",
        "b": "from .a import both, only_b\ndef g(): only_b(), both()",
    }
    bundles = bundle(modules, ["b"])
    assert "def only_b" in bundles["b"] and "def _helper" in bundles["b"]
    assert "def both" in bundles["main"]


def test_a_function_goes_to_a_bundle_that_all_of_its_users_load():
    modules = {
        "main": "def f():\n from .c import g\n from .d import h\n return g, h",
        "a": "def shared(): pass",
        "b": "from .a import shared\nclass Base: f = shared",
        "c": "from .a import shared\nfrom .b import Base\ndef g(): shared(), Base",
        "d": "from .a import shared\nfrom .b import Base\ndef h(): shared(), Base",
    }
    assert "def shared" in bundle(modules, ["b", "c", "d"])["b"]


def test_the_package_shows_only_its_own_names(run):
    sources = {"__init__": "from .a import b as _b\ndef f(): return _b", "a": "b = 1", "b": ""}
    layout = {"__init__": ["__init__", "a"], "main": ["b"]}
    bundles = bundled("pkg", sources, layout, {"__init__": []}, FLAGS) | {"main": ""}
    assert run(bundles, "pkg.f(), sorted(n for n in dir(pkg) if n[0] != '_')") == (1, ["f", "main"])


def test_a_built_in_module_is_not_looked_for_on_the_flash(run, tmp_path):
    (tmp_path / "errno.py").write_text("raise ValueError")
    assert run(bundle({"main": "import errno\ndef f(): return errno.EIO"}), "main.f()") == 5


def test_a_traceback_names_the_function(run, unix):
    modules = {"main": "from .a import fail\ndef f(): fail()", "a": "def fail(): raise OSError"}
    with pytest.raises(RemoteError):
        run(bundle(modules), "main.f()")
    said = unix.run("try: main.f()\nexcept OSError as error: sys.print_exception(error)")
    assert b"in fail" in said


@pytest.mark.parametrize(
    "modules, words",
    [
        ({"main": "x = 0\ndef f():\n global x\n x = 1"}, "line 3 of pkg.main has `global`"),
        ({"main": "from . import a\na.x = 1", "a": "x = 0"}, "sets another module's variable"),
        ({"main": "from .a import x\ny = x", "a": ""}, "pkg.a has no x"),
        ({"main": "from .a import x\ny = 1", "a": "from .main import y\nx = 1"}, "each other"),
        ({"main": "from .a import *", "a": "x = 1"}, r"import \* under a name"),
        ({"main": "from .a import x\nx = 2", "a": "x = 1"}, "import x under a name"),
        ({"main": "from . import a\ndef len(): a.f()", "a": "def f(): len('')"}, "another meaning"),
        ({"main": "", "__init__": "def main(): pass"}, "would hide pkg.main"),
    ],
)
def test_what_would_change_its_meaning_is_refused(modules, words):
    with pytest.raises(BundleError, match=words):
        bundle(modules)


def test_a_module_with_no_bundle_is_refused():
    with pytest.raises(BundleError, match="pkg.new must be"):
        bundled("pkg", {"__init__": "", "new": ""}, {"__init__": ["__init__"]}, {}, FLAGS)
