# SPDX-License-Identifier: GPL-2.0-only
"""Buttons and knobs on simulated pins, under the kernel's own drivers, and made-up keyboards."""

import re
import struct
from collections.abc import Sequence

from . import devicetree
from .guest import Guest

ESC, ENTER, CTRL, A, C, UP, LEFT, DOWN = 1, 28, 29, 30, 46, 103, 105, 108
EV_SYN, EV_KEY, EV_REL, EV_REP = 0, 1, 2, 0x14
UI_DEV_CREATE, UI_DEV_SETUP = 0x5501, 0x405C5503
UI_SET_EVBIT, UI_SET_KEYBIT, UI_SET_RELBIT = 0x40045564, 0x40045565, 0x40045566
ACTIVE_LOW, PULL_UP = 1, 16


def overlay(config: str) -> bytes:
    """The devices that Raspberry Pi's overlays make of these lines of config.txt."""
    nodes = """keys-sim { compatible = "gpio-simulator";
                          pins: bank { gpio-controller; #gpio-cells = <2>; ngpios = <28>; }; };"""
    for n, (name, rest) in enumerate(re.findall(r"dtoverlay=([\w-]+),(.*)", config)):
        given = dict(each.split("=") for each in rest.split(","))
        if name == "gpio-key":
            nodes += f"""button{n} {{ compatible = "gpio-keys"; key {{
                linux,code = <{given.pop("keycode")}>;
                gpios = <&pins {given.pop("gpio")} {ACTIVE_LOW | PULL_UP}>; }}; }};"""
        else:
            flags = "".join(f"rotary-encoder,{flag.replace('_', '-')};"
                            for flag in ("relative_axis", "rollover") if given.pop(flag, None))
            nodes += f"""knob{n} {{ compatible = "{name}"; linux,axis = <0>; {flags}
                gpios = <&pins {given.pop("pin_a")} {PULL_UP}>,
                        <&pins {given.pop("pin_b")} {PULL_UP}>;
                rotary-encoder,encoding = "gray"; rotary-encoder,steps = <24>;
                rotary-encoder,steps-per-period = <1>; }};"""
        assert not given, f"unknown parameters: {given}"
    return devicetree.compile_source(f"/dts-v1/; /plugin/; &{{/}} {{ {nodes} }};")


class Pins:
    """The pins of that overlay, which rest high."""

    def __init__(self, guest: Guest) -> None:
        self.guest = guest
        self.folder = guest.sh("echo /sys/devices/platform/keys-sim/gpiochip*").strip()

    def set(self, gpio: int, high: bool) -> None:
        self.guest.put(f"{self.folder}/sim_gpio{gpio}/pull", "pull-up" if high else "pull-down")

    def push(self, gpio: int) -> None:
        for high in False, True:
            self.set(gpio, high)
            self.guest.sleep(0.1)

    def turn(self, first: int, second: int, clicks: int = 1) -> None:
        """In each click, the contact on the `first` pin closes before the other."""
        for gpio, high in [(first, False), (second, False), (first, True), (second, True)] * clicks:
            self.set(gpio, high)
            self.guest.sleep(0.003)
        self.guest.sleep(0.1)


class Keyboard:
    """A device of uinput whose keys repeat, as a USB keyboard's do. For 64-bit guests."""

    def __init__(self, guest: Guest, keys: Sequence[int] = range(1, 128),
                 axes: Sequence[int] = ()) -> None:
        self.guest, self.fd = guest, guest.open("/dev/uinput")
        for request, codes in ((UI_SET_EVBIT, (EV_KEY, EV_REL, EV_REP)), (UI_SET_KEYBIT, keys),
                               (UI_SET_RELBIT, axes)):
            for code in codes:
                guest.ioctl(self.fd, request, code)
        guest.ioctl(self.fd, UI_DEV_SETUP, struct.pack("<4H80sI", 3, 0, 0, 0, b"keyboard", 0))
        guest.ioctl(self.fd, UI_DEV_CREATE)

    def send(self, code: int, value: int, kind: int = EV_KEY) -> None:
        self.guest.write(self.fd, struct.pack("<16x2Hi16x2Hi", kind, code, value, EV_SYN, 0, 0))

    def tap(self, *codes: int, hold: float = 0.05) -> None:
        for code in codes:
            self.send(code, 1)
            self.guest.sleep(hold)
            self.send(code, 0)
            self.guest.sleep(0.05)

    def unplug(self) -> None:
        self.guest.close(self.fd)
