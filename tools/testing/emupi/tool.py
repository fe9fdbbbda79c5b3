# SPDX-License-Identifier: GPL-2.0-only
"""ks0108ctl, built for this machine, or for a guest with Debian 12's or 13's libraries."""

from functools import cache
from pathlib import Path

from . import debian, initramfs
from .cache import REPO, cached, digest, run, say
from .guest import Guest

RENDER = "tools/testing/host/render.c"
SOURCES = ("dts/ks0108-overlay.dts", "dts/ks0108-mcp23017-overlay.dts", "tools/ks0108ctl", RENDER)
SANITIZED = "CFLAGS=-O1 -g -Werror -fsanitize=address,undefined -fno-sanitize-recover=all"
COMMON = ["libfdt1", "libfreetype6", "libgif7"]
LIBRARIES = {"bookworm": ["libgpiod2", "libgraphicsmagick-q16-3", "libunistring2", *COMMON],
             "trixie": ["libgpiod3", "libgraphicsmagick-q16-3t64", "libunistring5", *COMMON]}
PNG = {"bookworm": "libpng16-16", "trixie": "libpng16-16t64"}


def _build(name: str, *variables: str) -> Path:
    def make(path: Path) -> None:
        say(f"Building ks0108ctl ({name})")
        run("cp", "-r", "--parents", *SOURCES, path, cwd=REPO)
        run("make", "-B", "-C", path / "tools/ks0108ctl", "CTL_VERSION=test", *variables)

    key = digest(*variables, *(REPO / source for source in SOURCES))
    return cached(f"tool-{name}", key, make) / "tools/ks0108ctl/ks0108ctl"


@cache
def for_host() -> Path:
    return _build("host", SANITIZED)


@cache
def renderer() -> Path:
    """The part that reads pictures, with host/render.c for its main program."""
    return _build("renderer", SANITIZED, f"SOURCES=../../{RENDER} common.c "
                  "$(filter-out %/memory.c,$(wildcard picture/*.c))")


def for_guest(suite: str, pictures: bool = True) -> Path:
    """Without the libraries for pictures it starts far sooner, but cannot show or grab."""
    names = ["libfdt-dev", "libgpiod-dev", "libgraphicsmagick1-dev", "libjpeg62-turbo-dev",
             "libjpeg62-turbo", "libpng-dev", PNG[suite], "zlib1g-dev", "zlib1g",
             "libfreetype-dev", "libbrotli-dev", "libbz2-dev", "libgif-dev", "libunistring-dev",
             *LIBRARIES[suite]]
    root = cached(f"sysroot-{suite}", digest(*names),
                  lambda path: debian.unpack(suite, "arm64", names, path))
    libs = root / "usr/lib/aarch64-linux-gnu"
    cut = "".join(f",--wrap=command_{name},--defsym=__wrap_command_{name}=0"
                  for name in ("show", "grab"))
    lean = [] if pictures else [
        "LDLIBS=-lgpiod -lfdt -lfreetype -lunistring -lz -ffunction-sections -fdata-sections "
        f"-Wl,--gc-sections{cut}"]
    return _build(suite, "CC=aarch64-linux-gnu-gcc", "CFLAGS=-O2 -Werror", *lean,
                  f"CPPFLAGS=-I{root}/usr/include -I{root}/usr/include/aarch64-linux-gnu",
                  f"LDFLAGS=-Wl,--allow-shlib-undefined -L{libs}",
                  f"PKG_CONFIG=env PKG_CONFIG_LIBDIR={libs}/pkgconfig:{root}/usr/lib/pkgconfig:"
                  f"{root}/usr/share/pkgconfig "
                  f"PKG_CONFIG_SYSROOT_DIR={root} pkg-config")


def libraries(suite: str) -> Path:
    """What it needs at run time, as an initramfs."""
    return initramfs.packages(suite, *LIBRARIES[suite], "kbd", "fonts-spleen")


def install(guest: Guest, suite: str = "bookworm", pictures: bool = True) -> None:
    guest.put("/usr/bin/ks0108ctl", for_guest(suite, pictures).read_bytes())


def install_console_files(guest: Guest) -> None:
    """The login script and the types of terminal."""
    def make(path: Path) -> None:
        run("make", "-C", REPO / "tools/ks0108ctl", "console-files", f"DESTDIR={path}")
        run("tar", "-cf", "files.tar", "etc", "usr", cwd=path)

    folder = cached("console-files", digest(REPO / "tools/ks0108ctl"), make)
    guest.put("/tmp/files.tar", (folder / "files.tar").read_bytes())
    guest.sh("/busybox/tar -xf /tmp/files.tar -C /")
