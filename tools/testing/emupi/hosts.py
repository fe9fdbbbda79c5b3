# SPDX-License-Identifier: GPL-2.0-only
"""The kinds of Pi that the emulator stands in for."""

from typing import NamedTuple

from .guest import Guest
from .kernel import KERNELS


class Host(NamedTuple):
    kernel: str
    gpio: str  # the simulator's controller
    shift: int  # an instruction takes 2**shift ns

    def boot(self, cmdline: str = "") -> Guest:
        return Guest.boot(KERNELS[self.kernel], cmdline=cmdline, shift=self.shift)


PI3, PI5, ZERO = "Pi 3", "Pi 5-like", "Pi Zero"
HOSTS = {PI3: Host("default", "sim_gpio", 0),
         PI5: Host("default", "sim_posted", 0),
         ZERO: Host("zero", "sim_gpio", 1)}
