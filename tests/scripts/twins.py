"""Does the same random file operations through a mount and in a plain littlefs folder.

It needs faulty.py's names. A file has one handle at a time, as littlefs keeps two apart.
"""
# ruff: noqa: F821

import gc
import os
import random

import vfs

import salz

pick = random.choice
NAMES = "a.csv", "b.csv", "b.csv.1", "été.txt", "x.salz", "sub", "sub/a.csv", "sub/in", "sub/in/c"
ODD_NAMES = "", "a.csv/x", "none/a.csv", "sub/../a.csv", "./b.csv", "sub/in/../a.csv"
MODES = "r", "rb", "r", "w", "wb", "a", "a", "ab", "a", "x", "xb", "a+", "a+b", "w+", "rt"
TOPS = "/plain/top", "/data"


def text_of(size):
    start = random.randrange(1000)
    lines = ("%d,%d.%d,°C\n" % (n, n * n % 97, n % 10) for n in range(start, start + size // 14))
    return "".join(lines) + pick(("", "", "rest", "é"))


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except OSError as error:
        return "errno", error.errno
    except ValueError:
        return "ValueError"


class Handle:
    """A file that is open on both sides."""

    def __init__(self, name, mode, files):
        self.name, self.mode, self.files = name, mode, files
        self.reads = "r" in mode or "+" in mode
        self.writes = "r" not in mode
        self.at_end = True  # a file that does not append takes data only there


class Twins:
    def __init__(self, seed):
        random.seed(seed)
        forget_logs()
        kind = pick(("littlefs", "littlefs", "fat"))
        insert(kind, Device(1200), blank=True)
        self.plain = vfs.VfsLfs2(self.blank_device())
        vfs.mount(self.plain, "/plain")
        os.mkdir(TOPS[0])
        self.options = {"journal": pick((256, 1000, 6000, True)), "flush_bytes": pick((50, 4096))}
        self.options.update(
            pick(({}, {}, {"format": "dense"}, {"restart": 700}, {"format": "gzip"}))
        )
        salz.mount(TOPS[1], "/ram/my/logs", **self.options)
        if kind == "littlefs" and random.random() < 0.4:  # a file that is no log stays its own
            for top in TOPS[0], "/ram/my/logs":
                with open(top + "/" + NAMES[1], "w") as file:
                    file.write("plain\n")
        self.handles = []
        self.cwd = ""
        self.trail = [self.options]

    def blank_device(self):
        device = Device(1200)
        vfs.VfsLfs2.mkfs(device)
        return device

    def run(self):
        steps = [self.open] * 5 + [self.use] * 12 + [self.close] * 4 + [self.append] * 4
        steps += [self.stat, self.stat, self.list, self.remove, self.rename, self.rename]
        steps += [self.mkdir, self.chdir, self.reboot]
        for _ in range(50):
            pick(steps)()
        self.reboot()
        self.compare_all("")

    def end(self):
        os.chdir("/")
        for point in "/plain", TOPS[1]:
            outcome(vfs.umount, point)

    def same(self, what, results):
        self.trail.append(what)
        if results[0] != results[1]:
            raise AssertionError("plain %r, mounted %r" % tuple(str(r)[:300] for r in results))
        return results[0]

    def on_paths(self, what, call, *names):
        """Call a function on each side: by a whole path, or from the current folder."""
        results = []
        relative = random.random() < 0.3
        for top in TOPS:
            os.chdir(top + self.cwd)
            up = "../" * self.cwd.count("/") if relative else top + "/"
            results.append(outcome(call, *(up + name or "." for name in names)))
        return self.same((what, names), results)

    def name(self):
        """Return one that is not open, nor above one that is or the current folder."""
        while True:
            name = pick(NAMES if random.random() < 0.93 else ODD_NAMES)
            taken = [handle.name for handle in self.handles]
            if name not in NAMES and not taken or name in NAMES and name not in taken:
                return name

    def is_in_use(self, name):
        held = [handle.name for handle in self.handles] + [self.cwd[1:]]
        return not name or any((other + "/").startswith(name + "/") for other in held)

    def open(self):
        name, mode, files = self.name(), pick(MODES), []
        if len(self.handles) > 2:
            return self.close()
        self.on_paths(mode, lambda path: files.append(open(path, mode)), name)
        if files:
            self.handles.append(Handle(name, mode, files))
            if name not in NAMES:
                self.close(self.handles[-1])

    def close(self, handle=None):
        if self.handles:
            handle = handle or pick(self.handles)
            self.handles.remove(handle)
            self.on_files(handle, "close")
            self.on_files(handle, pick(("close", "tell", "flush")))

    def on_files(self, handle, method, *arguments):
        results = [outcome(getattr(file, method), *arguments) for file in handle.files]
        return self.same((handle.name, method, [str(each)[:20] for each in arguments]), results)

    def use(self):
        if not self.handles:
            return self.open()
        handle = pick(self.handles)
        if handle.writes and handle.at_end and (not handle.reads or random.random() < 0.5):
            self.write(handle)
        else:
            self.read(handle)
        if random.random() < 0.3:
            self.on_files(handle, "tell")

    def write(self, handle):
        text = text_of(pick((14, 14, 100, 100, 1500, 9000)))
        way = pick(("write", "write", "print", "flush"))
        if way == "print":
            for file in handle.files:
                print(len(text), 21.5, text[:9], sep=",", file=file)
        elif way == "flush":
            self.on_files(handle, "flush")
        else:
            self.on_files(handle, "write", text.encode() if "b" in handle.mode else text)

    def read(self, handle):
        binary = "b" in handle.mode
        way = pick(("read", "readline", "readline", "lines", "seek", "seek", "readinto"))
        handle.at_end = "a" in handle.mode
        if way == "seek":
            self.seek(handle, binary)
        elif way == "lines":
            self.same("lines", [[line for line in file] for file in handle.files])
        elif way == "readinto" and binary:
            buffers = [bytearray(700), bytearray(700)]
            found = [(handle.files[n].readinto(buffers[n]), buffers[n]) for n in (0, 1)]
            self.same("readinto", found)
        elif way == "read":
            self.on_files(handle, "read", *pick(((), (0,), (1,), (30,), (2000,))))
        else:
            self.on_files(handle, "readline", *pick(((), (), (5,)) if binary else ((),)))

    def seek(self, handle, binary):
        """A text file goes only to where a character begins."""
        if not binary:
            return self.on_files(handle, "seek", 0, pick((0, 0, 1, 2)))
        size = self.on_files(handle, "seek", 0, 2) if random.random() < 0.5 else 3000
        offset = random.randrange(size + 1)
        self.on_files(handle, "seek", *pick(((offset,), (-offset, 2), (offset % 50, 1))))
        if handle.writes and handle.files[0].tell() > self.size_of(handle):
            self.on_files(handle, "seek", 0, 2)  # littlefs would fill the hole

    def size_of(self, handle):
        file = handle.files[0]
        at = file.tell()
        size = file.seek(0, 2)
        file.seek(at)
        return size

    def append(self):
        texts = [text_of(pick((14, 140, 3000))) for _ in range(pick((1, 1, 6)))]

        def append(path):
            for text in texts:
                with open(path, "a") as file:
                    file.write(text)

        self.on_paths("append", append, self.name())

    def stat(self):
        def kind_and_size(path):
            status = os.stat(path)
            return status[0], status[6] if status[0] == 0x8000 else 0

        self.on_paths("stat", kind_and_size, self.name())

    def list(self):
        for handle in self.handles:
            self.on_files(handle, "flush")
        name = self.name()
        self.on_paths("listdir", os.listdir, name)
        self.on_paths("ilistdir", lambda path: [e for e in os.ilistdir(path.encode())], name)

    def remove(self):
        name = self.name()
        if not self.is_in_use(name):
            self.on_paths("remove", pick((os.remove, os.remove, os.rmdir)), name)

    def rename(self):
        name, new_name = self.name(), self.name()
        # littlefs loses a folder that is moved into itself.
        if not any(map(self.is_in_use, (name, new_name))) and not new_name.startswith(name + "/"):
            if name in NAMES or new_name in NAMES[:4] and "sub" not in name:
                self.on_paths("rename", os.rename, name, new_name)

    def mkdir(self):
        self.on_paths("mkdir", os.mkdir, pick(("sub", "sub/in", self.name())))

    def chdir(self):
        name = pick(("sub", "sub/in", "a.csv", ""))
        found = []
        self.on_paths("chdir", lambda path: (os.chdir(path), found.append(os.getcwd())), name)
        if found:
            self.cwd = self.same("getcwd", [found[n][len(TOPS[n]) :] for n in (0, 1)])

    def reboot(self):
        while self.handles:
            self.close()
        os.chdir("/")
        self.trail.append("reboot")
        forget_logs()
        salz.mount(TOPS[1], "/ram/my/logs", **self.options)

    def compare_all(self, folder):
        for name, kind, _, size in self.on_paths("all", lambda p: list(os.ilistdir(p)), folder):
            if kind == 0x4000:
                self.compare_all(folder + name + "/")
            else:
                data = self.on_paths("all", lambda path: open(path, "rb").read(), folder + name)
                assert len(data) == size


def run_twins(seed):
    """Return what differed, or None."""
    import io
    import sys

    gc.collect()
    twins = Twins(seed)
    try:
        twins.run()
    except Exception as error:
        report = io.StringIO()
        sys.print_exception(error, report)
        return "\n".join(map(str, twins.trail + [report.getvalue()]))
    finally:
        twins.end()
