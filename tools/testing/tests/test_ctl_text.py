# SPDX-License-Identifier: GPL-2.0-only
"""ks0108ctl text, as a user who is not root."""

import numpy as np
import pytest
from helpers import expect_glass, expect_no_report, keep, manual_block, our_font, read_text, spleen

from emupi import debian, tool
from emupi.guest import Guest
from emupi.model import Fault
from emupi.panel import Panel

pytestmark = pytest.mark.only("default")


@pytest.fixture(scope="module")
def machine(kernel):
    with Guest.boot(kernel, shift=1, cmdline="fbcon=map:9",
                    extra=[tool.libraries("bookworm")]) as guest:
        tool.install(guest, pictures=False)
        guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\npi:x:1000:1000::/:/bin/sh\n")
        panel = Panel(guest, console=None)
        guest.sh("chmod 755 /; chmod 1777 /tmp; chmod 666 /dev/fb0; mkfifo -m 666 /tmp/pipe")
        yield panel
        assert not panel.view().violations
        expect_no_report(guest)


def text(panel, arguments, data=b""):
    panel.guest.put("/tmp/input", data)
    panel.guest.put("/tmp/command", f"exec /usr/bin/ks0108ctl text {arguments} </tmp/input")
    return panel.guest.run("su pi /tmp/command")


def rows(panel, font=None):
    lines = [row.rstrip() for row in read_text(panel.view().glass, font or our_font())]
    return "\n".join(lines).rstrip().split("\n")


@pytest.mark.parametrize("arguments, data, want", [
    ("Grüße 21°C £5", b"unread", ["Grüße 21°C £5"]),
    ("-- -5 °C", b"", ["-5 °C"]),
    ("''", b"", [""]),
    ("", b"", [""]),
    ("", b"\xef\xbb\xbfone\r\n\r\n  two\tx\r\n", ["one", "", "  two   x"]),
    ("The quick brown fox jumps over the lazy dog", b"",
     ["The quick brown fox", "jumps over the lazy", "dog"]),
    ("", b"twenty-one characters\nnext", ["twenty-one characters", "next"]),
    ("", b"twenty-one characters   \ntwenty-one characters  on", ["twenty-one characters"] * 2
     + ["on"]),
    ("a " + "x" * 30, b"", ["a", "x" * 21, "x" * 9]),
    ("", b"".join(b"%d\n" % n for n in range(20)), [str(n) for n in range(12, 20)]),
    ("", b"old\nscreen\fnew", ["new"]),
    ("", b"whole\f", ["whole"]),
    ("", b"old\f\nfrom echo\f\r\n", ["from echo"]),
    ("", b"old\f\n\n lower", ["", " lower"]),
    ("", b"\x1b[2J\x1b[1;31mred\x1b[m \x1b]0;title\x07a\x1b(0b\x1bc\x08\x00\x1b]open\nc",
     ["red ab", "c"]),
], ids=lambda value: value[:20] if isinstance(value, str) else "")
def test_layout(machine, arguments, data, want):
    assert text(machine, "something else") == text(machine, arguments, data) == (0, "")
    assert rows(machine) == want


def test_invalid_bytes_and_missing_characters_are_marked(machine):
    """A lone 0x9b is a terminal's short form of an escape sequence, and 0xc0 0x8c a form feed."""
    assert text(machine, "", b"a\xffb\xe2\x82c\x9b2J\xc0\x8c" + "中".encode() + b"\xf0") == (0, "")
    glass = machine.view().glass
    assert read_text(glass, our_font())[0].rstrip() == "a?b?c?2J???"
    assert read_text(glass, our_font(), reverse=True)[0].rstrip() == " ? ? ?  ???"


def test_scale_and_invert(machine):
    text(machine, "21.5°")
    small = machine.view().glass
    assert text(machine, "--scale 4 --invert 21.5°") == (0, "")
    expect_glass(machine, ~np.kron(small, np.ones((4, 4), bool))[:64, :128])
    keep("text-large.png", machine.view().glass)
    status, output = text(machine, "--scale 9 x")
    assert status == 2 and "54x72 dots does not fit" in output


def test_fonts(machine):
    assert text(machine, "--font spleen-5x8 twenty-five in each row") == (0, "")
    font = spleen(debian.tree("bookworm", "arm64", "fonts-spleen"))
    assert rows(machine, font) == ["twenty-five in each row"]

    # The first version of the format, with the glyph of "é" in place 1.
    machine.guest.put("/tmp/font", b"\x36\x04\x02\x02" + b"\0\0\xf0\x01".ljust(512, b"\0")
                      + b"\xff\xff\xe9\0\xfe\xffe\0\x01\x03\xff\xff")
    assert text(machine, "--font /tmp/font é") == (0, "")
    assert np.argwhere(machine.view().glass).tolist() == [[0, 0], [0, 1], [0, 2], [0, 3], [1, 7]]

    machine.guest.sh("head -c 100 /tmp/font >/tmp/half")
    for name, message in (("none", "No such file"), ("/etc/passwd", "not a console font"),
                          ("/tmp/half", "broken")):
        status, output = text(machine, f"--font {name} x")
        assert status == 1 and message in output


def test_pipe_is_drawn_as_it_arrives_and_each_screen_at_once(machine):
    guest = machine.guest
    pipe = guest.open("/tmp/pipe")
    guest.sh("su pi -c '/usr/bin/ks0108ctl text' </tmp/pipe >/tmp/log 2>&1 &")

    def flushes(*parts):
        before = machine.stat("flushes")
        for part in parts:
            guest.write(pipe, part)
            guest.sleep(0.04)
        guest.sleep(0.4)
        return machine.stat("flushes") - before

    assert flushes(b"one\n") == 1 and rows(machine) == ["one"]
    assert flushes(b"tw\xc3", b"\xb6\n") == 1 and rows(machine) == ["one", "twö"]
    assert flushes(b"\f") == 0 and rows(machine) == ["one", "twö"]
    assert flushes(b"a\n", b"b\n", b"c\n") == 1 and rows(machine) == ["a", "b", "c"]
    assert flushes(*[b"x\n"] * 20) == 2

    # It outlasts an outage, and a change of depth.
    machine.inject(Fault.UNPLUG)
    guest.sleep(1)
    flushes(b"\flost\n")
    machine.inject(Fault.PLUG)
    guest.put("/sys/class/graphics/fb0/bits_per_pixel", "16")
    flushes(b"back\n")
    guest.sleep(1)
    guest.close(pipe)
    guest.sleep(2)
    assert rows(machine) == ["lost", "back"] and guest.text("/tmp/log") == ""


def test_status_script_of_the_manual(machine):
    """A function and a file stand in for the network and the sensor."""
    guest, sensor = machine.guest, "/sys/class/thermal/thermal_zone0/temp"
    script = manual_block("Documentation/drawing.md", "bash")
    assert sensor in script
    guest.put("/tmp/status", 'hostname() { [ "$1" ] && echo "192.0.2.7 2001:db8::7 " || echo pi; }'
              f"\n{script.replace(sensor, '/tmp/temp')}")
    guest.sh("echo 47234 >/tmp/temp; setsid sh /tmp/status >/tmp/log 2>&1 & echo $! >/tmp/pid")
    guest.sleep(1)
    assert rows(machine) == ["pi", "192.0.2.7", "47.2 °C"]
    keep("status.png", machine.view().glass)
    guest.sh("echo 50000 >/tmp/temp; sleep 5; kill -- -$(cat /tmp/pid)")
    assert rows(machine) == ["pi", "192.0.2.7", "50.0 °C"]
