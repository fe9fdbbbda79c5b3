# SPDX-License-Identifier: GPL-2.0-only
"""The panel that a device tree describes, wired as it says."""

import re

from .devicetree import Nodes
from .model import SIGNALS, Hardware, mask

UNWIRED = 99


def numbers(nodes: Nodes, name: str) -> list[int]:
    """Those of the first property of this name, less the references to controllers."""
    value = next((props[name] for props in nodes.values() if name in props), "")
    return [int(number) for number in re.findall(r"(?<=[< ])\d+", value)]


def hardware(nodes: Nodes) -> Hardware:
    pins: dict[str, int] = {}
    for name, first in (("data-gpios", "DB0"), ("rs-gpios", "RS"), ("rw-gpios", "R/W"),
                        ("enable-gpios", "E"), ("cs-gpios", "CS1"), ("reset-gpios", "/RST"),
                        ("gpio", "VDD")):
        pins.update(zip(SIGNALS[SIGNALS.index(first):], numbers(nodes, name)[::2]))

    selects, patterns = numbers(nodes, "cs-gpios"), numbers(nodes, "samsung,chip-selects")
    chips = len(patterns or selects[::2])
    swapped = any("samsung,swap-chips" in props for props in nodes.values())
    mirrored = f"{sum(numbers(nodes, 'samsung,reversed-columns')):04b}"[-chips:]
    height = sum(numbers(nodes, "samsung,height")) or 64
    width = sum(numbers(nodes, "samsung,width")) or 64 * chips // -(-height // 64)
    return Hardware(
        chips=chips, cs_active_low=bool(selects[1]), patterns=tuple(patterns),
        decoder_lines=len(selects) // 2 if patterns else 0, size=(width, height),
        right_to_left=swapped, reversed_chips=int(mirrored[::-1] if swapped else mirrored, 2),
        busy_ns=min([*numbers(nodes, "samsung,busy-time-ns"), Hardware.busy_ns]),
        stuck_low=0 if "R/W" in pins else mask("R/W"),
        gpios=tuple(pins.get(signal, UNWIRED) for signal in SIGNALS))
