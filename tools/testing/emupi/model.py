# SPDX-License-Identifier: GPL-2.0-only
"""The host's handle on the panel model. The layouts mirror kunit/model/model.h."""

import struct
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from .guest import Guest
from .picture import Dots

SIGNALS = [*(f"DB{i}" for i in range(8)), "RS", "R/W", "E", "CS1", "CS2", "CS3", "CS4",
           "/RST", "VDD", "LIGHT"]
GPIOS = (20, 21, 22, 23, 24, 25, 26, 27, 17, 16, 19, 5, 6, 13, 12, 4, 7, 18)
VIOLATIONS = ["E cycle", "E high", "E low", "address set-up", "address hold", "data set-up",
              "data hold", "early read", "contention", "two readers", "undriven", "busy",
              "instruction", "no address", "short reset", "in reset", "unpowered"]

Fault = IntEnum("Fault", "BROWNOUT RESET STICK RELEASE RAM START_LINE ADDRESS UNPLUG PLUG "
                "MISS BIT BUSY DRIFT INPUT", start=0)
Flag = IntEnum("Flag", "LIVE LATCHED NONE", start=0)
Bit5 = IntEnum("Bit5", "OFF INVERTED ALWAYS NEVER", start=0)
Dummy = IntEnum("Dummy", "FETCHES NEEDLESS STAYS IDLE", start=0)


def mask(*signals: str) -> int:
    return sum(1 << SIGNALS.index(signal) for signal in signals)


@dataclass(frozen=True)
class Hardware:
    """What is on the end of the wires."""
    chips: int = 2
    cs_active_low: bool = False
    decoder_lines: int = 0
    patterns: tuple[int, ...] = ()
    busy_ns: int = 8000
    busy_varies: bool = False
    read_percent: int = 0
    command_percent: int = 0
    clock_ns: int = 0
    row_ns: int = 223000
    row_edges: int = 2
    phase_ns: int = 0
    flag: Flag = Flag.LIVE
    dummy: Dummy = Dummy.FETCHES
    bit5: Bit5 = Bit5.OFF
    late_ns: int = 0
    late_one_in: int = 0
    wrong_one_in: int = 0
    pulse_ns: int = 0
    hold_ns: int = 0
    deaf_us: int = 0
    slow_percent: int = 0
    pulled_down: bool = True  # as on a Pi's GPIO 9-27
    drain_ns: int = 1000
    ks0068_khz: int = 0
    stuck_low: int = 0
    stuck_high: int = 0
    open: int = 0
    shorted: int = 0
    read_low: int = 0
    read_flip: int = 0
    rest_high: int = 0
    gpios: tuple[int, ...] = GPIOS
    seed: int = 1
    # How the chips sit behind the glass, which the model need not know:
    reversed_chips: int = 0
    right_to_left: bool = False
    size: tuple[int, int] | None = None  # if it is not 64 dots a chip by 64

    @property
    def dots(self) -> tuple[int, int]:
        """The glass's width and height."""
        return self.size or (64 * self.chips, 64)

    def pack(self) -> bytes:
        return struct.pack(
            "<54i", self.seed, self.chips, self.cs_active_low, self.decoder_lines,
            *(*self.patterns, 0, 0, 0, 0)[:4], self.busy_ns, self.busy_varies, self.read_percent,
            self.command_percent, self.clock_ns, self.row_ns, self.row_edges, self.phase_ns,
            self.flag, self.dummy, self.bit5, self.late_ns, self.late_one_in, self.wrong_one_in,
            self.pulse_ns, self.hold_ns, self.deaf_us, self.slow_percent, self.pulled_down,
            self.drain_ns, self.ks0068_khz,
            self.stuck_low, self.stuck_high, self.open, self.shorted, self.read_low,
            self.read_flip, self.rest_high, *self.gpios)


class View:
    """The model at one moment. Times are the guest's, in ns."""
    LAYOUT = struct.Struct(f"<{14 + len(VIOLATIONS)}Q4s4s2048s128s64s5B3x")

    def __init__(self, data: bytes, hardware: Hardware) -> None:
        fields = self.LAYOUT.unpack(data)
        self.hardware = hardware
        (self.writes, self.reads, self.changes, self.changes_shown, self.noise_shown,
         self.darkenings, self.resets, self.first_strobe, self.last_strobe, self.last_write,
         self.light_ns, self.light_pulses, self.rw_rested_ns, self.levels) = map(int, fields[:14])
        self.violations = {name: n for name, n in zip(VIOLATIONS, fields[14:]) if n}
        self.on, self.start, self.ram, self.ddram, self.cgram = map(bytes, fields[-10:-5])
        (self.address, self.shift, self.entry_mode, self.display_mode,
         self.function) = map(int, fields[-5:])

    @property
    def glass(self) -> Dots:
        ram = np.frombuffer(self.ram, np.uint8).reshape(4, 8, 64)
        parts = []
        for chip in range(self.hardware.chips):
            lines = np.unpackbits(ram[chip], axis=0, bitorder="little").astype(bool)
            dots = np.roll(lines, -self.start[chip], axis=0) & bool(self.on[chip])
            parts.append(dots[:, ::-1] if self.hardware.reversed_chips >> chip & 1 else dots)
        parts = parts[::-1] if self.hardware.right_to_left else parts
        width, height = self.hardware.dots
        across = -(-width // 64)
        return np.block([parts[at:at + across]
                         for at in range(0, len(parts), across)])[:height, :width]


class Model:
    def __init__(self, guest: Guest, hardware: Hardware = Hardware(), sim: str = "sim") -> None:
        self.guest, self.hardware = guest, hardware
        self.folder = f"/sys/kernel/debug/{sim}"
        guest.put(f"{self.folder}/plug", hardware.pack())

    def view(self) -> View:
        """Look at the model; the next view's first_strobe is the first from now on."""
        return View(self.guest.get(f"{self.folder}/view"), self.hardware)

    def rewire(self, hardware: Hardware) -> None:
        """Change the wires or the chips' quirks, with the power on."""
        self.hardware = hardware
        self.guest.put(f"{self.folder}/rewire", hardware.pack())

    def inject(self, fault: Fault, chips: int = 15, arg: int = 0, after: int = 0) -> None:
        self.guest.put(f"{self.folder}/fault", struct.pack("<4I", fault, chips, arg, after))

    def counter(self, name: str) -> int:
        return int(self.guest.text(f"{self.folder}/{name}"))
