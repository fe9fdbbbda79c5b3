# SPDX-License-Identifier: GPL-2.0-only
"""A running guest, and system calls made in it by guest/agent.c."""

import mmap
import os
import select
import shutil
import struct
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from . import devicetree, initramfs
from .cache import TESTING
from .kernel import Board, Kernel

(OPEN, CLOSE, PREAD, PWRITE, IOCTL, FSYNC, MMAP, MUNMAP, COPY, SLEEP, SHELL,
 SIGNALLED, CPU_TIME, POLL) = range(14)
DATA = -2
AT_POSITION = -2**63
PATIENCE = 180
# QEMU lacks the registers of the power domains.
NO_POWER = "initcall_blacklist=bcm2835_power_driver_init"
# Making these 512 devices would be a quarter of a boot.
NO_PTYS = "pty.legacy_count=0"


class GuestError(Exception):
    """The guest stopped, hung, or a command in it failed."""


class Guest:
    """Guest time is a count of instructions, and stands still between calls."""

    def __init__(self, board: Board, image: Path, dtb: Path, initrds: Sequence[Path],
                 overlays: Sequence[bytes] = (), cmdline: str = "", qemu: Sequence[str] = (),
                 shift: int = 0) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="emupi-"))
        self.began = self.ended = 0
        self.slowdown, self.has_overlays = 1, True
        sim = devicetree.compile_source((TESTING / "guest/sim-overlay.dts").read_text(), "-@")
        with open(self.folder / "initrd", "wb") as initrd:
            for part in initrds:
                initrd.write(part.read_bytes())
        self._requests, self._replies = map(self._fifo, ("requests", "replies"))
        (self.folder / "serial").touch()
        self._qemu = subprocess.Popen(
            [*board.qemu, "-kernel", image, "-initrd", "initrd",
             "-dtb", devicetree.merge(dtb, [sim, *overlays], self.folder),
             "-append",
             f"console=ttyAMA0 earlycon=pl011,{board.uart} {NO_POWER} {NO_PTYS} {cmdline}",
             "-icount", f"shift={shift},sleep=off", "-display", "none", "-serial", "file:serial",
             "-semihosting-config", "enable=on,target=native,userspace=on",
             "-monitor", "stdio", "-no-reboot", "-no-shutdown", *qemu],
            cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, bufsize=0)

    @classmethod
    def boot(cls, kernel: Kernel, overlays: Sequence[bytes] = (), cmdline: str = "",
             extra: Sequence[Path] = (), qemu: Sequence[str] = (), shift: int = 0,
             driver: bool = True) -> "Guest":
        """Boot one of our kernels, and load the simulator and the driver.

        With a shift an instruction counts 2**shift ns, which gets through waits sooner.
        """
        if kernel.slowdown > 1:
            shift = 0
        guest = cls(kernel.board, kernel.image(), kernel.dtb(), [*extra, initramfs.base(kernel)],
                    overlays, cmdline, qemu, shift)
        guest.slowdown, guest.has_overlays = kernel.slowdown, kernel.has("OF_OVERLAY")
        try:
            # A distribution has those as modules.
            guest.sh("for name in bcm2835_wdt gpio_backlight pwm_bl pwm_gpio fixed;"
                     "do [ ! -e /modules/$name.ko ] || modprobe $name; done;"
                     "insmod /modules/ks0108-sim.ko" + " && modprobe ks0108fb" * driver)
        except BaseException:
            guest.stop()
            raise
        return guest

    def apply_overlay(self, overlay: bytes | None) -> None:
        """One at a time; None removes it."""
        if overlay and not self.has_overlays:
            with tempfile.TemporaryDirectory() as work:
                overlay = devicetree.merge(self.folder / "board.dtb", [overlay],
                                           Path(work)).read_bytes()
        self.put(f"/sys/kernel/debug/sim/{'overlay' if self.has_overlays else 'graft'}",
                 overlay or b"-")

    def _fifo(self, name: str) -> int:
        os.mkfifo(self.folder / name)
        return os.open(self.folder / name, os.O_RDWR)

    def stop(self) -> None:
        self._qemu.kill()
        self._qemu.communicate()
        os.close(self._requests)
        os.close(self._replies)
        shutil.rmtree(self.folder)

    def __enter__(self) -> "Guest":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def log(self) -> str:
        """All that the serial console has printed."""
        return (self.folder / "serial").read_text(errors="replace")

    def _receive(self, size: int) -> bytes:
        data, deadline = b"", time.monotonic() + PATIENCE
        while len(data) < size:
            if select.select([self._replies], [], [], 1)[0]:
                data += os.read(self._replies, size - len(data))
            elif (self._qemu.poll() is not None or time.monotonic() > deadline
                  or "Kernel panic" in self.log()):
                raise GuestError(f"the guest does not answer. Its log ends:\n{self.log()[-5000:]}")
        return data

    def send(self, op: int, *args: int, data: bytes = b"", out: int = 0) -> None:
        padded = (*args, 0, 0, 0, 0)[:4]
        os.write(self._requests, struct.pack("<7q", op, *padded, len(data), out) + data)

    def call(self, op: int, *args: int, data: bytes = b"", out: int = 0) -> tuple[int, bytes]:
        """The result, and `out` bytes of the data afterwards. Errors become OSError."""
        self.send(op, *args, data=data, out=out)
        result, self.began, self.ended = struct.unpack("<3q", self._receive(24))
        data = self._receive(max(result >> 16, 0) if op == SHELL else out)
        if result < 0:
            raise OSError(-result, os.strerror(-result))
        return result, data

    def open(self, path: str, flags: int = os.O_RDWR) -> int:
        return self.call(OPEN, DATA, flags, data=path.encode() + b"\0")[0]

    def close(self, fd: int) -> None:
        self.call(CLOSE, fd)

    def pread(self, fd: int, size: int, offset: int = 0) -> bytes:
        length, data = self.call(PREAD, fd, DATA, size, offset, out=size)
        return data[:length]

    def write(self, fd: int, data: bytes, offset: int = AT_POSITION) -> int:
        return self.call(PWRITE, fd, DATA, len(data), offset, data=data)[0]

    def ioctl(self, fd: int, request: int, arg: int | bytes = 0) -> bytes:
        if isinstance(arg, int):
            return self.call(IOCTL, fd, request, arg)[1]
        return self.call(IOCTL, fd, request, DATA, data=arg, out=len(arg))[1]

    def fsync(self, fd: int) -> None:
        self.call(FSYNC, fd)

    def mmap(self, fd: int, size: int, prot: int = mmap.PROT_READ | mmap.PROT_WRITE,
             offset: int = 0) -> int:
        """Map a file, or fresh memory if fd is -1."""
        return self.call(MMAP, fd, size, prot, offset)[0]

    def munmap(self, address: int, size: int) -> None:
        self.call(MUNMAP, address, size)

    def poke(self, address: int, data: bytes) -> None:
        self.call(COPY, address, DATA, len(data), data=data)

    def peek(self, address: int, size: int) -> bytes:
        return self.call(COPY, DATA, address, size, out=size)[1]

    def sleep(self, seconds: float) -> None:
        self.call(SLEEP, round(seconds * 1e9))

    def settle(self, seconds: float) -> None:
        """Wait for work that takes this long on a kernel without checkers."""
        self.sleep(seconds * self.slowdown)

    @property
    def now(self) -> float:
        """The guest's clock, in seconds, at the end of the last call."""
        return self.ended / 1e9

    def get(self, path: str, size: int = 4096) -> bytes:
        fd = self.open(path, os.O_RDONLY)
        try:
            return self.pread(fd, size, AT_POSITION)
        finally:
            self.close(fd)

    def text(self, path: str) -> str:
        return self.get(path).decode().strip()

    def put(self, path: str, data: bytes | str) -> None:
        data = data.encode() if isinstance(data, str) else data
        fd = self.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        try:
            while data:
                data = data[self.write(fd, data[:1 << 20]):]
        finally:
            self.close(fd)

    def run(self, command: str) -> tuple[int, str]:
        """A shell command's exit status, and all that it printed."""
        result, output = self.call(SHELL, data=f"exec 2>&1 </dev/null; {command}\0".encode())
        return os.waitstatus_to_exitcode(result & 0xffff), output.decode(errors="replace")

    def sh(self, command: str) -> str:
        status, output = self.run(command)
        if status:
            raise GuestError(f"'{command}' exited with {status}:\n{output}\n{self.log()[-2000:]}")
        return output

    def end(self, command: str, last_words: str) -> None:
        """Run a command that stops the kernel, until the log has these words."""
        self.send(SHELL, data=f"{command}; sleep 9999\0".encode())
        deadline = time.monotonic() + PATIENCE
        while last_words not in self.log():
            if time.monotonic() > deadline:
                raise GuestError(f"no '{last_words}'. The log ends:\n{self.log()[-5000:]}")
            time.sleep(0.05)

    def memory(self, address: int, size: int) -> bytes:
        """Physical memory, read from outside. Only once the agent is gone."""
        dump = self.folder / "memory"
        dump.unlink(missing_ok=True)
        assert self._qemu.stdin
        self._qemu.stdin.write(f'pmemsave {address} {size} "{dump}"\n'.encode())
        deadline = time.monotonic() + PATIENCE
        while not dump.exists() or dump.stat().st_size < size:
            if time.monotonic() > deadline:
                raise GuestError("QEMU's monitor does not answer")
            time.sleep(0.01)
        return dump.read_bytes()
