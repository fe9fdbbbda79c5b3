# SPDX-License-Identifier: GPL-2.0-only
"""A panel on an I2C backpack, through mainline's driver for the MCP23017."""

import pytest
from helpers import expect_glass, heals_within, log_lines, page, say

from emupi import backpack
from emupi.model import Fault, Hardware, mask
from emupi.panel import set_font
from emupi.picture import noise

DEFAULT = pytest.mark.only("default")


@pytest.fixture
def plug(request, guest):
    def start(*args, **options):
        panels.append(backpack.plug(guest, *args, **options))
        panels[-1].open()
        return panels[-1]

    panels = []
    yield start
    for panel in [] if request.node.failed else panels:
        assert not panel.view().violations
        panel.unplug()


@DEFAULT
@pytest.mark.parametrize("params, design, options", [
    ("", "gammon", {}), ("diy_more", "diy_more", {"hz": 100000}),
    ("diy_more,gammon,addr=0x27,bus=3", "gammon", {"address": 0x27}),
    ("cs_active_low,diy_more", "diy_more", {"hardware": Hardware(cs_active_low=True)}),
    ("height=32,swap,reverse", "gammon",
     {"hardware": Hardware(size=(128, 32), right_to_left=True, reversed_chips=3, busy_ns=60000)})],
    ids=lambda value: value if isinstance(value, str) else "")
def test_draws(guest, plug, params, design, options):
    panel = plug(params, design, **options)
    panel.show(dots := noise(1, *panel.hardware.dots))
    expect_glass(panel, dots)
    assert panel.view().resets == 1 and not panel.view().noise_shown
    assert log_lines(guest) == ["fb0: %dx%d, write-only" % panel.hardware.dots]


@pytest.mark.checked
def test_console_heals_after_a_brown_out(guest, plug):
    panel = plug(console=True)
    set_font(guest, "6x8")
    say(guest, "\x1b[?25l\x1b[H\x1b[Jpi login:")
    heals_within(panel, page("6x8", ["pi login:"]), 3)
    panel.inject(Fault.BROWNOUT, arg=300)
    assert not panel.view().glass.any()
    heals_within(panel, page("6x8", ["pi login:"]), 10, step=0.5)


@DEFAULT
@pytest.mark.parametrize("design", backpack.PORT_A)
def test_heals_after_a_reset_of_the_expander_too(guest, design):
    """Until then the lines float, so the model may see any violation."""
    panel = backpack.plug(guest, design, design)
    panel.open()
    panel.show(noise(1))
    guest.put(f"{panel.folder}/expander_reset", "1")
    panel.inject(Fault.BROWNOUT)
    panel.show(noise(2))
    assert (panel.view().glass != noise(2)).any()
    heals_within(panel, noise(2), 10, step=0.25)
    panel.unplug()


@DEFAULT
def test_idle_refresh_leaves_the_bus_to_others(guest, plug):
    panel = plug()
    panel.show(noise(1))
    before, writes = panel.counter("i2c_ns"), panel.view().writes
    guest.sleep(16)
    assert 0.03 < (panel.counter("i2c_ns") - before) / 16e9 <= 0.05
    assert panel.view().writes - writes > 2 * 1024


@DEFAULT
@pytest.mark.parametrize("low", [False, True])
def test_backlight(plug, low):
    panel = plug(f"diy_more,backlight,backlight_active_low={low:d}", "diy_more")
    for level in 0, 4, 0:
        panel.blank(level)
        assert bool(panel.view().levels & mask("LIGHT")) == ((not level) != low)


@DEFAULT
def test_wrong_address_is_named(guest):
    panel = backpack.plug(guest, "addr=0x21")
    assert guest.text("/proc/fb") == "" and not panel.view().writes
    assert "0021: probe with driver mcp230xx failed with error -121" in guest.sh("dmesg")
    panel.unplug()
