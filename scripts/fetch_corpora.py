#!/usr/bin/env python3
"""Puts the inputs of the benchmarks `python`, `javascript` and `c` under target/language-corpus.

The Python files are copied from the standard library of the Python that runs this script, which should be 3.13. The
JavaScript libraries are fetched with npm. The C sources are fetched with cargo and preprocessed with gcc, so they hold
the system's headers too. A language's folder is replaced only once its new files are complete.
"""

import argparse
import json
import platform
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

CORPUS = Path(__file__).resolve().parent.parent / "target/language-corpus"

# These are taken beside the modules at the top of the library.
PYTHON_PACKAGES = ("asyncio", "email", "json", "multiprocessing", "xml")

SCRIPTS = {
    "d3@7.9.0": ("dist/d3.js", "dist/d3.min.js"),
    "jquery@3.7.1": ("dist/jquery.js", "dist/jquery.min.js"),
    "lodash@4.17.21": ("lodash.js", "lodash.min.js"),
    "moment@2.30.1": ("moment.js",),
    "react-dom@18.3.1": ("cjs/react-dom.development.js", "cjs/react-dom.production.min.js"),
}
MODULES = {
    "three@0.160.0": ("build/three.module.min.js", "examples/jsm/loaders/GLTFLoader.js"),
    "vue@3.4.38": ("dist/vue.esm-browser.js", "dist/vue.esm-browser.prod.js"),
}

C_MANIFEST = """
[workspace]
[package]
name = "sources"
edition = "2021"
[lib]
path = "lib.rs"
[dependencies]
bzip2-sys = "=0.1.13"
libz-sys = "=1.1.22"
lua-src = "=547.0.0"
"""

# The name and the contents of each file.
Files = Iterator[tuple[str, bytes]]


def main() -> int:
    languages: dict[str, Callable[[Path], Files]] = {"python": python, "javascript": javascript, "c": c}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", metavar="LANGUAGE", help=f"{', '.join(languages)}; all by default")
    chosen: list[str] = parser.parse_args().languages or list(languages)
    if unknown := [name for name in chosen if name not in languages]:
        parser.error(f"no corpus for {', '.join(unknown)}")

    status = 0
    for name in chosen:
        try:
            with tempfile.TemporaryDirectory() as scratch:
                files = dict(languages[name](Path(scratch)))
            store(CORPUS / name, files)
            print(f"{name}: {len(files)} files, {sum(map(len, files.values()))} bytes in {CORPUS / name}")
        except (OSError, subprocess.CalledProcessError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            status = 1
    return status


def store(folder: Path, files: dict[str, bytes]) -> None:
    CORPUS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CORPUS) as scratch:
        complete = Path(scratch) / folder.name
        complete.mkdir()
        for name, contents in files.items():
            (complete / name).write_bytes(contents)
        shutil.rmtree(folder, ignore_errors=True)
        complete.rename(folder)


def python(_scratch: Path) -> Files:
    library = Path(sysconfig.get_path("stdlib"))
    print(f"python: taking the standard library of Python {platform.python_version()}, in {library}")
    if sys.version_info[:2] != (3, 13):
        print("python: the grammar and the published figures are for 3.13", file=sys.stderr)
    for pattern in ("*.py", *(f"{package}/**/*.py" for package in PYTHON_PACKAGES)):
        for path in library.glob(pattern):
            # The settings of the build differ from one installation to the next.
            if not path.name.startswith("_sysconfigdata"):
                yield ".".join(path.relative_to(library).parts), path.read_bytes()


def javascript(scratch: Path) -> Files:
    for packages, suffix in ((SCRIPTS, ".js"), (MODULES, ".mjs")):
        for package, paths in packages.items():
            archive = output(["npm", "pack", "--loglevel=error", package], scratch).decode().strip()
            with tarfile.open(scratch / archive) as members:
                for path in paths:
                    member = members.extractfile(f"package/{path}")
                    assert member
                    yield Path(path).with_suffix(suffix).name, member.read()


def c(scratch: Path) -> Files:
    (scratch / "Cargo.toml").write_text(C_MANIFEST)
    packages = json.loads(output(["cargo", "metadata", "--quiet", "--format-version=1"], scratch))["packages"]
    folders = {package["name"]: Path(package["manifest_path"]).parent for package in packages}

    # Lua is one translation unit, or most of the corpus would be the same headers over and over.
    lua = folders["lua-src"] / "lua-5.4.7"
    includes = "".join(f'#include "{path.name}"\n' for path in sorted(lua.glob("*.c")))
    (scratch / "lua.c").write_text(f"#define LUA_CORE\n#define LUA_LIB\n{includes}")
    # lang-c does not read the computed gotos of Lua's jump table.
    yield "lua.c", output(["gcc", "-E", "-P", "-DLUA_USE_JUMPTABLE=0", "-I", str(lua), "lua.c"], scratch)

    zlib = folders["libz-sys"] / "src/zlib"
    for path in zlib.glob("*.c"):
        yield f"zlib.{path.name}", output(["gcc", "-E", "-P", path.name], zlib)
    for name in ("blocksort.c", "bzlib.c", "compress.c", "decompress.c"):
        yield f"bzip2.{name}", output(["gcc", "-E", "-P", name], folders["bzip2-sys"] / "bzip2-1.0.8")


def output(command: list[str], folder: Path) -> bytes:
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout


if __name__ == "__main__":
    sys.exit(main())
