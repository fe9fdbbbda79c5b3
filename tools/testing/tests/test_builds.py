# SPDX-License-Identifier: GPL-2.0-only
"""Builds beyond those that are booted."""

import pytest

from emupi.cache import JOBS, REPO, run
from emupi.kernel import PI3, ZERO, source


@pytest.mark.long
@pytest.mark.parametrize("version, board, options", [
    ("6.12", PI3, "ARM64_16K_PAGES"),
    ("6.1", ZERO, "MMU ARCH_MULTIPLATFORM ARCH_MULTI_V7 AEABI"),
    ("newest", ZERO, "MMU ARCH_MULTIPLATFORM ARCH_MULTI_V7 AEABI")],
    ids=["16k-pages", "oldest-armv7", "newest-armv7"])
def test_drops_into_a_kernel_tree(tmp_path, version, board, options):
    """The folder, one line in a Kconfig and one in a Makefile, in a tree of links."""
    tree, auxdisplay = tmp_path / "linux", tmp_path / "linux/drivers/auxdisplay"
    run("cp", "-rs", source(version), tree)
    run("cp", "-r", REPO / "drivers/auxdisplay/ks0108fb", auxdisplay)
    for name, line in (("Kconfig", 'source "drivers/auxdisplay/ks0108fb/Kconfig"'),
                       ("Makefile", "obj-$(CONFIG_FB_KS0108) += ks0108fb/")):
        text = (auxdisplay / name).read_text()
        (auxdisplay / name).unlink()
        (auxdisplay / name).write_text(f"{text}{line}\n")

    make = ["make", JOBS, "-C", tree, f"ARCH={board.arch}", f"CROSS_COMPILE={board.triplet}-"]
    wanted = [f"CONFIG_{option}=y" for option in f"{options} FB GPIOLIB FB_KS0108".split()]
    run(*make, "tinyconfig")
    (tree / ".config").write_text((tree / ".config").read_text() + "\n".join(wanted) + "\n")
    run(*make, "olddefconfig", "prepare")
    assert set(wanted) <= set((tree / ".config").read_text().splitlines())
    run(*make, "W=1", "KCFLAGS=-Werror", "drivers/auxdisplay/ks0108fb/")
    assert (auxdisplay / "ks0108fb/core.o").exists()
    run("rm", "-rf", tree)
