# SPDX-License-Identifier: GPL-2.0-only
"""Upgrading from release 1.5.0, on a Debian 13 with the packages of Raspberry Pi OS Lite.

The system has this machine's architecture, for speed.
"""

import re
import shutil

import pytest

from emupi import chroot, devicetree
from emupi.cache import BuildError

RELEASE = "600eda4"
ADDED = "Added level_shifter"
# With MODULES=dep, mkinitramfs looks for the device under /. A chroot has none, and for UBIFS it
# needs none. So give it a /proc that differs in that alone.
NO_ROOT_DEVICE = ("mkdir -p /run/proc; mount -t proc proc /run/proc; mount -t tmpfs none /proc;"
                  "ln -s /run/proc/* /proc; rm /proc/mounts;"
                  "echo 'ubi0 / ubifs rw 0 0' >/proc/mounts;")


@pytest.fixture
def root():
    root = chroot.lite()
    yield root
    shutil.rmtree(root.path)


def install_release(root, params=""):
    root.sh(f"git checkout -q {RELEASE}; make install PARAMS={params}; git checkout -q -")
    assert root.sh("ks0108ctl --version") == "ks0108ctl 1.5.0\n"


def next_tree(root):
    """The nodes that the installed overlay and the entry will give at the next boot."""
    blob = (root.config.parent / "overlays/ks0108.dtbo").read_bytes()
    return [devicetree.nodes(entry, blob=blob)
            for entry in re.findall(r"(?m)^dtoverlay=(\S+)", root.config.read_text())]


@pytest.mark.parametrize("params, reads", [("swap", True), ("write_only,pin_rw=9", False)])
def test_entry_gives_the_same_tree(root, params, reads):
    install_release(root, params)
    before = next_tree(root)
    said = root.sh("make install")
    assert next_tree(root) == before
    assert ("samsung,write-only" not in before[0]["ks0108"]) == reads
    assert said.count(ADDED) == reads and said.endswith("To finish: sudo reboot\n")
    root.sh("make uninstall")
    assert root.config.read_bytes() == chroot.CONFIG_TXT
    assert not list(root.config.parent.glob("config.txt.*"))


def test_packages_alone_migrate_the_entry(root):
    install_release(root)
    before = next_tree(root)
    root.sh("make deb")
    with pytest.raises(BuildError, match="breaks ks0108fb-dkms"):
        root.sh("dpkg -i build/ks0108ctl_*.deb")
    assert root.sh("apt-get -qq install ./build/*.deb").count(ADDED) == 1
    assert next_tree(root) == before


def test_disabled_panel_stays_off_and_an_entry_by_hand_is_kept(root):
    install_release(root, "write_only")
    # What a first try that failed has left must not count, once config.txt has changed.
    root.sh("stat -c %Y /boot/firmware/config.txt >/var/lib/ks0108fb-unfinished; sleep 2;"
            "ks0108ctl disable")
    said = root.sh("make install")
    assert root.config.read_bytes() == chroot.CONFIG_TXT
    assert "stays off" in said and "sudo reboot" not in said
    assert root.sh("ks0108ctl --version") != "ks0108ctl 1.5.0\n"

    root.config.write_bytes(own := b"dtoverlay=ks0108,swap\r\n" + chroot.CONFIG_TXT)
    assert re.search("Since version 2.0.0.*level_shifter", root.sh("make install"))
    assert root.config.read_bytes() == own


def in_initramfs(root):
    """The modules of ours that it has, each with whether it is the one that is installed."""
    return dict(line.split() for line in root.sh(
        "rm -rf /tmp/image; unmkinitramfs /boot/initrd.img-* /tmp/image;"
        "for file in $(find /tmp/image -name 'ks0108*.ko*'); do name=$(basename ${file%.ko*});"
        " xz -dcf /lib/modules/*/updates/dkms/$name.ko* >/tmp/installed 2>/dev/null || true;"
        " xz -dcf $file | cmp -s - /tmp/installed && echo $name current || echo $name old;"
        "done").splitlines())


def test_no_old_module_stays_in_the_initramfs(root):
    """With the real update-initramfs, set up as on a Pi, and a backpack in sysfs."""
    install_release(root, "mcp23017")
    root.sh("rm /usr/sbin/update-initramfs; dpkg-divert --rename --remove"
            " /usr/sbin/update-initramfs; sed -i s/^MODULES=.*/MODULES=dep/"
            " /etc/initramfs-tools/initramfs.conf; echo RESUME=none >/etc/initramfs-tools/conf.d/a")
    root.sh("cd /sys; mkdir -p class/gpio module/ks0108mcp devices/1-0020/driver"
            " devices/1-0020/gpio/gpiochip570; ln -s /sys/devices/1-0020/gpio/* class/gpio;"
            "ln -s /sys/module/ks0108mcp devices/1-0020/driver/module")
    # Raspberry Pi OS copies each new initramfs to the boot partition from such a hook.
    root.write("/etc/initramfs/post-update.d/copy", '#!/bin/sh\ncp "$2" /boot/firmware/initramfs8',
               0o755)
    root.sh(f"{NO_ROOT_DEVICE} update-initramfs -c -k all")
    assert in_initramfs(root) == {"ks0108mcp": "current"}

    # The new module must differ from the old, whether or not its source has changed since.
    root.sh("echo 'MODULE_INFO(upgraded, \"yes\");' >>drivers/auxdisplay/ks0108fb/bus/mcp23017.c")
    for target, want in ("install", {"ks0108mcp": "current"}), ("uninstall", {}):
        assert "old modules" not in root.sh(f"{NO_ROOT_DEVICE} make {target}")
        assert in_initramfs(root) == want
        root.sh("cmp /boot/initrd.img-* /boot/firmware/initramfs8")

    # The packages do the same without the installer, and leave an image without ours alone.
    assert "initrd.img" not in root.sh(
        f"{NO_ROOT_DEVICE} make deb; apt-get -qq install ./build/*.deb")
    root.sh(f"{NO_ROOT_DEVICE} update-initramfs -u -k all")
    assert in_initramfs(root) == {"ks0108mcp": "current"}
    assert re.search(r"may still boot old modules.*\n.*\n.* before you reboot.\n$", root.sh(
        "file=/etc/initramfs-tools/update-initramfs.conf; echo update_initramfs=no >$file;"
        "make install PARAMS=mcp23017; echo >$file"))
    root.sh(f"{NO_ROOT_DEVICE} apt-get -qq remove ks0108fb-dkms")
    assert not in_initramfs(root)
