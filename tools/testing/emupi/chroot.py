# SPDX-License-Identifier: GPL-2.0-only
"""A clean arm64 Debian with its stock kernel, laid out like Raspberry Pi OS. Needs root."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import debian
from .cache import cached, digest, run, say

# A small initramfs tool only saves time; the guest boots without what it makes.
PACKAGES = "linux-image-arm64,tiny-initramfs,systemd-sysv,udev,login,git,make"
CONFIG_TXT = b"dtparam=audio=on\r\n\r\n[pi4]\r\narm_boost=1"
BINFMT = Path("/proc/sys/fs/binfmt_misc")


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


def _bootstrap(path: Path) -> None:
    say("Making a Debian 12 root for arm64; this takes some minutes, once")
    run("mmdebstrap", "--arch=arm64", "--variant=apt", f"--include={PACKAGES}",
        "--skip=check/qemu", "bookworm", path / "root", *debian.sources("bookworm"))


class Root:
    def __init__(self, path: Path) -> None:
        self.path = path
        clean = cached("debian-root", digest(PACKAGES), _bootstrap)
        run("cp", "-a", clean / "root", path)
        for name in "resolv.conf", "hosts":
            shutil.copy(f"/etc/{name}", path / "etc")
        (path / "boot/firmware/overlays").mkdir(parents=True)
        (path / "boot/firmware/config.txt").write_bytes(CONFIG_TXT)

    def sh(self, command: str) -> str:
        """Run a command inside. Its mounts end with it."""
        return run("unshare", "--mount", "--pid", "--fork", f"--root={self.path}", "--mount-proc",
                   "env", "-i", "PATH=/usr/sbin:/usr/bin", "HOME=/root", "LC_ALL=C.UTF-8",
                   "DEBIAN_FRONTEND=noninteractive", "sh", "-ec", f"exec 2>&1; {command}").decode()

    def our_files(self) -> dict[str, str]:
        """Each path that bears one of our names, with a digest of what it holds."""
        found = self.sh("find /boot /etc /usr /var -path '*ks0[01][06]8*' -not -type d").split()
        return {name: "link" if (self.path / name[1:]).is_symlink()
                else digest(self.path / name[1:]) for name in found}
