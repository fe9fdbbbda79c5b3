# SPDX-License-Identifier: GPL-2.0-only
"""Pictures as arrays of dots, in framebuffer layouts, and as a person would see them."""

import io
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageFilter

Dots = NDArray[np.bool_]

GLASS, DOT_OFF, DOT_ON, BEZEL = (163, 196, 58), (152, 185, 54), (24, 40, 30), (28, 28, 30)


def noise(seed: int, width: int = 128, height: int = 64) -> Dots:
    return np.random.default_rng(seed).random((height, width)) < 0.5


def encode(dots: Dots, depth: int = 1) -> bytes:
    """Framebuffer bytes with white for each dot that is set."""
    if depth == 1:
        return np.packbits(dots, axis=1, bitorder="little").tobytes()
    white = (1 << min(depth, 24)) - 1
    return (dots * white).astype(f"<u{depth // 8}").tobytes()


def decode(data: bytes, width: int = 128) -> Dots:
    """The dots of 1 bpp framebuffer bytes."""
    bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    return bits.reshape(-1, width).astype(bool)


def as_text(dots: Dots) -> str:
    """Two rows of dots to a line."""
    return "\n".join("".join(" ▀▄█"[cell] for cell in row) for row in dots[::2] + 2 * dots[1::2])


def as_png(dots: Dots) -> bytes:
    file = io.BytesIO()
    Image.fromarray(dots).save(file, "PNG")
    return file.getvalue()


def save_lcd(dots: Dots, path: Path, pitch: int = 6) -> None:
    """A PNG with gaps between the dots, their shadows on the backlight, and a bezel."""
    cell = np.pad(np.ones((pitch - 1, pitch - 1), np.uint8), (0, 1))

    def stencil(which: Dots) -> Image.Image:
        return Image.fromarray(np.pad(np.kron(which, cell) * 255, 4 * pitch))

    lit = stencil(dots)
    glass = Image.new("RGB", lit.size, GLASS)
    glass.paste(DOT_OFF, mask=stencil(~dots))
    shadow = ImageChops.offset(lit, 2).filter(ImageFilter.GaussianBlur(2))
    glass.paste(DOT_ON, mask=shadow.point(lambda level: level // 4))
    glass.paste(DOT_ON, mask=lit)
    module = Image.new("RGB", (glass.width + 6 * pitch, glass.height + 6 * pitch), BEZEL)
    module.paste(glass, (3 * pitch, 3 * pitch))
    module.save(path, "PNG", optimize=True)
