# SPDX-License-Identifier: GPL-2.0-only
"""make demo: a shell on the panel of an emulated Pi, live in this terminal or as a picture."""

import argparse
import os
import platform
import re
import select
import shutil
import sys
import tempfile
import termios
import tty
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from . import described, devicetree, initramfs, picture, tool
from .cache import REPO, TESTING, BuildError, run, say
from .guest import QUIET, Guest
from .model import Model
from .panel import press
from .qemu import GuestError
from .ready import READY

QUIT = b"\x1d"
FRAME = 0.04
BRAILLE = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
FOOTER = ("A model of the panel, on an emulated Pi 3. Type here; Ctrl-] quits.\r\n"
          "A picture stays until you press Enter. Ctrl-C ends a script first.")
# What scripts expect of a Pi. BusyBox has the rest.
PROGRAMS = "bash coreutils dash hostname libc-bin procps kbd fonts-spleen tmux whiptail".split()
MOST_FILES_MB = 200


def render(dots: picture.Dots) -> str:
    """Half blocks if they fit the terminal, else braille, at half the size."""
    size, (height, width) = shutil.get_terminal_size(), dots.shape
    if size.columns >= width and size.lines >= height // 2 + 3:
        lines = picture.as_text(dots).split("\n")
    else:
        cells = np.tensordot(dots.reshape(height // 4, 4, -1, 2), BRAILLE, axes=((1, 3), (0, 1)))
        lines = ["".join(chr(0x2800 + cell) for cell in row) for row in cells]
    return "".join(f"\x1b[38;5;16;48;5;149m{line}\x1b[m\x1b[K\r\n" for line in lines)


def live(guest: Guest, look: Callable[[], picture.Dots]) -> None:
    saved, shown = termios.tcgetattr(0), ""
    tty.setraw(0)
    print("\x1b[?1049h\x1b[?25l", end="")
    try:
        while True:
            screen = render(look())
            if screen != shown:
                print(f"\x1b[H{screen}{FOOTER}\x1b[J", end="", flush=True)
                shown = screen
            if select.select([0], [], [], FRAME)[0]:
                keys = os.read(0, 256)
                if not keys or QUIT in keys:
                    return
                press(guest, keys)
            guest.sleep(FRAME)
    finally:
        print("\x1b[?25h\x1b[?1049l", end="", flush=True)
        termios.tcsetattr(0, termios.TCSADRAIN, saved)


def pack_home(files: Path | None, suite: str, work: Path) -> Path:
    """An archive with what is installed, the shell's settings, examples and the user's files."""
    root = work / "root"
    for name, file in {"usr/bin/ks0108ctl": tool.for_guest(suite),
                       "usr/local/bin/ks0108ctl": TESTING / "guest/demo/ks0108ctl",
                       "usr/local/bin/mpc": TESTING / "guest/demo/mpc",
                       "etc/demo.bashrc": TESTING / "guest/demo/bashrc",
                       "root/logo.png": TESTING / "cases/logo-yellow-black.png",
                       "root/film.gif": TESTING / "cases/film-200.gif"}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, root / name)
    (root / "boot/overlays").mkdir(parents=True)
    for name in "ks0108", "ks0108-mcp23017":
        (root / f"boot/overlays/{name}.dtbo").write_bytes(devicetree.shipped(name))
    for name, page in ("status", "drawing"), ("player", "appliance"):
        manual = (REPO / f"Documentation/{page}.md").read_text()
        (root / f"root/{name}.sh").write_text(re.findall(r"(?s)```bash\n(.*?)```", manual)[0])
    if files:
        run("cp", "-rLT", "--", files, root / "root")
    initramfs.pack(root, work / "cpio")
    return work / "cpio"


def nodes_for(params: str) -> devicetree.Nodes:
    """None for parameters that are wrong, of which ks0108ctl will then tell."""
    words = params.replace(",", " ").split()
    rest = [word for word in words if word not in ("mcp23017", "ks0108-mcp23017")]
    try:
        return devicetree.nodes(",".join(["ks0108" if rest == words else "ks0108-mcp23017", *rest]))
    except (KeyError, ValueError, OverflowError):
        return {}


def boot(files: Path | None, nodes: devicetree.Nodes) -> Guest:
    # The guest's C library must be as new as the one that this machine's compiler links to.
    suite = "bookworm" if platform.freedesktop_os_release().get("VERSION_ID") == "12" else "trixie"
    kernel = READY["debian"]
    with tempfile.TemporaryDirectory() as work, ThreadPoolExecutor() as pool:
        base = pool.submit(initramfs.base, kernel)
        extra = [initramfs.packages(suite, *PROGRAMS, *tool.LIBRARIES[suite]),
                 pack_home(files, suite, Path(work))]
        base.result()
        say("Starting the emulated Pi")
        return Guest.boot(kernel, [devicetree.overlay(nodes)] if nodes else [], QUIET, extra,
                          driver=False)


def start(guest: Guest, params: str, nodes: devicetree.Nodes) -> Callable[[], picture.Dots]:
    """As an installation and a reboot would. Returns a way to look at the panel, as mounted."""
    guest.put("/tmp/params", params)
    status, output = guest.run(': >/boot/config.txt;'
                               'ks0108ctl enable -- "$(cat /tmp/params)" 2>&1 >/dev/null')
    if status:
        sys.exit(output.strip())

    model = Model(guest, described.hardware(nodes))
    address = sum(described.numbers(nodes, "reg"))
    tool.install_console_files(guest)
    guest.sh(f"echo {address} >{model.folder}/i2c_address; hostname pi; modprobe bcm2835_thermal;"
             "mkdir /dev/pts; mount -t devpts none /dev/pts; modprobe ks0108mcp; modprobe ks0108fb;"
             "for n in $(seq 50); do [ -e /dev/fb0 ] || sleep 0.1; done;"
             "ln -s fb0 /dev/ks0108; ks0108ctl console on && cd /root &&"
             # A job in the background ignores Ctrl-C, and would pass that on to the shell.
             "{ HOME=/root setsid sh -c 'while :; do /usr/bin/env --default-signal"
             " setsid -c bash --rcfile /etc/demo.bashrc <>/dev/tty1 >&0 2>&0; done'"
             " >/dev/null 2>&1 & sleep 1; }")
    turns = sum(described.numbers(nodes, "rotation")) // 90
    return lambda: np.rot90(model.view().glass, turns)


def demo(options: argparse.Namespace) -> None:
    nodes = nodes_for(options.params)
    with boot(options.files, nodes) as guest:
        look = start(guest, options.params, nodes)
        if options.run:
            press(guest, f"{options.run}\r".encode())
            guest.sleep(3)
        if not options.png:
            live(guest, look)
            return
        picture.save_lcd(look(), options.png)
        say(f"Saved the model's glass in {options.png}")


def check(png: Path | None, files: Path | None) -> None:
    if png and (png.is_dir() or not os.access(png.parent, os.W_OK)):
        sys.exit(f"Cannot write {png}: it must be a file in a folder that you may write to.")
    if not png and not (sys.stdin.isatty() and sys.stdout.isatty()):
        sys.exit("The live demo needs a terminal. Without one, use: make demo PNG=file")
    if files and not files.is_dir():
        sys.exit(f"FILES must be a folder, and {files} is none.")
    if files and int(run("du", "-smL", "--", files).split()[0]) > MOST_FILES_MB:
        sys.exit(f"{files} has more than {MOST_FILES_MB} MB, for which the guest has no room.")


def main() -> None:
    def path(text: str) -> Path | None:
        return Path(text).expanduser() if text else None

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--png", type=path, help="run unattended and save a picture")
    parser.add_argument("--files", type=path, help="a folder to copy into the guest")
    parser.add_argument("--params", default="", help="the overlay's")
    parser.add_argument("--run", help="a command to type")
    options = parser.parse_args()
    try:
        check(options.png, options.files)
        demo(options)
    except (BuildError, GuestError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
