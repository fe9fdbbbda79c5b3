# SPDX-License-Identifier: GPL-2.0-only
"""make diagrams: the manual's pictures of the Pi's header, from the overlay's own pins."""

import re
from typing import NamedTuple

from . import devicetree
from .cache import REPO

# By pin: a GPIO's number, or what else is there.
HEADER: list[int | str] = [
    "3.3 V", "5 V", 2, "5 V", 3, "ground", 4, 14, "ground", 15, 17, 18, 27, "ground", 22, 23,
    "3.3 V", 24, 10, "ground", 9, 25, 11, 8, "ground", 7, 0, 1, 5, "ground", 6, 12, 13, "ground",
    19, 16, 26, 20, "ground", 21]
FIVE, THREE, GROUND, DATA, CONTROL = "#c62828", "#e65100", "#212121", "#1565c0", "#2e7d32"
WIDTH, TOP, PITCH = 840, 96, 28


class Wire(NamedTuple):
    to: str
    colour: str


def pin_of(gpio: int) -> int:
    return HEADER.index(gpio) + 1


def signals(params: str) -> dict[str, int]:
    """Each signal's header pin."""
    node = devicetree.nodes(f"ks0108,{params}")["ks0108"]
    names = {"data-gpios": [f"DB{n}" for n in range(8)], "cs-gpios": ["CS1", "CS2"],
             "rs-gpios": ["RS"], "rw-gpios": ["R/W"], "enable-gpios": ["E"]}
    return {name: pin_of(int(gpio)) for key, each in names.items()
            for name, gpio in zip(each, re.findall(r"gpio (\d+)", node.get(key, "")))}


def parallel(params: str) -> dict[int, Wire]:
    pins = signals(params)
    wires = {2: Wire("VDD", FIVE), 4: Wire("/RST", FIVE), 6: Wire("VSS", GROUND),
             **{pin: Wire(name, DATA if "DB" in name else CONTROL) for name, pin in pins.items()}}
    if "R/W" not in pins:
        return {**wires, 39: Wire("R/W", GROUND)}

    through = {pins[f"DB{n}"]: Wire(f"245 pin {18 - n}; its pin {2 + n} to DB{n}", DATA)
               for n in range(8)}
    return {**wires, **through, 1: Wire("245 pin 20 (VCC)", THREE),
            9: Wire("245 pins 10 and 19", GROUND), pins["R/W"]: Wire("R/W and 245 pin 1", CONTROL)}


def backpack() -> dict[int, Wire]:
    return {1: Wire("shifter LV", THREE), 2: Wire("VCC and shifter HV", FIVE),
            6: Wire("GND and shifter GND", GROUND),
            pin_of(2): Wire("shifter LV1; HV1 to SDA", DATA),
            pin_of(3): Wire("shifter LV2; HV2 to SCL", CONTROL)}


def text(x: int, y: int, words: object, style: str) -> str:
    return f'<text x="{x}" y="{y}" {style}>{words}</text>'


def draw_pin(pin: int, wire: Wire | None) -> list[str]:
    side, y = (-1 if pin % 2 else 1), TOP + (pin - 1) // 2 * PITCH
    x, outwards = WIDTH // 2 + side * 15, f'text-anchor="{"end" if pin % 2 else "start"}"'
    use = HEADER[pin - 1]
    parts = [text(x + side * 24, y - 4, f"GPIO {use}" if isinstance(use, int) else use,
                  f'{outwards} font-size="11" fill="#616161"')]
    if wire:
        parts += [f'<path d="M{x} {y}h{side * 100}" stroke="{wire.colour}" stroke-width="3"/>',
                  text(x + side * 108, y + 5, wire.to, f'{outwards} fill="{wire.colour}"')]
    fill, ink = (wire.colour, "white") if wire else ("white", "#616161")
    return [*parts, f'<circle cx="{x}" cy="{y}" r="12" fill="{fill}" stroke="#616161"/>',
            text(x, y + 4, pin, f'text-anchor="middle" font-size="12" fill="{ink}"')]


def draw(title: str, wires: dict[int, Wire]) -> str:
    height, middle = TOP + 20 * PITCH + 20, 'text-anchor="middle"'
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        'font-family="sans-serif" font-size="15">',
        f'<rect width="{WIDTH}" height="{height}" fill="white"/>',
        text(WIDTH // 2, 28, title, f'{middle} font-size="19"'),
        text(WIDTH // 2, 56, "The Pi from above. The SD card's end is at the top, and the board's "
             "edge on the right.", f'{middle} font-size="13"'),
        f'<rect x="{WIDTH // 2 - 32}" y="{TOP - 18}" width="64" height="{20 * PITCH + 8}" rx="6" '
        'fill="#e0e0e0"/>',
        *(part for pin in range(1, 41) for part in draw_pin(pin, wires.get(pin))), "</svg>\n"])


def diagrams() -> dict[str, str]:
    """By file name."""
    return {f"Documentation/header-{name}.svg": draw(title, wires) for name, title, wires in (
        ("write-only", "Write-only", parallel("write_only")),
        ("shifter", "With a 74LVC245 as level shifter", parallel("")),
        ("keep-i2s", "Write-only, beside an audio HAT (keep_i2s)", parallel("write_only,keep_i2s")),
        ("backpack", "An I2C backpack, through a level shifter", backpack()))}


if __name__ == "__main__":
    for name, drawing in diagrams().items():
        (REPO / name).write_text(drawing)
