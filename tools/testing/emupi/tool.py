# SPDX-License-Identifier: GPL-2.0-only
"""ks0108ctl, built for this machine, or for a guest with Debian 12's or 13's libraries."""

from pathlib import Path

from . import debian, initramfs
from .cache import REPO, cached, digest, run

SOURCES = ("dts/ks0108-overlay.dts", "tools/ks0108ctl")
LIBRARIES = {"bookworm": ["libgpiod2", "libgraphicsmagick-q16-3"],
             "trixie": ["libgpiod3", "libgraphicsmagick-q16-3t64"]}


def _build(name: str, *variables: str) -> Path:
    def make(path: Path) -> None:
        run("cp", "-r", "--parents", *SOURCES, path, cwd=REPO)
        run("make", "-B", "-C", path / "tools/ks0108ctl", "CTL_VERSION=test", *variables)

    key = digest(*variables, *(REPO / source for source in SOURCES))
    return cached(f"tool-{name}", key, make) / "tools/ks0108ctl/ks0108ctl"


def for_host() -> Path:
    return _build("host", "CFLAGS=-O1 -g -Werror -fsanitize=address,undefined")


def for_guest(suite: str) -> Path:
    names = ["libgpiod-dev", "libgraphicsmagick1-dev", *LIBRARIES[suite]]
    root = cached(f"sysroot-{suite}", digest(*names),
                  lambda path: debian.unpack(suite, "arm64", names, path))
    folders = f"{root}/usr/lib/aarch64-linux-gnu/pkgconfig:{root}/usr/lib/pkgconfig"
    return _build(suite, "CC=aarch64-linux-gnu-gcc", "CFLAGS=-O2 -Werror",
                  "LDFLAGS=-Wl,--allow-shlib-undefined",
                  f"PKG_CONFIG=env PKG_CONFIG_LIBDIR={folders} PKG_CONFIG_SYSROOT_DIR={root} "
                  "pkg-config")


def libraries(suite: str) -> Path:
    """What it needs at run time, as an initramfs."""
    return initramfs.packages(suite, *LIBRARIES[suite], "kbd", "fonts-spleen")
