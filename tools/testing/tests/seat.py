# SPDX-License-Identifier: GPL-2.0-only
"""A person who is logged in on the panel, types, and reads the glass."""

import re

import pytest
from helpers import keep, our_font, read_text

from emupi import tool
from emupi.panel import Panel, press

UP, DOWN, RIGHT, LEFT, ESC, LOOK = b"\x1b[A", b"\x1b[B", b"\x1b[C", b"\x1b[D", b"\x1b", b"\x02"
FONTS = "usual", "small"


def log_in(guest, more=""):
    """With Debian's .bashrc, the one line of it that Raspberry Pi OS changes, and `more`."""
    guest.put("/tmp/more", more)
    guest.sh("sed -i \"1i pi:x:0:0::/root:$(which bash)\" /etc/passwd ||"
             "echo pi:x:0:0::/root:/bin/bash >/etc/passwd;"
             "sed 's/^#force_color/force_color/' /etc/skel/.bashrc /tmp/more >/root/.bashrc;"
             "cp /etc/skel/.profile /root;"
             "cp /usr/share/base-files/profile /etc; cp /busybox/* /usr/bin -n -d; cd /root;"
             "HOME=/root TERM=linux LANG=C.UTF-8 setsid -c bash -l <>/dev/tty1 >&0 2>&0 &")


class Seat:
    @staticmethod
    def prepare(guest, suite="bookworm"):
        tool.install(guest, suite)
        tool.install_console_files(guest)
        guest.sh("hostname raspberrypi; mkdir /dev/pts; mount -t devpts none /dev/pts")

    def __init__(self, guest, font="usual"):
        self.guest, self.panel, self.font = guest, Panel(guest, console=True), font
        guest.sh("ks0108ctl console on" + " --font small" * (font == "small"))
        guest.put("/dev/tty1", "\x1b[H\x1b[J")
        log_in(guest)
        self.type(b"", shows="pi@raspberrypi")

    def read(self, reverse=False):
        return "\n".join(read_text(self.glass, our_font(self.font == "small"), reverse))

    def type(self, keys, shows="", chosen="", seconds=20):
        """Then wait until the glass has the pattern `shows`, and `chosen` in reverse video."""
        press(self.guest, keys)
        for _ in range(5 * seconds):
            self.guest.sleep(0.2)
            self.glass = self.panel.view().glass
            if re.search(shows, self.read(), re.S) and re.search(chosen, self.read(True)):
                return
        pytest.fail(f"no '{shows}' or no chosen '{chosen}' in\n{self.read()}\n"
                    f"with this chosen:\n{self.read(True)}")

    def keep(self, name):
        keep(f"{name}-{self.font}.png", self.glass)
