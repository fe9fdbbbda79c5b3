# SPDX-License-Identifier: GPL-2.0-only
"""What a person who logs in on the panel can read, with Debian's own programs."""

import re

import numpy as np
import pytest
from helpers import expect_dots, keep, our_font, read_text, say

from emupi import initramfs, tool
from emupi.cache import REPO, run
from emupi.panel import Panel, press

pytestmark = pytest.mark.only("default")

CONSOLE = REPO / "tools/ks0108ctl/console"
PROGRAMS = "whiptail", "htop", "bash", "ncurses-base", "ncurses-bin", "libc-bin", "base-files"
LATIN_1 = "".join(map(chr, [*range(0x21, 0x7f), *range(0xa1, 0xad), *range(0xae, 0x100)]))


@pytest.fixture
def console(boot, tmp_path):
    def start(params=""):
        guest = boot(extra=[initramfs.packages("bookworm", *PROGRAMS), tool.libraries("bookworm")],
                     shift=2)
        tool.install(guest, pictures=False)
        run("tic", "-x", "-o", tmp_path, CONSOLE / "linux-ks0108.terminfo")
        guest.sh("mkdir -p /usr/share/terminfo/l; hostname pi")
        guest.put("/usr/share/terminfo/l/linux-ks0108", (tmp_path / "l/linux-ks0108").read_bytes())
        guest.put("/etc/profile.d/ks0108ctl.sh", (CONSOLE / "profile.sh").read_bytes())
        panel = Panel(guest, params, console=True)
        guest.sh("ks0108ctl console on")
        say(guest, "\x1b[?25l\x1b[H\x1b[J")
        return panel

    return start


def log_in(panel):
    """With Debian's .bashrc, and the one line of it that Raspberry Pi OS changes."""
    panel.guest.put("/etc/passwd", "pi:x:0:0::/root:/bin/bash\n")
    panel.guest.sh("sed 's/^#force_color/force_color/' /etc/skel/.bashrc >/root/.bash_profile;"
                   "cp /usr/share/base-files/profile /etc; cp /busybox/* /usr/bin -n -d; cd /root;"
                   "HOME=/root TERM=linux LANG=C.UTF-8 setsid -c bash -l <>/dev/tty1 >&0 2>&0 &")
    return look(panel, 2)


def look(panel, seconds=1, keys=b""):
    press(panel.guest, keys)
    panel.guest.sleep(seconds)
    return panel.view().glass


def text(glass, reverse=False):
    return "\n".join(row.rstrip() for row in read_text(glass, our_font(), reverse)).strip()


def test_every_character_of_latin_1(console):
    panel = console()
    for page, characters in enumerate([LATIN_1[:147], LATIN_1[147:] + "€┌─┐→●" + "Grüße·21°C·£5"]):
        say(panel.guest, "\x1b[H\x1b[J" + characters)
        keep(f"latin-{page}.png", glass := look(panel))
        assert text(glass).replace("\n", "") == characters

    say(panel.guest, "\x1b[H\x1b[J‘a’ “b” – ╔═╗ 語")
    assert text(look(panel)) == "'a' \"b\" - ┌─┐ \ufffd"


def test_bold_keeps_its_holes_and_gaps(console):
    def holes(glyph):
        """The rows in which a dot that is off has dots that are on at both sides."""
        return [bool(np.diff(np.flatnonzero(row)).max(initial=0) > 1) for row in glyph]

    panel, line = console(), "0123456789pi@raspberrypi:~$"
    say(panel.guest, f"\x1b[1m{line}\x1b[m")
    keep("bold.png", glass := look(panel))
    for n, character in enumerate(line):
        bold, plain = glass[n // 21 * 8:, n % 21 * 6:][:8, :6], our_font()[ord(character)]
        expect_dots(bold, plain | np.pad(plain, ((0, 0), (1, 0)))[:, :6])
        if character.isalnum():
            assert not bold[:, 0].any() and (holes(bold) == holes(plain) or character == "r")


@pytest.mark.parametrize("depth", [1, 32])
def test_prompt_whiptail_and_htop(console, depth):
    panel = console(f"depth={depth}")
    keep(f"prompt-{depth}.png", glass := log_in(panel))
    assert text(glass) == "pi@pi:~#"

    for button, keys in ("Yes", b"whiptail --yesno 'Enable SPI?' 0 0; echo $?\r"), ("No", b"\t"):
        keep(f"whiptail-{button}-{depth}.png", glass := look(panel, 2, keys))
        assert "Enable SPI?" in text(glass) and text(glass, reverse=True).strip("<>") == button
    assert "\n1\npi@pi:~#" in text(look(panel, 1, b"\r"))

    keep(f"htop-{depth}.png", glass := look(panel, 5, b"htop\r"))
    assert re.search(r"0\[[\d.]+\] Tasks: \d(.|\n)*Mem\[\d", text(glass)), text(glass)
    assert text(glass, reverse=True).split() == ["Help", "Setup", "Sea"]


def test_other_terminals_keep_their_colours(console):
    guest = console().guest
    script = "TERM=linux; . /etc/profile.d/ks0108ctl.sh; echo $TERM"
    assert guest.sh(f"sh -c '{script}' </dev/tty1; sh -c '{script}' </dev/ttyAMA0") == (
        "linux-ks0108\nlinux\n")
