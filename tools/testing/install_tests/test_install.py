# SPDX-License-Identifier: GPL-2.0-only
"""From a clone of the repository's HEAD to a login prompt, and back. The tests run in order."""

import re
import shutil
import subprocess

import pytest
from helpers import read_text, spleen

from emupi import chroot, devicetree, initramfs, picture
from emupi.cache import CACHE, REPO, BuildError, run
from emupi.guest import Guest
from emupi.kernel import PI3
from emupi.model import Hardware, View

PARAMS = "gdm12864b,busy_ns=9000"
HARDWARE = Hardware(cs_active_low=True)
HDMI = {"hdmi": {"compatible": '"simple-framebuffer"', "reg": "<0x3c100000 0x12c000>",
                 "width": "<640>", "height": "<480>", "stride": "<2560>", "format": '"x8r8g8b8"'}}
HDMI_DRIVER = "/sys/bus/platform/drivers/simple-framebuffer"
# The simulator must be there before udev loads the driver.
INIT = f"""#!/bin/sh
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
insmod /ks0108-sim.ko
cat /hardware >/sys/kernel/debug/sim/plug
[ "$first" = hdmi ] || echo 3c100000.hdmi >{HDMI_DRIVER}/unbind
exec /sbin/init
"""
AGENT = "[Unit]\nDefaultDependencies=no\n[Service]\nExecStart=/agent\n"
# Built from the sources, or stamped with the time, so never the same twice.
VOLATILE = re.compile(r"\.ko$|make\.log$")


@pytest.fixture(scope="module")
def root():
    path = CACHE / "install-test"
    shutil.rmtree(path, ignore_errors=True)
    with chroot.arm64_programs():
        root = chroot.Root(path)
        run("git", "clone", "--bare", REPO, path / "srv/project.git")
        root.sh("git clone file:///srv/project.git /root/project")
        root.clean = root.our_files()
        root.config = path / "boot/firmware/config.txt"
        root.kernel = next((path / "usr/lib/modules").iterdir()).name
        yield root
    shutil.rmtree(path)


def installed(root):
    """Ours, less the stock kernel's own ks0108 and its headers'."""
    return {name: "" if VOLATILE.search(name) else content
            for name, content in root.our_files().items()
            if name not in root.clean and "/linux-headers-" not in name}


def test_bad_parameter_installs_nothing(root):
    with pytest.raises(BuildError, match="no parameter 'writeonly'"):
        root.sh("cd /root/project; make install PARAMS=writeonly")
    assert not installed(root) and root.config.read_bytes() == chroot.CONFIG_TXT


def test_make_install(root):
    output = root.sh(f"cd /root/project; make install PARAMS={PARAMS}")
    assert "reboot" in output and f"dtoverlay=ks0108,{PARAMS}" in output
    assert f"[all]\r\ndtoverlay=ks0108,{PARAMS}\r\n".encode() in root.config.read_bytes()
    assert not root.sh("cd /root/project; git status --porcelain --ignored")
    root.by_make = installed(root)
    assert f"/usr/lib/modules/{root.kernel}/updates/dkms/ks0108fb.ko" in root.by_make


def test_second_make_install_changes_nothing(root):
    config = root.config.read_bytes()
    assert "unchanged" in root.sh("cd /root/project; make install")
    assert installed(root) == root.by_make and root.config.read_bytes() == config


def test_make_uninstall(root):
    root.sh("cd /root/project; make uninstall")
    assert not installed(root) and root.config.read_bytes() == chroot.CONFIG_TXT
    assert not root.sh("find /etc /usr/share /usr/src /var/lib/dkms -name 'ks0108*' -type d")


def test_packages_are_clean_and_install_the_same(root):
    root.sh("cd /root/project; make deb; apt-get -qq install --no-install-recommends ./build/*.deb")
    lintian = subprocess.run(["lintian", "--fail-on", "error,warning",
                              *(root.path / "root/project/build").glob("*.deb")],
                             capture_output=True, text=True)
    assert (lintian.returncode, lintian.stdout) == (0, "")

    assert root.config.read_bytes() == chroot.CONFIG_TXT
    root.sh(f"ks0108ctl enable {PARAMS}")
    assert installed(root) == root.by_make


@pytest.fixture(scope="module")
def image(root, tmp_path_factory):
    """The installed system as an initramfs, less the compiler and the modules it has no use for."""
    root.sh(f"cd /root/project; make modules KDIR=/lib/modules/{root.kernel}/build "
            "CONFIG_FB_KS0108_TEST=m; cp kunit/ks0108-sim.ko /; echo pi >/etc/hostname")
    folder = tmp_path_factory.mktemp("image")
    tree = folder / "tree"
    tree.mkdir()
    run("cp", "-a", *(path for path in root.path.iterdir() if path.name not in ("root", "srv")),
        tree)
    run("sh", "-c", "rm -rf boot usr/src usr/include usr/lib/gcc usr/lib/git-core var/cache/* "
        "var/lib/apt usr/share/doc usr/share/locale usr/share/man usr/share/perl* "
        "usr/lib/modules/*/kernel/drivers/[a-u]* usr/lib/modules/*/kernel/fs "
        "usr/lib/modules/*/kernel/net usr/lib/modules/*/kernel/sound usr/lib/*/*.a "
        "usr/bin/aarch64-*", cwd=tree)
    (tree / "init").write_text(INIT)
    (tree / "init").chmod(0o755)
    (tree / "hardware").write_bytes(HARDWARE.pack())
    (tree / "etc/systemd/system/agent.service").write_text(AGENT)
    shutil.copy(initramfs.agent(PI3), tree / "agent")
    initramfs.pack(tree, folder / "cpio")
    shutil.rmtree(tree)
    return folder / "cpio"


@pytest.mark.parametrize("first", ["hdmi", "panel"])
def test_boots_to_a_login_prompt(root, image, first):
    assert (root.path / "boot/firmware/overlays/ks0108.dtbo").read_bytes() == devicetree.shipped(
        "ks0108")
    entry = re.search(r"(?m)^dtoverlay=(\S+)", root.config.read_text())[1]
    # Debian's device trees have no labels, and this one needs none: the simulator brings its own.
    dtb = root.path / f"usr/lib/linux-image-{root.kernel}/broadcom/{PI3.dtb}"
    with Guest(PI3, root.path / f"boot/vmlinuz-{root.kernel}", dtb, [image],
               [devicetree.overlay({**devicetree.nodes(entry), **HDMI})],
               f"first={first} systemd.wants=agent.service quiet rootfstype=ramfs") as guest:
        guest.sh("udevadm wait --timeout=120 /dev/ks0108")
        if first == "panel":
            guest.put(f"{HDMI_DRIVER}/bind", "3c100000.hdmi")
        guest.sleep(40)

        panel = f"fb{int(first == 'hdmi')}"
        assert len(guest.text("/proc/fb").splitlines()) == 2
        assert guest.sh("readlink /dev/ks0108 /dev/ks0108-by-node/ks0108").split() == [
            panel, f"../{panel}"]
        assert "state: timed" in guest.sh("ks0108ctl status")
        view = View(guest.get("/sys/kernel/debug/sim/view"), HARDWARE)
        rows = read_text(view.glass, spleen(root.path))
        assert any(row.startswith("pi login: ") for row in rows), (
            picture.as_text(view.glass) + guest.sh("journalctl -u ks0108-console"))
        assert not view.violations


def test_removing_the_packages_leaves_nothing(root):
    root.sh("ks0108ctl disable; apt-get -qq purge ks0108ctl ks0108fb-dkms")
    assert not installed(root) and root.config.read_bytes() == chroot.CONFIG_TXT
