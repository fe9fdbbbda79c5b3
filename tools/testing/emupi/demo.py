# SPDX-License-Identifier: GPL-2.0-only
"""make demo: a shell on the panel of an emulated Pi, live in this terminal or as a picture."""

import argparse
import os
import select
import shutil
import sys
import termios
import tty
from pathlib import Path

import numpy as np

from . import picture
from .cache import BuildError, say
from .guest import Guest, GuestError
from .kernel import KERNELS
from .panel import Panel, press

QUIT = b"\x1d"
FRAME = 0.04
BRAILLE = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


def render(dots: picture.Dots) -> str:
    """Half blocks if they fit the terminal, else braille, at half the size."""
    size = shutil.get_terminal_size()
    if size.columns >= 128 and size.lines >= 34:
        lines = picture.as_text(dots).split("\n")
    else:
        cells = np.tensordot(dots.reshape(16, 4, 64, 2), BRAILLE, axes=((1, 3), (0, 1)))
        lines = ["".join(chr(0x2800 + cell) for cell in row) for row in cells]
    return "".join(f"\x1b[38;5;16;48;5;149m{line}\x1b[m\x1b[K\r\n" for line in lines)


def live(guest: Guest, panel: Panel) -> None:
    saved, shown = termios.tcgetattr(0), ""
    tty.setraw(0)
    print("\x1b[?1049h\x1b[?25l", end="")
    try:
        while True:
            screen = render(panel.view().glass)
            if screen != shown:
                print(f"\x1b[H{screen}A model of the panel, on an emulated Pi 3. "
                      "Type here; Ctrl-] quits.\x1b[J", end="", flush=True)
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


def demo(png: Path | None) -> None:
    with Guest.boot(KERNELS["default"], cmdline="fbcon=font:6x8") as guest:
        panel = Panel(guest, console=True)
        console = guest.open("/dev/tty1")
        guest.sh("cd /sys/class/graphics/fb0; PS1='# ' setsid sh -c "
                 "'while :; do setsid -c sh +m </dev/tty1 >/dev/tty1 2>&1; done' >/dev/null 2>&1 &")
        guest.sleep(0.2)
        guest.write(console, b"\x1b[H\x1b[JLinux on a KS0108\r\n# ")
        if not png:
            live(guest, panel)
            return
        for command in b"uname -sm", b"cat /proc/fb", b"cat device/state":
            press(guest, command + b"\r")
            guest.sleep(0.2)
        picture.save_lcd(panel.view().glass, png)
        say(f"Saved the model's glass in {png}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--png", type=Path, help="run unattended and save a picture")
    png = parser.parse_args().png
    if png and (png.is_dir() or not os.access(png.parent, os.W_OK)):
        sys.exit(f"Cannot write {png}: it must be a file in a folder that you may write to.")
    if not png and not (sys.stdin.isatty() and sys.stdout.isatty()):
        sys.exit("The live demo needs a terminal. Without one, use: make demo PNG=file")
    try:
        demo(png)
    except (BuildError, GuestError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
