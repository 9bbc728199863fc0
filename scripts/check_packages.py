#!/usr/bin/env python3
"""Packages every published crate, and uses the result outside the checkout as a stranger would.

From the packages, with the oldest Rust that they claim, the command must install and parse, and so must new crates
with build.rs and with the derive. A server on a generated parser must build too, and not link the generator.
Then the same from a local git URL of HEAD, with the usual Rust. The oldest Rust comes from rustup, or else from
conda-forge through micromamba.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
GRAMMAR = 'sum = sum "+" DIGIT | DIGIT;\n%token DIGIT = /[0-9]/;\n'
TEXT, TREE = "1+2", '(sum (sum "1") "+" "2")\n'
MAIN = f'fn main() {{ println!("{{}}", Sum::parse("{TEXT}").unwrap()); }}\n'
INCLUDE = 'earley_runtime::include_parser!("sum");\n'
DERIVE = '#[derive(earley_derive::Parser)]\n#[grammar = "src/sum.earley"]\npub struct Sum;\n'
SERVE = "fn main() -> std::process::ExitCode { earley_server::Server::new(Sum::parser()).run() }\n"
BUILD = 'fn main() { earley_gen::build("src/sum.earley"); }\n'
# A second panic handler does not compile, so this fails if anything links `std`.
BARE = "#![no_std]\n#[panic_handler]\nfn halt(_: &core::panic::PanicInfo) -> ! { loop {} }\n"


@dataclass(frozen=True)
class Crate:
    name: str
    version: str
    rust_version: str


def run(*command: str | Path, folder: Path = PROJECT, variables: Mapping[str, str] | None = None) -> str:
    print("$", *command, flush=True)
    environment = {**os.environ, **(variables or {})}
    done = subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}error: that command failed")
    return done.stdout


def published_crates() -> list[Crate]:
    packages = json.loads(run("cargo", "metadata", "--no-deps", "--format-version=1"))["packages"]
    published = [package for package in packages if package["publish"] != []]
    for package in published:
        for key in ("description", "license", "readme", "keywords", "categories", "rust_version"):
            if not package[key]:
                sys.exit(f"error: {package['name']} has no {key}")
    return [Crate(package["name"], package["version"], package["rust_version"]) for package in published]


def rustup_provides(version: str) -> bool:
    install = ["rustup", "toolchain", "install", version, "--profile", "minimal", "--no-self-update"]
    return f"\n{version}-" in "\n" + run("rustup", "toolchain", "list") or subprocess.call(install) == 0


def toolchain(version: str) -> dict[str, str]:
    """The variables under which `cargo` and `rustc` are of this version."""
    if shutil.which("rustup") and rustup_provides(version):
        programs = Path(run("rustup", "which", "--toolchain", version, "cargo").strip()).parent
    elif shutil.which("micromamba"):
        programs = PROJECT / "target" / f"rust-{version}" / "bin"
        if not (programs / "cargo").exists():
            run("micromamba", "create", "-qy", "-p", programs.parent, "-c", "conda-forge", f"rust={version}")
    else:
        sys.exit(f"error: Rust {version} is needed, and neither rustup nor micromamba can install it")
    variables = {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}", "RUSTC": str(programs / "rustc")}
    if not run("cargo", "--version", variables=variables).startswith(f"cargo {version}"):
        sys.exit(f"error: {programs} does not hold Rust {version}")
    return variables


def unpack(crates: list[Crate], packaged: Path, folder: Path) -> str:
    """Gives the lines of a manifest that put the packages in the registry's place."""
    folder.mkdir()
    patches = "[patch.crates-io]\n"
    for crate in crates:
        stem = f"{crate.name}-{crate.version}"
        run("tar", "-xzf", packaged / f"{stem}.crate", "-C", folder)
        for licence in PROJECT.glob("LICENSE-*"):
            copy = folder / stem / licence.name
            if not copy.is_file() or copy.read_bytes() != licence.read_bytes():
                sys.exit(f"error: the package {crate.name} lacks {licence.name}")
        patches += f'{crate.name}.path = "{stem}"\n'
    return patches


def write_consumers(folder: Path, source: str, workspace: str) -> None:
    """`source` says where each of our crates comes from, and `workspace` ends the root manifest."""
    script = f"[build-dependencies]\nearley-gen = {{ {source} }}\n"
    derive = f"earley-derive = {{ {source} }}\n"
    consumers = {
        "built": ("[]", script, {"build.rs": BUILD, "src/main.rs": INCLUDE + MAIN}),
        "derived": ("[]", derive, {"src/main.rs": DERIVE + MAIN}),
        "served": ("[]", f"{derive}earley-server = {{ {source} }}\n", {"src/main.rs": DERIVE + SERVE}),
        "bare": ('["serde"]', derive, {"src/lib.rs": BARE + DERIVE}),
    }
    for name, (features, generator, files) in consumers.items():
        (folder / name / "src").mkdir(parents=True)
        manifest = f'[package]\nname = "{name}"\nedition = "2024"\n[dependencies]\n'
        manifest += f"earley-runtime = {{ {source}, features = {features} }}\n{generator}"
        for path, text in {**files, "Cargo.toml": manifest, "src/sum.earley": GRAMMAR}.items():
            (folder / name / path).write_text(text)
    (folder / "Cargo.toml").write_text(f'[workspace]\nresolver = "3"\n{workspace}')
    # The lock keeps the versions that the project is tested with.
    shutil.copy(PROJECT / "Cargo.lock", folder)


def use(folder: Path, command_source: list[str], rust: Mapping[str, str]) -> None:
    variables = {**rust, "CARGO_TARGET_DIR": str(folder / "target"), "CARGO_PROFILE_DEV_DEBUG": "false"}

    def here(*command: str | Path) -> str:
        return run(*command, folder=folder, variables=variables)

    here("cargo", "build", "--quiet", "-p", "built", "-p", "derived", "-p", "served")
    if "earley_gen" in here("cargo", "tree", "--quiet", "-p", "served", "-e", "normal,no-proc-macro", "-f", "{lib}"):
        sys.exit("error: a server links the generator")
    here("cargo", "check", "--quiet", "-p", "bare")
    here("cargo", "install", "--quiet", "--debug", "--locked", "--root", folder, *command_source)
    trees = [here(folder / "target/debug" / name) for name in ("built", "derived")]
    trees.append(here(folder / "bin/earley", "parse", "built/src/sum.earley", "--text", TEXT, "--format", "sexp"))
    if trees != [TREE] * 3:
        sys.exit(f"error: expected {TREE!r} from each, and got {trees}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out Cargo's own trial build, and the git URL")
    quick: bool = parser.parse_args().quick
    crates = published_crates()
    version, consumers = crates[0].version, ["built", "derived", "served", "bare"]
    with tempfile.TemporaryDirectory() as temporary:
        target, packages, git = (Path(temporary) / name for name in ("target", "packages", "git"))
        options = [f"--package={crate.name}" for crate in crates] + (["--no-verify"] if quick else [])
        run("cargo", "package", "--quiet", "--allow-dirty", "--target-dir", target, *options)

        patches, command = unpack(crates, target / "package", packages), f"earley-cli-{version}"
        write_consumers(packages, f'version = "{version}"', f"members = {[*consumers, command]}\n{patches}")
        use(packages, ["--path", command], toolchain(crates[0].rust_version))
        if not quick:
            write_consumers(git, f'git = "{PROJECT.as_uri()}"', f"members = {consumers}\n")
            use(git, ["--git", PROJECT.as_uri(), "earley-cli"], {})
    print(f"{len(crates)} packages are sound")


if __name__ == "__main__":
    main()
