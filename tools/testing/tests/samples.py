# SPDX-License-Identifier: GPL-2.0-only
"""Picture files as people save them, and the dots that each is to give."""

import io
import struct
import subprocess
import tempfile
import zlib

import numpy as np
from PIL import Image

from emupi.picture import noise

DOTS = noise(1)
BLOCKS = np.kron(noise(2, 16, 8), np.ones((8, 8), bool))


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
    image = Image.fromarray(stored)
    return saved(image.convert("L") if image.mode == "1" else image, kind, quality=95, exif=exif)


def in_scans(data, script, *options):
    """A baseline JPEG whose brightness (0) and colours (1 and 2) follow each other."""
    with tempfile.NamedTemporaryFile("w") as file:
        print(script, file=file, flush=True)
        return subprocess.run(["jpegtran", "-copy", "all", "-scans", file.name, *options],
                              input=data, stdout=subprocess.PIPE, check=True).stdout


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
    "SVG": (b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>', "rsvg-convert"),
    "HEIC": (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "heif-convert"),
    "no size": (b"P4\n0 64\n", "header is not valid"),
    "huge PNG": (png(10001, 10000, 1, 0, [bytes(1251)] * 10000), "10001x10000, over the limit"),
    "huge PBM": (b"P4\n99999999 99999999\n", "over the limit of 100 megapixels"),
}
# A font with one letter of two dots, whose "Ã" is empty.
BDF = b"""STARTFONT 2.1
FONT tiny
SIZE 4 75 75
FONTBOUNDINGBOX 5 4 0 -1
STARTPROPERTIES 4
FONT_ASCENT 3
FONT_DESCENT 1
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 3
""" + b"".join(b"STARTCHAR c\nENCODING %d\nDWIDTH 5 0\nBBX 2 2 1 0\nBITMAP\n%s\nENDCHAR\n" % each
               for each in [(48, b"C0\nC0"), (65, b"80\n40"), (195, b"00\n00")]) + b"ENDFONT\n"
