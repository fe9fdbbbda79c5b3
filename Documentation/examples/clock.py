# SPDX-License-Identifier: GPL-2.0-only
"""A clock, drawn with Pillow and sent with write(). Ctrl-C ends it.

    sudo apt install python3-pil
    python3 clock.py
"""

import array
import fcntl
import math
import os
import signal
import time

from PIL import Image, ImageDraw

FBIOGET_VSCREENINFO, FBIOPUT_VSCREENINFO, FBIOBLANK = 0x4600, 0x4601, 0x4611
# The mode is 40 numbers, as struct fb_var_screeninfo in linux/fb.h lists them.
XRES, YRES, YRES_VIRTUAL, YOFFSET, BITS_PER_PIXEL = 0, 1, 3, 5, 6


def draw(width: int, height: int) -> Image.Image:
    now = time.localtime()
    image = Image.new("1", (width, height))
    pen = ImageDraw.Draw(image)
    pen.rectangle((0, 0, width - 1, height - 1), outline=255)
    pen.text((6, 4), time.strftime("%H:%M:%S", now), fill=255)

    x, y, angle = width - 24, height - 24, now.tm_sec * math.tau / 60
    pen.ellipse((x - 19, y - 19, x + 19, y + 19), outline=255)
    pen.line((x, y, x + 17 * math.sin(angle), y - 17 * math.cos(angle)), fill=255)
    return image


def pixels(image: Image.Image, depth: int) -> bytes:
    # White has all of its bits set, at any depth. ";R" puts the leftmost into bit 0.
    data: bytes = image.resize((image.width * depth, image.height)).tobytes("raw", "1;R")
    return data


signal.signal(signal.SIGINT, signal.SIG_DFL)  # There is nothing to tidy up after Ctrl-C.
panel = os.open("/dev/ks0108", os.O_RDWR)

# An earlier program may have left its second buffer showing, or the display off.
mode = array.array("I", [0] * 40)
fcntl.ioctl(panel, FBIOGET_VSCREENINFO, mode)
mode[YRES_VIRTUAL], mode[YOFFSET] = mode[YRES], 0
fcntl.ioctl(panel, FBIOPUT_VSCREENINFO, mode)
fcntl.ioctl(panel, FBIOBLANK, 0)

while True:
    # A plain write() would continue after the last picture, at the end of the file.
    os.pwrite(panel, pixels(draw(mode[XRES], mode[YRES]), mode[BITS_PER_PIXEL]), 0)
    time.sleep(1 - time.time() % 1)
