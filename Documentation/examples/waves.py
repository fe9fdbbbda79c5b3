# SPDX-License-Identifier: GPL-2.0-only
"""A travelling wave, worked out with numpy and stored through mmap(). Ctrl-C ends it.

    sudo apt install python3-numpy
    python3 waves.py
"""

import array
import fcntl
import itertools
import mmap
import os
import signal
import time

import numpy as np
from numpy.typing import NDArray

FBIOGET_VSCREENINFO, FBIOPUT_VSCREENINFO, FBIOBLANK = 0x4600, 0x4601, 0x4611
# The mode is 40 numbers, as struct fb_var_screeninfo in linux/fb.h lists them.
XRES, YRES, YRES_VIRTUAL, YOFFSET, BITS_PER_PIXEL = 0, 1, 3, 5, 6
# The liquid crystal is slow, so more than ten pictures a second would only blur.
PAUSE_S = 0.1


def draw(width: int, height: int, step: int) -> NDArray[np.bool_]:
    """Returns the rows from the top, with True for white."""
    crest = height / 2 + height / 4 * np.sin((np.arange(width) + 2 * step) * np.pi / 32)
    return np.asarray(np.arange(height).reshape(-1, 1) > crest)


def pixels(dots: NDArray[np.bool_], depth: int) -> bytes:
    if depth == 1:
        # "little" puts a byte's leftmost pixel into bit 0.
        return np.packbits(dots, bitorder="little").tobytes()
    # White has all of its bits set, as -1 has.
    return np.where(dots, -1, 0).astype(f"int{depth}").tobytes()


signal.signal(signal.SIGINT, signal.SIG_DFL)  # There is nothing to tidy up after Ctrl-C.
panel = os.open("/dev/ks0108", os.O_RDWR)

# An earlier program may have left its second buffer showing, or the display off.
mode = array.array("I", [0] * 40)
fcntl.ioctl(panel, FBIOGET_VSCREENINFO, mode)
mode[YRES_VIRTUAL], mode[YOFFSET] = mode[YRES], 0
fcntl.ioctl(panel, FBIOPUT_VSCREENINFO, mode)
fcntl.ioctl(panel, FBIOBLANK, 0)

# A device has no size that Python could ask for, so a length of 0 does not work here.
screen = mmap.mmap(panel, mode[XRES] * mode[YRES] * mode[BITS_PER_PIXEL] // 8)
for step in itertools.count():
    screen[:] = pixels(draw(mode[XRES], mode[YRES], step), mode[BITS_PER_PIXEL])
    time.sleep(PAUSE_S)
