# SPDX-License-Identifier: GPL-2.0-only
"""The panel as a device for luma, to take the place of an OLED in a script.

    from panel import Panel
    device = Panel()
"""

import array
import fcntl
import os
from pathlib import Path

from luma.core.device import dummy
from PIL import Image

FBIOGET_VSCREENINFO, FBIOPUT_VSCREENINFO, FBIOBLANK = 0x4600, 0x4601, 0x4611
UNBLANK, POWERDOWN = 0, 4
# The mode is 40 numbers, as struct fb_var_screeninfo in linux/fb.h lists them.
XRES, YRES, YRES_VIRTUAL, YOFFSET, BITS_PER_PIXEL = 0, 1, 3, 5, 6


class Panel(dummy):  # type: ignore[misc]
    def __init__(self, rotate: int = 0) -> None:
        self.fd = os.open(os.environ.get("FRAMEBUFFER", "/dev/ks0108"), os.O_RDWR)

        # An earlier program may have left its second buffer showing, or the display off.
        mode = array.array("I", [0] * 40)
        fcntl.ioctl(self.fd, FBIOGET_VSCREENINFO, mode)
        mode[YRES_VIRTUAL], mode[YOFFSET] = mode[YRES], 0
        fcntl.ioctl(self.fd, FBIOPUT_VSCREENINFO, mode)
        self.show()

        self.depth = mode[BITS_PER_PIXEL]
        super().__init__(mode[XRES], mode[YRES], rotate=rotate, mode="1")
        # Otherwise luma hides and clears the picture when the script ends.
        self.persist = True

    def display(self, image: Image.Image) -> None:
        image = self.preprocess(image).convert("1")
        # White has all of its bits set, at any depth. ";R" puts the leftmost into bit 0.
        bits = image.resize((image.width * self.depth, image.height))
        os.pwrite(self.fd, bits.tobytes("raw", "1;R"), 0)

    def show(self) -> None:
        fcntl.ioctl(self.fd, FBIOBLANK, UNBLANK)

    def hide(self) -> None:
        fcntl.ioctl(self.fd, FBIOBLANK, POWERDOWN)

    def contrast(self, level: int) -> None:
        """Dim the backlight, since only a knob sets a KS0108's contrast. 0 is dim, but not off."""
        if not 0 <= level <= 255:
            raise ValueError(f"the contrast must be from 0 to 255, not {level}")

        # The panel's node in the device tree has the number of its backlight's node, if any.
        number = os.minor(os.fstat(self.fd).st_rdev)
        ours = Path(f"/sys/class/graphics/fb{number}/device/of_node/backlight")
        for node in Path("/sys/class/backlight").glob("*/device/of_node/phandle"):
            light = node.parents[2]
            most = int((light / "max_brightness").read_text())
            if most > 1 and ours.exists() and ours.read_bytes() == node.read_bytes():
                (light / "brightness").write_text(str(max(round(most * level / 255), 1)))
