# SPDX-License-Identifier: GPL-2.0-only
"""A panel behind the model of an MCP23017, on the simulator's I2C bus, with that chip's driver."""

from dataclasses import replace

from .guest import Guest
from .model import SIGNALS, Hardware
from .panel import Panel

# Port A of each design, from bit 7 down. Port B has the data lines.
PORT_A = {"gammon": ("E", "R/W", "RS", "/RST", "CS2", "CS1", "LIGHT"),
          "diy_more": ("RS", "R/W", "E", "CS1", "CS2", "/RST", "LIGHT")}


def plug(guest: Guest, params: str = "", design: str = "gammon", hardware: Hardware = Hardware(),
         hz: int = 400000, address: int = 0x20, console: bool = False) -> Panel:
    pins = {**{f"DB{n}": 8 + n for n in range(8)}, **dict(zip(PORT_A[design], range(7, 0, -1)))}
    guest.sh(f"modprobe pinctrl-mcp23s08_i2c; cd /sys/kernel/debug/sim; echo {hz} >i2c_hz;"
             f"echo {address} >i2c_address; echo 1 >expander_reset")
    wired = replace(hardware, gpios=tuple(pins.get(signal, 99) for signal in SIGNALS))
    return Panel(guest, params, wired, console=console, overlay="ks0108-mcp23017")
