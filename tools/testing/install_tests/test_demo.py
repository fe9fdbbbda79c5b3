# SPDX-License-Identifier: GPL-2.0-only
"""make demo on a Debian that has nothing but make."""

import shutil
import time

import numpy as np
import pytest
from PIL import Image

from emupi import chroot
from emupi.cache import REPO


@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
def test_from_a_bare_system(suite):
    root = chroot.Root(suite, chroot.HOST, "make")
    for turn in "first", "second":
        start = time.monotonic()
        root.sh("make demo PNG=/tmp/demo.png")
        print(f"The {turn} run on {suite} took {time.monotonic() - start:.0f} s.")

    got, want = (np.array(Image.open(file))
                 for file in (root.path / "tmp/demo.png", REPO / "Documentation/demo.png"))
    assert (got != want).any(axis=2).mean() < 0.002, "more than the cursor differs"
    shutil.rmtree(root.path)
