# SPDX-License-Identifier: GPL-2.0-only
"""ks0108ctl probe, with libgpiod 1.6 and 2."""

import re

import pytest

from emupi.model import GPIOS, SIGNALS, Hardware, Model, mask
from emupi.panel import Panel

SUITES = ["bookworm", pytest.param("trixie", marks=pytest.mark.long)]
pytestmark = [pytest.mark.only("default"),
              pytest.mark.parametrize("tool_guest", SUITES, indirect=True)]

HEADER = dict(zip(SIGNALS, (38, 40, 15, 16, 18, 22, 37, 13, 11, 36, 35, 29, 31, 33, 32)))


def probe(guest, hardware=Hardware(), args="--yes", before=""):
    model = Model(guest, hardware)
    chip = re.search(r"(gpiochip\d+):.* plain", guest.sh("cat /sys/kernel/debug/gpio"))[1]
    return (*guest.run(f"{before} ks0108ctl probe --chip /dev/{chip} {args}"), model.view())


def blamed(guest, hardware):
    status, output, _ = probe(guest, hardware)
    assert status == 4, output
    wires = re.findall(r"(\S+) \(GPIO (\d+), header pin (\d+)\)", output)
    for name, gpio, pin in wires:
        assert (int(gpio), int(pin)) == (GPIOS[SIGNALS.index(name)], HEADER[name])
    return {name for name, _, _ in wires}, output


@pytest.mark.parametrize("hardware, args, entry", [
    (Hardware(), "", ""),
    (Hardware(cs_active_low=True, busy_ns=12000, busy_varies=True), "", ",cs_active_low"),
    (Hardware(busy_ns=40000), "", ""),
    (Hardware(pulled_down=True), "", ""),
    (Hardware(pulled_down=True, cs_active_low=True), "", ",cs_active_low"),
    (Hardware(chips=1), "--selects 1", ",width64"),
    (Hardware(chips=3), "", ",width192"),
    (Hardware(chips=4, cs_active_low=True), "", ",width256,cs_active_low"),
    (Hardware(decoder_lines=1, patterns=(0, 1)), "", ",single_cs"),
    (Hardware(chips=3, decoder_lines=2, patterns=(0, 2, 1)), "", ",decoded192"),
    (Hardware(chips=4, decoder_lines=2, patterns=(0, 1, 3, 2)), "", ",decoded256"),
    (Hardware(gpios=(*GPIOS[:10], 9, *GPIOS[11:])), "pin_e=9", ",pin_e=9"),
    (Hardware(gpios=(4, 13, *GPIOS[2:10], 12, 5, 6, 99, 99, 99, 99, 99)), "keep_i2s", ",keep_i2s"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_good_panel(tool_guest, hardware, args, entry):
    status, output, view = probe(tool_guest, hardware, f"--yes {args}")
    assert status == 0 and output.endswith(f"\ndtoverlay=ks0108{entry}\n"), output
    assert output.startswith("WARNING") and f"All {hardware.chips * 512} bytes" in output
    bound = int(re.search(r"at most (\d+) us", output)[1]) * 1000
    assert hardware.busy_ns * (0.9 if hardware.busy_varies else 1) <= bound
    assert bound <= hardware.busy_ns * 1.3 + 8000
    assert ("busy_ns=" in output) == (hardware.busy_ns > 20000)

    # It finds the busy time by overrunning it, and cannot know a polarity before its first read.
    wide_and_low = hardware.chips > 2 and hardware.cs_active_low
    assert set(view.violations) <= {"busy", *["two readers"] * wide_and_low}
    assert view.glass[0].all() and not view.levels & mask("R/W", "E")


@pytest.mark.parametrize("kind", ["open", "stuck_low", "stuck_high"])
@pytest.mark.parametrize("wire, active_low", [*((wire, False) for wire in SIGNALS[:13]),
                                              ("CS1", True), ("CS2", True)])
def test_one_bad_wire(tool_guest, wire, active_low, kind):
    wires, output = blamed(tool_guest, Hardware(cs_active_low=active_low, **{kind: mask(wire)}))
    silent = wire == "E" or wire == "R/W" and kind != "stuck_high"
    assert wires == ({"E", "R/W"} if silent else {wire}), output
    assert kind.split("_")[0] in output
    if wire.startswith("DB"):
        assert kind.replace("_", " ") in output


@pytest.mark.parametrize("pair, active_low", [
    *(((f"DB{line}", f"DB{(line + 1) % 8}"), False) for line in range(8)),
    (("CS1", "CS2"), False), (("CS1", "CS2"), True)], ids=str)
def test_short(tool_guest, pair, active_low):
    wires, output = blamed(tool_guest, Hardware(cs_active_low=active_low, shorted=mask(*pair)))
    assert wires == set(pair) and "shorted" in output, output


@pytest.mark.parametrize("one, other", [(0, 1), (2, 3), (4, 5), (5, 6), (6, 7), (1, 7)])
def test_exchanged_data_lines(tool_guest, one, other):
    gpios = list(GPIOS)
    gpios[one], gpios[other] = gpios[other], gpios[one]
    wires, output = blamed(tool_guest, Hardware(gpios=tuple(gpios)))
    assert wires == {f"DB{one}", f"DB{other}"} and "wrong order" in output, output


@pytest.mark.parametrize("wire", ["DB0", "DB5", "DB7", "RS", "E", "CS1", "CS2"])
def test_open_wire_on_a_bus_that_drains(tool_guest, wire):
    wires, output = blamed(tool_guest, Hardware(pulled_down=True, open=mask(wire)))
    assert wires == ({"E", "R/W"} if wire == "E" else {wire}) and "open" in output, output


def test_write_only_frees_the_rw_pin(tool_guest):
    hardware = Hardware(cs_active_low=True, gpios=(*GPIOS[:8], 16, 99, *GPIOS[10:]))
    status, output, view = probe(tool_guest, hardware, "write_only,cfag12864b,pin_rs=16")
    assert status == 0 and output.endswith("ks0108,cs_active_low,write_only,pin_rs=16\n")
    assert view.glass[3, 3] and not view.violations


def test_held_in_reset(tool_guest):
    wires, output = blamed(tool_guest, Hardware(stuck_low=mask("/RST")))
    assert not wires and "held in reset" in output


@pytest.mark.parametrize("args, before", [("--write-only", ""), ("", "echo no |")])
def test_write_only_never_reads(tool_guest, args, before):
    drawn = probe(tool_guest)[2].glass
    status, output, view = probe(tool_guest, Hardware(busy_ns=60000), args, before)
    assert status == 0 and "a step missing" in output
    assert output.endswith("\ndtoverlay=ks0108,write_only\n")
    assert (view.reads, view.violations) == (0, {}) and (view.glass == drawn).all()


def test_asks_before_it_touches_a_line(tool_guest):
    for before in "", "echo maybe |":
        status, output, view = probe(tool_guest, args="", before=before)
        assert status == 2 and "level shifter" in output and not view.reads + view.writes
    assert probe(tool_guest, args="", before="echo yes |")[0] == 0


def test_finds_the_header_and_who_has_a_line(tool_guest):
    status, output = tool_guest.run("ks0108ctl probe --yes")
    assert status == 4 and "No answer" in output  # QEMU's own pins have nothing on them

    panel = Panel(tool_guest)
    status, output, _ = probe(tool_guest)
    panel.unplug()
    assert status == 6 and "E (GPIO 19, header pin 35) is taken by 'ks0108fb'" in output
    assert "/unbind" in output
