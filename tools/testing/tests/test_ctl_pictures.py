# SPDX-License-Identifier: GPL-2.0-only
"""ks0108ctl show, grab, pattern, status and console."""

import io
import re
import struct
import zlib

import numpy as np
import pytest
from helpers import expect_glass, our_font, read_text, say, spleen
from PIL import Image

from emupi import debian
from emupi.model import Fault, Hardware
from emupi.panel import Panel, set_graphics
from emupi.picture import noise

pytestmark = pytest.mark.only("default")

DOTS = noise(1)
BLOCKS = np.kron(noise(2, 16, 8), np.ones((8, 8), bool))


@pytest.fixture
def guest(tool_guest):
    return tool_guest


def saved(image, kind, **options):
    file = io.BytesIO()
    image = image if isinstance(image, Image.Image) else Image.fromarray(image)
    image.save(file, kind, **options)
    return file.getvalue()


def png(width, height, depth, colour, rows, interlace=0):
    def chunk(name, data):
        return struct.pack(f">I4s{len(data)}sI", len(data), name, data, zlib.crc32(name + data))

    return (b"\x89PNG\r\n\x1a\n"
            + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, colour, 0, 0, interlace))
            + chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows)))
            + chunk(b"IEND", b""))


def interlaced():
    passes = (0, 8, 0, 8), (0, 8, 4, 8), (4, 8, 0, 4), (0, 4, 2, 4), (2, 4, 0, 2), (0, 2, 1, 2), (
        1, 2, 0, 1)
    return png(128, 64, 1, 0, [np.packbits(row).tobytes() for y, down, x, across in passes
                               for row in DOTS[y::down, x::across]], interlace=1)


def white_first_bmp():
    data = saved(~DOTS, "BMP")
    return data[:54] + data[58:62] + data[54:58] + data[62:]


def cut_out(ink, where, under):
    """Opaque ink in these places; elsewhere transparent over a colour that must not show."""
    return saved(np.where(where[..., None], [ink] * 3 + [255], [under] * 3 + [0]).astype(np.uint8),
                 "PNG")


def turned(orientation, stored, kind="JPEG"):
    exif = Image.Exif()
    exif[0x0112] = orientation
    return saved(Image.fromarray(stored).convert("L"), kind, quality=95, exif=exif)


def with_speck(data):
    image = Image.open(io.BytesIO(data))
    image.putpixel(tuple(map(int, np.argwhere(DOTS)[0][::-1])), (255,) * 4)
    return saved(image, "PNG")


def small_frame():
    data = saved(np.full((16, 32), 255, np.uint8), "GIF")
    data = data.replace(b"," + bytes(4) + b" \0", b"," + struct.pack("<HH", 4, 8) + b" \0")
    return data[:6] + struct.pack("<HH", 128, 64) + data[10:]


def mode(name, dots=DOTS):
    return Image.fromarray(dots).convert(name)


RASTER = np.packbits(~DOTS).tobytes()
PLAIN = "\r\n".join(" ".join(map(str, row * 1)) for row in ~DOTS).encode()
GOOD = {
    "1-bit PNG": (saved(DOTS, "PNG"), DOTS),
    "16-bit PNG": (png(128, 64, 16, 2, [(np.repeat(row, 3) * 0xffff).astype(">u2").tobytes()
                                        for row in DOTS]), DOTS),
    "interlaced PNG": (interlaced(), DOTS),
    "white on transparent": (cut_out(255, DOTS, 255), DOTS),
    "black on transparent": (cut_out(0, ~DOTS, 0), DOTS),
    "BMP, black first": (saved(DOTS, "BMP"), DOTS),
    "BMP, white first": (white_first_bmp(), DOTS),
    "24-bit BMP": (saved(mode("RGB"), "BMP"), DOTS),
    "animated GIF": (saved(mode("L"), "GIF", save_all=True, append_images=[mode("L", ~DOTS)]),
                     DOTS),
    "transparent GIF": (saved(mode("L"), "GIF", transparency=255, optimize=False), DOTS),
    "PBM with comments": (b"P4 # made by\n# a program\n128 64# size\n" + RASTER, DOTS),
    "PBM with CRLF": (b"P4\r\n# c\r\n128 64\r\n" + RASTER, DOTS),
    "plain PBM from Notepad": (b"\xef\xbb\xbfP1\r\n# c\r\n128 64\r\n" + PLAIN, DOTS),
    "PGM": (saved(mode("L"), "PPM"), DOTS),
    "16-bit PGM": (b"P5 128 64 1023\n" + (DOTS * 1023).astype(">u2").tobytes(), DOTS),
    "PPM": (saved(mode("RGB"), "PPM"), DOTS),
    "progressive JPEG": (saved(mode("RGB", BLOCKS), "JPEG", progressive=True, quality=95), BLOCKS),
    "CMYK JPEG": (saved(mode("CMYK", BLOCKS), "JPEG", quality=95), BLOCKS),
    "EXIF 3": (turned(3, np.rot90(BLOCKS, 2)), BLOCKS),
    "EXIF 6": (turned(6, np.rot90(BLOCKS, 1)), BLOCKS),
    "EXIF 8": (turned(8, np.rot90(BLOCKS, 3)), BLOCKS),
    "EXIF in a PNG": (turned(6, np.rot90(DOTS, 1), "PNG"), DOTS),
    "JFIF 2": (saved(mode("L", BLOCKS), "JPEG").replace(b"JFIF\0\1", b"JFIF\0\2"), BLOCKS),
    "BMP with padding for alpha": (saved(np.dstack([DOTS * 255] * 3 + [DOTS * 0]).astype(np.uint8),
                                         "BMP"), DOTS),
    "dark logo with a light speck": (with_speck(cut_out(0, ~DOTS, 0)), DOTS),
    "GIF frame on a canvas": (small_frame(), np.pad(np.ones((16, 32), bool), ((8, 40), (4, 92)))),
    "large": (saved(np.kron(DOTS, np.ones((5, 5), bool)), "PNG"), DOTS),
    "small": (saved(BLOCKS[::8, ::8], "PNG"), BLOCKS),
    "square": (saved(DOTS[:, :64], "PNG"), np.pad(DOTS[:, :64], ((0, 0), (32, 32)))),
}
BAD = {
    **{f"half a {name}": (GOOD[name][0][:len(GOOD[name][0]) * 2 // 3], "broken")
       for name in ("1-bit PNG", "24-bit BMP", "transparent GIF", "PBM with comments", "PGM",
                    "plain PBM from Notepad", "progressive JPEG", "EXIF 3")},
    "empty": (b"", "is empty"),
    "text": (b"Hello\n", "is not a PNG, JPEG"),
    "TIFF": (saved(DOTS, "TIFF"), "is not a PNG, JPEG"),
    "no size": (b"P4\n0 64\n", "header is not valid"),
    "huge PNG": (png(10001, 10000, 1, 0, [bytes(1251)] * 10000), "10001x10000, over the limit"),
    "huge PBM": (b"P4\n99999999 99999999\n", "over the limit of 100 megapixels"),
}


def test_files_as_people_save_them(guest, plug):
    panel = plug()
    for name, (data, want) in GOOD.items():
        guest.put("/tmp/picture.TXT", data)
        panel.show(noise(5))
        assert guest.run("ks0108ctl show /tmp/picture.TXT") == (0, ""), name
        assert (panel.view().glass == want).all(), name
    guest.sh("cat /tmp/picture.TXT | ks0108ctl show --invert -")
    expect_glass(panel, ~want)


def test_bad_files_leave_the_screen(guest, plug):
    panel = plug()
    panel.show(DOTS)
    changes = panel.view().changes
    for name, (data, message) in BAD.items():
        guest.put("/tmp/bad.png", data)
        status, output = guest.run("ks0108ctl show /tmp/bad.png")
        assert status == 5 and message in output and "/tmp/bad.png" in output, (name, output)
        assert guest.ended - guest.began < 1e8, name
    assert guest.run("ks0108ctl show /dev/zero")[0] == 5
    assert guest.run("ks0108ctl show /tmp/none") == (
        1, "ks0108ctl: /tmp/none: No such file or directory\n")
    assert guest.run("ks0108ctl grab /tmp/x.jpg")[0] == 2
    assert panel.view().changes == changes


def test_greys(guest, plug):
    panel, greys = plug(), np.tile(np.repeat([0, 64, 192, 255], 32), (64, 1)).astype(np.uint8)
    guest.put("/tmp/greys", saved(greys, "PNG"))
    guest.sh("ks0108ctl show /tmp/greys")
    lit = panel.view().glass.reshape(64, 4, 32).mean(axis=(0, 2))
    assert lit.round(2) == pytest.approx([0, 0.25, 0.75, 1], abs=0.02) and lit[0] == 1 - lit[3] == 0
    guest.sh("ks0108ctl show --threshold /tmp/greys")
    expect_glass(panel, greys > 127)

    panel.set_depth(8)
    guest.write(panel.fd, greys.tobytes(), 0)
    assert (grab(guest, "png") == greys).all()


def grab(guest, ending):
    guest.sh(f"ks0108ctl grab /tmp/grab.{ending}")
    image = Image.open(io.BytesIO(guest.get(f"/tmp/grab.{ending}", 65536)))
    assert image.format == {"png": "PNG", "pbm": "PPM"}[ending.lower()]
    return np.array(image.convert("L"))


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_show_then_grab(guest, plug, rotate):
    panel = plug(f"rotate={rotate}")
    for depth in 1, 8, 16, 32:
        dots = np.rot90(noise(depth), rotate // 90)
        panel.set_depth(depth)
        guest.put("/tmp/picture", saved(dots, "PNG"))
        guest.sh("ks0108ctl show /tmp/picture")
        expect_glass(panel, noise(depth))
        for ending in "png", "PBM":
            assert (grab(guest, ending) == dots * 255).all()
    guest.sh("ks0108ctl grab - | ks0108ctl show --invert -")
    expect_glass(panel, ~noise(depth))


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_pattern(guest, plug, rotate):
    panel = plug(f"width192,rotate={rotate}", Hardware(chips=3))
    guest.sh("ks0108ctl pattern")
    view = panel.view()
    upright = np.rot90(view.glass, rotate // 90)
    assert upright[3, 3] and not (upright[3, -4] or upright[-4, 3] or upright[-4, -4])
    numbers = [view.glass[7:32:5, 25 + 64 * chip::5][:, :3].ravel() for chip in range(3)]
    assert [int("".join(map(str, dots * 1)), 2) for dots in numbers] == [0o26227, 0o71747, 0o71717]
    for chip in range(3):
        steps = view.ram[512 * chip + 64 * ((6 + view.start[chip] // 8) % 8):][6:62:7]
        assert list(steps) == [1 << line for line in range(8)]


def test_status(guest, plug):
    status, output = guest.run("ks0108ctl status")
    assert status == 3 and "dtoverlay=ks0108" in output

    panel = plug()
    assert guest.sh("ks0108ctl status").splitlines()[:4] == [
        "device: /dev/fb0", "mode: 128x64, 1 bpp", "state: polling", "timeouts: 0"]
    panel.inject(Fault.MISS, arg=9)
    panel.show(DOTS)
    assert re.search(r"\npace_ns: [78]\d{3}\nlost_bytes: [1-9]\d*\ncorrected_bytes: 0\n",
                     guest.sh("ks0108ctl status"))
    assert guest.run("ks0108ctl status --device /dev/null")[0] == 3
    panel.inject(Fault.UNPLUG)
    guest.sleep(1)
    for command in "status", "pattern":
        status, output = guest.run(f"ks0108ctl {command}")
        assert status == 4 and "not answering" in output


@pytest.mark.parametrize("console", [False, True])
@pytest.mark.parametrize("command", ["show /tmp/picture", "pattern"])
def test_drawing_unblanks(guest, plug, command, console):
    panel = plug(console=console)
    guest.put("/tmp/picture", saved(DOTS, "PNG"))
    say(guest, "\x1b[?25ltext")
    guest.sh(f"ks0108ctl {command}")
    drawn = panel.view().glass
    panel.blank(4)
    assert panel.get("blanked") == "1" and "\nblanked: yes\n" in guest.sh("ks0108ctl status")
    guest.sh(f"ks0108ctl {command}")
    expect_glass(panel, drawn)
    assert drawn.any() and "\nblanked: no\n" in guest.sh("ks0108ctl status")


@pytest.mark.parametrize("user", ["root", "pi"])
def test_says_when_the_console_will_draw_over_it(guest, plug, user):
    def ctl(command):
        return guest.sh(f"su {user} -c '/usr/bin/ks0108ctl {command}' 2>/tmp/errors")

    panel = plug(console=True)
    guest.put("/tmp/picture", saved(DOTS, "PNG"))
    guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\npi:x:1000:1000::/:/bin/sh\n")
    guest.sh("chmod 666 /dev/fb0; chmod 755 /")
    say(guest, "\x1b[?25h")
    assert "\nconsole: tty1, showing\n" in ctl("status")
    for command in "pattern", "show /tmp/picture":
        ctl(command)
        cure = guest.text("/tmp/errors").split("will draw over this")[1].split("sudo ")[1]

    guest.sh(cure)
    assert "\nconsole: off\n" in ctl("status")
    assert ctl("show /tmp/picture") + guest.text("/tmp/errors") == ""
    for _ in range(5):
        guest.sleep(0.1)
        expect_glass(panel, DOTS)

    guest.sh("ks0108ctl console on")
    set_graphics(guest, True)
    assert "console: tty1, held by a graphical program" in guest.sh("ks0108ctl status")


def test_console_on_and_off_beside_another_screen(guest):
    guest.sh("insmod /modules/vfb.ko vfb_enable=1")
    panel = Panel(guest, console=True)
    say(guest, "\x1b[?25l\x1b[H\x1b[Jtwenty-one characters")
    assert not panel.view().glass.any()

    for _ in range(2):
        assert guest.sh("ks0108ctl console") == "/dev/tty1 is on /dev/fb1, with 21x8 characters.\n"
        guest.sleep(0.2)
        assert read_text(panel.view().glass, our_font())[0] == "twenty-one characters"
        guest.sh("ks0108ctl pattern")

    assert guest.sh("ks0108ctl console off") == "The console is on /dev/fb0.\n"
    say(guest, "more")
    assert not panel.view().glass.any()
    assert guest.get("/dev/vcsa1")[4:8] == b"t\7w\7"
    panel.unplug()
    guest.sh("echo 0 >/sys/class/vtconsole/vtcon1/bind && rmmod vfb")


def test_console_on_and_off_alone(guest, plug):
    panel = plug(console=True)
    guest.sh("ks0108ctl console off")
    say(guest, "unseen")
    assert not panel.view().glass.any()

    assert "25x8" in guest.sh("ks0108ctl console --font spleen-5x8")
    say(guest, "\x1b[H\x1b[Jits 512 glyphs are plain")
    font = spleen(debian.tree("bookworm", "arm64", "fonts-spleen"))
    assert read_text(panel.view().glass, font)[0].startswith("its 512 glyphs are plain")
    assert guest.run("ks0108ctl console --font /tmp/none")[0] == 1
    guest.sh("ks0108ctl console on")
    say(guest, "\x1b[?25l\x1b[H\x1b[Jback")
    assert "".join(read_text(panel.view().glass, our_font())).rstrip() == "back"
