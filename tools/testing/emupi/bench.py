# SPDX-License-Identifier: GPL-2.0-only
"""make bench: this driver beside mainline's fb_agm1264k-fl, on the counted clock."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from . import devicetree, picture
from .cache import BuildError, say
from .guest import CPU_TIME, Guest, GuestError
from .kernel import KERNELS
from .model import Hardware, Model
from .panel import OVERLAY, Panel, remove_overlay, set_font, set_graphics
from .picture import Dots
from .workloads import CONSOLE, LINES, WORKLOADS, full_frames

POLLING, TIMED, PEER = "polling", "by the clock", "fb_agm1264k-fl"
BUSY_US = (4, 8, 12)
PEER_NODE = {
    "compatible": '"displaytronic,fb_agm1264k-fl"', "buswidth": "<8>",
    "db-gpios": ", ".join(f"<&sim_gpio {gpio} 0>" for gpio in range(20, 28)),
    "dc-gpios": "<&sim_gpio 17 0>", "wr-gpios": "<&sim_gpio 19 1>",
    "aux-gpios": "<&sim_gpio 5 0>, <&sim_gpio 6 0>, <&sim_gpio 16 0>"}


class Result(NamedTuple):
    """Means for one update. Times are in ms."""
    writes: float
    bus: float
    cpu: float
    latency: float
    wrong: float
    violations: float
    calls: float


class Contender:
    def __init__(self, model: Model, fd: int, settle: float = 0.15) -> None:
        self.model, self.guest, self.fd, self.settle = model, model.guest, fd, settle

    def draw(self, dots: Dots) -> None:
        self.guest.write(self.fd, picture.encode(dots), 0)

    def wanted(self) -> Dots:
        return picture.decode(self.guest.pread(self.fd, 2048), 64 * self.model.hardware.chips)

    def measure(self, steps: Sequence[Callable[[], object]], lead_in: int = 1) -> Result:
        guest, model, rows = self.guest, self.model, []
        for step in steps:
            before, calls, cpu = model.view(), model.counter("calls"), guest.call(CPU_TIME)[0]
            step()
            began, took = guest.began, guest.ended - guest.began
            guest.sleep(self.settle)
            cpu, after = guest.call(CPU_TIME)[0] - cpu + took, model.view()
            writes = after.writes - before.writes
            rows.append((
                writes, (after.last_strobe - after.first_strobe) / 1e6, cpu / 1e6,
                (after.last_write - began) / 1e6 if writes else 0,
                (after.glass != self.wanted()).sum(),
                sum(after.violations.values()) - sum(before.violations.values()),
                model.counter("calls") - calls))
        return Result(*np.mean(rows[lead_in:], axis=0))

    def pictures(self, series: Sequence[Dots]) -> Result:
        # Clearing first returns a chip that has scrolled to a page boundary.
        return self.measure([partial(self.draw, dots) for dots in (series[0] & False, *series)], 2)

    def console(self) -> Result:
        set_graphics(self.guest, False)
        set_font(self.guest, "VGA8x8")
        tty = self.guest.open("/dev/tty1")
        self.guest.write(tty, b"\x1b[?25l\x1b]P7ffffff\x1b[H\x1b[J")
        result = self.measure([partial(self.guest.write, tty, line.encode()) for line in LINES], 12)
        self.guest.close(tty)
        return result


class Peer(Contender):
    """It takes RGB565, with black as a dot on."""

    def draw(self, dots: Dots) -> None:
        self.guest.write(self.fd, picture.encode(~dots, 16), 0)

    def wanted(self) -> Dots:
        dots: Dots = np.frombuffer(self.guest.pread(self.fd, 16384), "<u2").reshape(64, 128) == 0
        return dots


@contextmanager
def ours(guest: Guest, params: str, hardware: Hardware = Hardware(), gpio: str = "sim_gpio",
         settle: float = 0.15) -> Iterator[Contender]:
    panel = Panel(guest, params, hardware, gpio=gpio)
    panel.set("refresh_ms", 0)
    panel.open()
    guest.sleep(settle)
    yield Contender(panel, panel.fd, settle)
    panel.unplug()


@contextmanager
def peer(guest: Guest, hardware: Hardware) -> Iterator[Contender]:
    model = Model(guest, hardware)
    set_graphics(guest, True)
    guest.put(OVERLAY, devicetree.overlay({"peer": PEER_NODE}))
    fd = guest.open("/dev/fb0")
    yield Peer(model, fd)
    guest.close(fd)
    remove_overlay(guest)


def limit(busy_us: int) -> float:
    return 528 * (busy_us + 0.45) / 1000


def table(*rows: Sequence[object]) -> None:
    for row in rows[0], ["---"] * len(rows[0]), *rows[1:]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def compare(guest: Guest, busy_us: int) -> dict[tuple[str, str], Result]:
    hardware, results = Hardware(busy_ns=busy_us * 1000), {}
    for name, plugged in ((POLLING, ours(guest, "", hardware)),
                          (TIMED, ours(guest, f"busy_ns={hardware.busy_ns}", hardware)),
                          (PEER, peer(guest, hardware))):
        with plugged as contender:
            for workload, series in WORKLOADS.items():
                results[workload, name] = contender.pictures(series)
            results[CONSOLE, name] = contender.console()

    print(f"### Busy time {busy_us} us; the limit for a full frame is {limit(busy_us):.2f} ms\n")
    table(("workload", "driver", "writes", "bus ms", "CPU ms", "latency ms", "wrong dots"),
          *((workload, name, f"{r.writes:.0f}", f"{r.bus:.3f}", f"{r.cpu:.2f}",
             f"{r.latency:.2f}" if r.writes else "-", f"{r.wrong:.0f}")
            for workload in (*WORKLOADS, CONSOLE) for name in (POLLING, TIMED, PEER)
            for r in [results[workload, name]]))
    return results


def controllers(guest: Guest) -> None:
    rows = []
    for name, gpio, settle in (("a call a line, as on a Pi", "sim_gpio", 0.15),
                               ("array writes", "sim_array", 0.15),
                               ("expander, a transfer a line", "sim_serial", 3),
                               ("expander, array writes", "sim_expander", 3)):
        with ours(guest, "write_only,busy_ns=8000", gpio=gpio, settle=settle) as contender:
            result = contender.pictures(full_frames())
        rows.append((name, f"{result.calls:.0f}", f"{result.bus:.2f}", f"{result.wrong:.0f}"))
    print("### GPIO controllers: a full frame, write-only, busy time 8 us\n")
    table(("controller", "calls", "bus ms", "wrong dots"), *rows)


def planning(guest: Guest, depth: int) -> float:
    """The ms to convert and plan a full frame."""
    panel = Panel(guest, f"depth={depth}")
    panel.open()
    panel.show(picture.noise(1), depth)
    before = panel.stat("plan_ns")
    panel.show(picture.noise(2), depth)
    took = panel.stat("plan_ns") - before
    panel.unplug()
    return took / 1e6


def state(guest: Guest) -> float:
    """The KiB that binding the driver leaves allocated by kmalloc(), without a console."""
    driver, tracing = "/sys/bus/platform/drivers/ks0108fb", "/sys/kernel/debug/tracing"
    panel = Panel(guest)
    guest.sh(f"echo ks0108 >{driver}/unbind; cd {tracing}; echo kmalloc kfree >set_event;"
             f"echo ks0108 >{driver}/bind; echo >set_event")
    live: dict[str, int] = {}
    for pointer, size in re.findall(r"ptr=(\w+)(?:.* bytes_alloc=(\d+))?",
                                    guest.sh(f"cat {tracing}/trace")):
        live[pointer] = int(size or 0)
    panel.unplug()
    return sum(live.values()) / 1024


def bench() -> bool:
    with Guest.boot(KERNELS["default"], cmdline="fbcon=map:9 no_hash_pointers") as guest:
        memory = state(guest)
    with Guest.boot(KERNELS["default"]) as guest:
        guest.sh("insmod /modules/fb_agm1264k-fl.ko")
        say("Measuring, on an emulated Pi 3 against the model of the panel\n")
        results = {busy_us: compare(guest, busy_us) for busy_us in BUSY_US}
        controllers(guest)
        with ours(guest, "width192,busy_ns=8000", Hardware(chips=3)) as contender:
            three = contender.pictures(full_frames(192))
        plans = planning(guest, 1), planning(guest, 32)

    at8 = results[8]
    full = {name: at8["full frame", name].bus for name in (POLLING, TIMED, PEER)}
    mine = [r for each in results.values() for (_, name), r in each.items() if name != PEER]

    def speedup(prefix: str) -> float:
        return min(at8[workload, PEER].bus / r.bus for (workload, name), r in at8.items()
                   if workload.startswith(prefix) and name != PEER)

    at_most = [
        ("full frame by the clock / limit", full[TIMED] / limit(8), 1.12),
        (f"full frame polling / {PEER}", full[POLLING] / full[PEER], 1),
        ("three chips / two, by the clock", three.bus / full[TIMED], 1.1),
        ("write() to the glass, full frame, ms", at8["full frame", POLLING].latency, 10),
        ("conversion and planning at 1 bpp, ms", plans[0], 0.3),
        ("conversion and planning at 32 bpp, ms", plans[1], 0.3),
        ("state beside the pixels, KiB", memory, 16),
        ("wrong dots and violations, all busy times",
         sum(r.wrong + r.violations for r in (*mine, three)), 0)]
    at_least = [(f"one cell, times quicker than {PEER}", speedup("one cell"), 50),
                (f"a scroll, times quicker than {PEER}", speedup("scroll"), 7)]
    goals = ([(what, got, f"at most {goal}", got <= goal) for what, got, goal in at_most]
             + [(what, got, f"at least {goal}", got >= goal) for what, got, goal in at_least])
    print("### Goals, at a busy time of 8 us\n")
    table(("what", "measured", "goal", "met"),
          *((what, f"{got:.3g}", goal, "yes" if met else "NO") for what, got, goal, met in goals))
    return all(met for *_, met in goals)


if __name__ == "__main__":
    try:
        sys.exit(0 if bench() else "A goal was missed.")
    except (BuildError, GuestError) as error:
        sys.exit(str(error))
