# SPDX-License-Identifier: GPL-2.0-only
"""What happens to screens and terminals while Raspberry Pi OS boots, one event at a time."""

import re
import struct

from .cache import REPO
from .devicetree import Nodes
from .guest import Guest
from .panel import KDSETMODE, Panel
from .qemu import GuestError

FBIOGET_CON2FBMAP, FBIOPUT_CON2FBMAP, KDGETMODE = 0x460F, 0x4610, 0x4B3B
VT_ACTIVATE, VT_DISALLOCATE, TIOCGWINSZ = 0x5606, 0x5608, 0x5413
SIMPLE = "/sys/bus/platform/drivers/simple-framebuffer"
FIRMWARE, MONITOR = "3c100000.firmware-fb", "3c300000.monitor"
MONITOR_SIZE = (80, 25)
TERMINALS = range(1, 64)
UNIT = REPO / "tools/ks0108ctl/system/ks0108-console.service"
RULES = REPO / "tools/ks0108ctl/system/91-ks0108ctl.rules"


def _screen(address: int, height: int) -> dict[str, str]:
    return {"compatible": '"simple-framebuffer"', "reg": f"<{address} {1280 * height}>",
            "width": "<640>", "height": f"<{height}>", "stride": "<1280>", "format": '"r5g6b5"'}


# The firmware's framebuffer, and the one that vc4 makes for a monitor after evicting it.
NODES: Nodes = {"firmware-fb": _screen(0x3c100000, 416), "monitor": _screen(0x3c300000, 400)}


class Terminals:
    """A guest's virtual terminals, and the screens that they are on."""

    def __init__(self, guest: Guest) -> None:
        self.guest = guest

    def tty_ioctl(self, vt: int, request: int, arg: int | bytes) -> bytes:
        tty = self.guest.open(f"/dev/tty{vt}")
        try:
            return self.guest.ioctl(tty, request, arg)
        finally:
            self.guest.close(tty)

    def switch_to(self, vt: int) -> None:
        # As a key does, without opening it: logind starts no login on a terminal that is open.
        self.tty_ioctl(0, VT_ACTIVATE, vt)
        for _ in range(100):
            if self.front() == vt:
                return
            self.guest.sleep(0.02)
        raise GuestError(f"tty{self.front()} does not give way to tty{vt}")

    def front(self) -> int:
        return int(self.guest.text("/sys/class/tty/tty0/active")[3:])

    def size(self, vt: int) -> tuple[int, int]:
        rows, columns = struct.unpack("<2H4x", self.tty_ioctl(vt, TIOCGWINSZ, bytes(8)))
        return columns, rows

    def framebuffer(self, name: str) -> int:
        """The number of the one whose id this is, or -1."""
        found = re.search(rf"(\d+) {name}", self.guest.text("/proc/fb"))
        return int(found[1]) if found else -1

    def screen_of(self, vt: int) -> int:
        fd = self.guest.open(f"/dev/fb{self.framebuffer('')}")
        answer = self.guest.ioctl(fd, FBIOGET_CON2FBMAP, struct.pack("<2i", vt, 0))
        self.guest.close(fd)
        return int(struct.unpack("<2i", answer)[1])


class Boot(Terminals):
    """Stands in for vc4, Plymouth and a desktop, and for udev and systemd.

    The last two run the commands that the shipped rule and unit name.
    """

    def __init__(self, guest: Guest) -> None:
        super().__init__(guest)
        self.lcd: Panel | None = None
        self.rule = "".join(set(re.findall(r'RUN\+="(/usr/bin/ks0108ctl.*?)"',
                                           RULES.read_text())))
        self.unit = "".join(re.findall(r"ExecStart=(.*)", UNIT.read_text()))
        self.waits_for_splash = "plymouth-quit-wait.service" in UNIT.read_text()
        self.restart()

    def restart(self) -> None:
        """Back to the moment when the firmware's is the only screen."""
        guest = self.guest
        self.tty_ioctl(7, KDSETMODE, 0)
        self.switch_to(1)
        self.tty_ioctl(1, KDSETMODE, 1)  # saves drawing
        if self.lcd:
            self.lcd.unplug()
        self.lcd, self.udev_is_busy = None, False
        self._only(FIRMWARE, MONITOR)
        # fbcon remembers each terminal's last move, for screens that are still to come.
        fd = guest.open("/dev/fb0")
        for screen in 1, 0:
            for vt in TERMINALS:
                guest.ioctl(fd, FBIOPUT_CON2FBMAP, struct.pack("<2I", vt, screen))
        guest.close(fd)
        self.tty_ioctl(1, VT_DISALLOCATE, 0)
        guest.put("/dev/tty1", "\x1bc")
        self._only()
        self.tty_ioctl(1, KDSETMODE, 0)
        self._only(FIRMWARE)
        guest.sh("rm -rf /run/ks0108ctl")

    def _only(self, *devices: str) -> None:
        self.guest.run(f"cd {SIMPLE}; echo {MONITOR} >unbind; echo {FIRMWARE} >unbind")
        for device in devices:
            self.guest.put(f"{SIMPLE}/bind", device)

    def udev(self) -> None:
        if self.rule and not self.udev_is_busy:
            self.guest.sh(f"[ ! -e /run/ks0108ctl ] || {self.rule}")

    def panel(self, params: str = "") -> None:
        self.lcd = Panel(self.guest, params, console=None)
        self._link()

    def _link(self) -> None:
        self.guest.sh(f"ln -sf fb{self.framebuffer('ks0108fb')} /dev/ks0108")
        self.udev()

    def rebind(self) -> None:
        """As the troubleshooting page has it. The unit starts anew."""
        self.guest.put("/sys/bus/platform/drivers/ks0108fb/unbind", "ks0108")
        self.udev()
        self.guest.put("/sys/bus/platform/drivers/ks0108fb/bind", "ks0108")
        self._link()
        self.service()

    def evict(self) -> None:
        self.guest.put(f"{SIMPLE}/unbind", FIRMWARE)
        self.udev()

    def monitor(self) -> None:
        self.guest.put(f"{SIMPLE}/bind", MONITOR)
        self.udev()

    def splash(self) -> None:
        if self.lcd:
            self.lcd.open("/dev/ks0108")
            self.lcd.set_depth(32)
            self.lcd.close()
        self.tty_ioctl(1, KDSETMODE, 1)

    def splash_ends(self) -> None:
        self.tty_ioctl(1, KDSETMODE, 0)
        if self.lcd and self.waits_for_splash:
            self.service()

    def desktop_switches(self) -> None:
        self.switch_to(7)

    def desktop_draws(self) -> None:
        self.tty_ioctl(7, KDSETMODE, 1)

    def service(self) -> None:
        self.guest.sh(self.unit)

    def on(self) -> None:
        self.guest.sh("ks0108ctl console on")

    def off(self) -> None:
        self.guest.sh("ks0108ctl console off")
