# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's pictures. The first of each series is on the glass before measuring starts."""

import numpy as np

from .picture import Dots, noise

# Segments a to g of each digit, and where they lie in a cell of 20x36 dots.
DIGITS = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()
SEGMENTS = {"a": np.s_[:3, 2:16], "b": np.s_[2:18, 15:18], "c": np.s_[18:34, 15:18],
            "d": np.s_[33:, 2:16], "e": np.s_[18:34, :3], "f": np.s_[2:18, :3],
            "g": np.s_[17:20, 2:16]}


def full_frames(width: int = 128) -> list[Dots]:
    """Every byte changes, and no scroll helps."""
    return [noise(1, width), ~noise(1, width), noise(1, width)]


def inverted(dots: Dots, where: tuple[slice, slice]) -> Dots:
    dots = dots.copy()
    dots[where] ^= True
    return dots


def scroll(rows: int) -> list[Dots]:
    """Every new dot differs from the one whose place in RAM it takes."""
    return [noise(2), np.roll(inverted(noise(2), np.s_[:rows, :]), -rows, axis=0)]


def clock(seconds: int) -> Dots:
    dots = np.zeros((64, 128), bool)
    for place, digit in enumerate(f"1234{seconds:02}"):
        for segment in DIGITS[int(digit)]:
            dots[14:50, 4 + 20 * place:][SEGMENTS[segment]] = True
    return dots


def sprite(step: int) -> Dots:
    y, x = np.mgrid[:64, :128]
    dots: Dots = (x - 8 - abs(step * 7 % 222 - 111))**2 + (y - 8 - abs(step * 5 % 94 - 47))**2 < 64
    return dots


CONSOLE = "a line of console text"
WORKLOADS: dict[str, list[Dots]] = {
    "full frame": full_frames(),
    "same frame": [noise(1)] * 3,
    "one 8x8 cell": [inverted(noise(1), np.s_[:8 * page, 24:32]) for page in range(7)],
    "clock digits": [clock(seconds) for seconds in range(11)],
    "scroll by 1 row": scroll(1),
    "scroll by 6 rows": scroll(6),
    "scroll by 8 rows": scroll(8),
    "bouncing sprite": [sprite(step) for step in range(21)],
}
LINES = [f"\r\n09:{n:02}:{n * 7919 % 60:02} {word}" for n, word in enumerate(
    "eth0:link-up sshd:started mounted/boot ntp:in-sync wlan0:scan load=0.42 temp=47.2C "
    "cron:daily usb1:device disk:61%used fan:2100rpm backup:done".split() * 2)]
