# SPDX-License-Identifier: GPL-2.0-only
"""A kernel panic with the console on the panel."""

import time

import pytest
from helpers import expect_dots, load_font, page, say

from emupi import card
from emupi.guest import Guest
from emupi.model import View
from emupi.panel import Panel
from emupi.picture import noise


def panic(guest, panel):
    """The model as a panic by SysRq leaves it."""
    address = panel.counter("view_address")
    guest.end("echo c >/proc/sysrq-trigger", "end Kernel panic")
    return lambda: View(guest.memory(address, View.LAYOUT.size), panel.hardware)


@pytest.mark.smoke
@pytest.mark.parametrize("state", [
    "card", *(pytest.param(each, marks=pytest.mark.built) for each in ("idle", "busy", "blanked"))])
def test_panic_reaches_the_glass(kernel, state):
    with Guest.boot(kernel, cmdline="console=tty1 fbcon=font:MINI4x6", shift=3) as guest:
        panel = Panel(guest, console=True)
        if not kernel.has("FONT_MINI_4x6"):
            load_font(guest, "MINI4x6")
        panel.open()
        if state == "blanked":
            panel.blank(4)
        if state == "busy":
            guest.sleep(1)
            panel.draw(noise(1))
            guest.sleep(0.002)
        if state == "card":
            card.load(guest)
            guest.sh("flip >/dev/null 2>&1 &")
            deadline = guest.now + 5 * guest.slowdown
            while not panel.view().glass[0].all():
                assert guest.now < deadline
                guest.sleep(0.05)
        look = panic(guest, panel)

        # The serial console may print each line before the panel does.
        for _ in range(100):
            time.sleep(0.1)
            lines = guest.log().splitlines()
            # The last row is the cursor's.
            got, want = look().glass[:54], page("MINI4x6", [*lines[-9:], ""])[:54]
            if (got == want).all():
                break
        assert lines[-1].endswith("end Kernel panic - not syncing: sysrq triggered crash ]---")
        expect_dots(got, want)
        assert not look().violations
        assert "BUG:" not in guest.log() and "WARNING:" not in guest.log()


def test_panic_leaves_a_sleeping_controller_alone(kernel):
    with Guest.boot(kernel, cmdline="console=tty1") as guest:
        panel = Panel(guest, "write_only", gpio="sim_expander", console=True)
        panel.open()
        say(guest, "\x1b[?25l")
        guest.sleep(3)
        panel.set("refresh_ms", 0)
        panel.sync()
        before = panel.view()
        assert panic(guest, panel)().writes == before.writes
        assert "BUG:" not in guest.log() and "WARNING:" not in guest.log()
