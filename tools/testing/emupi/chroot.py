# SPDX-License-Identifier: GPL-2.0-only
"""Clean Debian systems with Raspberry Pi OS's boot partition, to install into. Needs root."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import debian
from .cache import CACHE, REPO, cached, digest, run, say

# What Raspberry Pi OS has that bears on the console, and the programs that the tests look at.
SYSTEM = ("linux-image-arm64,initramfs-tools,systemd-sysv,udev,dbus,libpam-systemd,login,sudo,"
          "console-setup,plymouth,whiptail,htop,python3-pil,git,make")
# Raspberry Pi OS Lite 13, as far as Debian has it. These are the packages that its image builder,
# pi-gen, asks for with their recommendations. The last line has what Raspberry Pi's own packages
# bring: rpicam-apps links those four libraries, and dtoverlay runs dtc.
LITE = ",".join("""
    apt-listchanges avahi-daemon bash-completion bluez build-essential ca-certificates cloud-init
    console-setup curl debconf-utils dosfstools ed ethtool fbset file gdb gpiod htop initramfs-tools
    less libmtp-runtime locales lua5.1 luajit man-db manpages-dev modemmanager- ncdu net-tools
    netbase network-manager ntfs-3g p7zip-full parted pciutils pkg-config psmisc python-is-python3
    python3-gpiozero python3-libgpiod python3-smbus2 python3-venv rsync ssh ssh-import-id strace
    sudo systemd-timesyncd udisks2 unzip usb-modeswitch usbutils v4l-utils wireless-tools
    wpasupplicant zip
    libexif12 libjpeg62-turbo libpng16-16t64 libtiff6 device-tree-compiler""".split())
CONFIG_TXT = b"dtparam=audio=on\r\n\r\n[pi4]\r\narm_boost=1"
# What "console on --font spleen-5x8 --keep" wrote into /etc/default/ks0108ctl in release 1.2.0.
KEPT_FONT = "# From 'ks0108ctl console on --keep'.\nFONT='spleen-5x8'\n"
HOST = run("dpkg", "--print-architecture").decode().strip()
BINFMT = Path("/proc/sys/fs/binfmt_misc")
# QEMU's default CPU has pointer authentication, which makes Debian 13 several times slower.
CPU = "QEMU_CPU=cortex-a53"
# The guest boots without an initramfs of the system's own, and making one takes minutes.
NO_INITRAMFS = ('chroot "$1" dpkg-divert --local --rename /usr/sbin/update-initramfs'
                ' && ln -s /bin/true "$1/usr/sbin/update-initramfs"')


@contextmanager
def arm64_programs() -> Iterator[None]:
    """Let this machine run arm64 programs for a while, unless it does already."""
    if not (BINFMT / "register").exists():
        run("mount", "-t", "binfmt_misc", "binfmt_misc", BINFMT)
    entry = BINFMT / "qemu-aarch64"
    ours = not entry.exists()
    if ours:
        (BINFMT / "register").write_bytes(Path("/usr/lib/binfmt.d/qemu-aarch64.conf").read_bytes())
    try:
        yield
    finally:
        if ours:
            entry.write_text("-1")


def clean_root(suite: str, arch: str, packages: str) -> Path:
    def make(path: Path) -> None:
        say(f"Making a Debian root ({suite}, {arch}); this takes some minutes, once")
        whole = ["--variant=important", '--aptopt=Apt::Install-Recommends "true"']
        run("env", CPU, "mmdebstrap", f"--arch={arch}", f"--include={packages}",
            *(whole if LITE in packages else ["--variant=apt"]),
            "--skip=check/qemu", f"--essential-hook={NO_INITRAMFS}", suite, path / "root",
            *debian.sources(suite))

    return cached(f"root-{suite}-{arch}", digest(packages), make) / "root"


class Root:
    """A copy of a clean system, with a clone of this repository's HEAD in /root/project."""

    def __init__(self, suite: str, arch: str = "arm64", packages: str = SYSTEM) -> None:
        self.path = path = CACHE / f"install-test-{suite}-{arch}"
        shutil.rmtree(path, ignore_errors=True)
        run("cp", "-a", clean_root(suite, arch, packages), path)
        for name in "resolv.conf", "hosts":
            shutil.copy(f"/etc/{name}", path / "etc")
        (path / "boot/firmware/overlays").mkdir(parents=True)
        self.config = path / "boot/firmware/config.txt"
        self.config.write_bytes(CONFIG_TXT)
        run("git", "clone", "--bare", REPO, path / "srv/project.git")
        run("git", "clone", f"file://{path}/srv/project.git", path / "root/project")

    def write(self, name: str, data: str | bytes, mode: int = 0o644) -> None:
        file = self.path / name.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(data.encode() if isinstance(data, str) else data)
        file.chmod(mode)

    def sh(self, command: str) -> str:
        """Run a command inside. Its mounts and its processes end with it."""
        return run("env", CPU, "unshare", "--mount", "--pid", "--fork", f"--root={self.path}",
                   "--mount-proc", "env", "-i", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", CPU,
                   "HOME=/root", "LC_ALL=C.UTF-8", "DEBIAN_FRONTEND=noninteractive", "sh", "-ec",
                   f"exec 2>&1; cd /root/project; {command}").decode()

    def packages(self) -> dict[str, int]:
        """Those that are installed, with their sizes in bytes."""
        lines = self.sh("dpkg-query -W -f '${db:Status-Status} ${Package} 0${Installed-Size}\\n'")
        return {name: int(kib) * 1024 for status, name, kib in map(str.split, lines.splitlines())
                if status == "installed"}

    def our_files(self) -> dict[str, str]:
        """Each path that bears one of our names, with a digest of what it holds."""
        found = self.sh("find /boot /etc /usr /var -path '*ks0[01][06]8*' -not -type d").split()
        return {name: "link" if (self.path / name[1:]).is_symlink()
                else digest(self.path / name[1:]) for name in found}


def lite() -> Root:
    """A Debian 13 with the packages of Raspberry Pi OS Lite, for this machine's architecture."""
    return Root("trixie", HOST, f"{LITE},linux-image-{HOST},linux-headers-{HOST},git")
