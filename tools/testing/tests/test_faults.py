# SPDX-License-Identifier: GPL-2.0-only
"""The picture heals itself."""

import random

import numpy as np
import pytest
from helpers import HEALING, MODES, expect_glass, fails, heals_within, log_lines

from emupi.model import Fault, Hardware, mask
from emupi.panel import Panel
from emupi.picture import encode, noise

READABLE = pytest.mark.parametrize("mode", ["", "busy_ns=8000"], ids=["polling", "timed"])
SILENT = [Fault.RAM, Fault.START_LINE, Fault.ADDRESS]
ENDS = {Fault.STICK: Fault.RELEASE, Fault.UNPLUG: Fault.PLUG}


@HEALING
@MODES
@pytest.mark.parametrize("fault", [Fault.BROWNOUT, Fault.RESET], ids=lambda fault: fault.name)
@pytest.mark.parametrize("chips, after", [(1, 0), (3, 0), (2, 500), (3, 500)])
def test_reset(plug, mode, fault, chips, after):
    blind = mode == "write_only"
    panel = plug(mode, refresh=blind, allow=["noise"] if blind else [])
    panel.inject(fault, chips, arg=300, after=after or 2000)
    panel.show(noise(1))
    if not after:
        panel.inject(fault, chips, arg=300)
        assert (panel.view().glass != noise(1)).any()
    heals_within(panel, noise(1), 10 if blind else 2)
    panel.guest.settle(0.1)
    assert int(panel.get("recoveries")) == (0 if blind else chips.bit_count())


@HEALING
@MODES
@pytest.mark.parametrize("fault", SILENT, ids=lambda fault: fault.name)
def test_silent_damage(guest, plug, mode, fault):
    panel, dots = plug(mode, refresh=True), noise(1)
    panel.show(dots)
    for wait in 0.1, 3.85:
        guest.sleep(wait)
        dots[0, 0] ^= True
        panel.show(dots)
        panel.inject(fault, arg=300)
        dots[:8, 1:20] ^= True
        panel.show(dots)
        assert (panel.view().glass != dots).any()
        heals_within(panel, dots, 10)


@HEALING
@MODES
def test_refresh_is_cheap_and_unseen(guest, plug, mode):
    panel = plug(mode, refresh=True)
    panel.show(noise(1))

    def idle(seconds):
        before = panel.view()
        guest.sleep(seconds)
        after = panel.view()
        assert after.changes == before.changes
        return (after.writes - before.writes) / seconds

    assert 120 < idle(20) <= 150
    panel.set("refresh_ms", 80000)
    assert 12 < idle(105) <= 15
    panel.set("refresh_ms", 0)
    assert idle(30) == 0
    panel.set("refresh_ms", 8000)
    panel.blank(1)
    assert idle(30) == 0


@MODES
def test_brownout_while_blanked(plug, mode):
    panel = plug(mode)
    panel.show(noise(1))
    panel.blank(4)
    panel.inject(Fault.BROWNOUT)
    panel.blank(0)
    expect_glass(panel, noise(1))


@HEALING
@READABLE
@pytest.mark.parametrize("fault, chips, why", [(Fault.STICK, 2, "stuck busy"),
                                               (Fault.UNPLUG, 3, "no valid status")])
def test_chip_goes_and_returns(guest, plug, mode, fault, chips, why):
    panel = plug(mode, Hardware(deaf_us=100000))
    panel.show(noise(1))
    log_lines(guest)
    panel.inject(fault, chips)
    guest.sleep(1)

    for seed in range(2, 8):
        panel.draw(noise(seed))
        with fails("EIO"):
            panel.sync()
        guest.sleep(3)
    assert panel.get("state") == "not answering"
    assert "Input/output error" in guest.run("sync /dev/fb0")[1]
    if fault == Fault.STICK:
        expect_glass(panel, np.hstack([noise(7)[:, :64], noise(1)[:, 64:]]))
        assert int(panel.get("timeouts")) in (1, 2)

    panel.inject(ENDS[fault], chips)
    heals_within(panel, noise(7), 2)
    guest.settle(0.1)
    panel.sync()
    assert panel.get("state") == ("timed" if mode else "polling")
    assert int(panel.get("recoveries")) == chips.bit_count()
    assert log_lines(guest) == [
        f"chip {1 if chips & 1 else 2} is not answering ({why}); still trying",
        "panel is answering again"]


@pytest.mark.smoke
def test_eio_through_a_mapping(guest, plug):
    panel = plug()
    pixels = guest.mmap(panel.fd, 1024)
    panel.inject(Fault.UNPLUG)
    guest.sleep(1)
    for seed in 1, 2, 3:
        guest.poke(pixels, encode(noise(seed)))
        with fails("EIO"):
            panel.sync()
        guest.sleep(0.1)
    guest.munmap(pixels, 1024)


@pytest.mark.parametrize("fault", ENDS, ids=lambda fault: fault.name)
def test_write_only_outage(guest, plug, fault):
    panel = plug("write_only", refresh=True, allow=["noise"])
    panel.inject(fault)
    panel.show(noise(1))
    guest.sleep(2.5)
    panel.inject(ENDS[fault])
    heals_within(panel, noise(1), 10)


@MODES
@pytest.mark.parametrize("deaf_ms", [3, 44, 250])
def test_slow_reset_at_probe(guest, plug, mode, deaf_ms):
    panel = plug(f"reset,{mode}", Hardware(deaf_us=deaf_ms * 1000))
    panel.show(noise(1))
    expect_glass(panel, noise(1))
    assert panel.view().resets == 1
    assert panel.get("state") == ("timed" if mode else "polling")
    assert len(log_lines(guest)) == 1


@pytest.mark.parametrize("hardware, line", [
    (Hardware(stuck_low=mask("/RST")), "chip 1 is not answering (held in reset)"),
    (Hardware(open=mask("CS2")), "chip 2 is not answering (no valid status)"),
    (Hardware(stuck_low=mask("DB2")), "chip 1 is not answering (RAM does not read back)"),
    (Hardware(open=mask("E")), "no answer to a status read")], ids=["RST", "CS2", "DB2", "E"])
def test_bad_wiring_is_named_once(guest, plug, hardware, line):
    plug("", hardware, allow=["instruction", "no address"], refresh=True)
    guest.sleep(20)
    warning, _ = log_lines(guest)
    assert warning.startswith(line)


@pytest.mark.parametrize("mode, faults", [
    pytest.param("", 1000, marks=pytest.mark.long), ("", 100), ("busy_ns=8000", 100),
    ("write_only", 100)])
def test_storm(boot, mode, faults):
    """A slower CPU and a quicker refresh, only so that the emulator gets through it."""
    guest, rng = boot(shift=3 if mode == "" else 2, cmdline="quiet"), random.Random(mode)
    panel, dots = Panel(guest, mode, Hardware(busy_varies=True)), noise(1)
    panel.open()
    panel.set("refresh_ms", 400)
    panel.show(dots)

    def draw():
        x, y = rng.randrange(124), rng.randrange(60)
        dots[y:y + 4, x:x + 4] ^= True
        panel.draw(dots)
        guest.sleep(0.05)

    for n in range(faults // guest.slowdown):
        fault = rng.choice([Fault.BROWNOUT, Fault.RESET, *ENDS, *SILENT])
        chips = 3 if fault == Fault.UNPLUG else rng.randint(1, 3)
        strike = panel.view().writes + (after := rng.choice([0, rng.randrange(100)]))
        panel.inject(fault, chips, rng.choice([1, 30, 2000]), after)
        while panel.view().writes < strike:
            draw()
        if fault in ENDS:
            draw()
            panel.inject(ENDS[fault], chips)

        # A wrong address does its harm with the next write, so look twice.
        deadline, right = guest.now + 2, 0
        while right < 2:
            assert guest.now < deadline, f"fault {n}, {fault.name}, has not healed"
            draw()
            right = right + 1 if (panel.view().glass == dots).all() else 0
    assert not panel.view().violations
