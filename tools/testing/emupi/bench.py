# SPDX-License-Identifier: GPL-2.0-only
"""make bench: this driver beside mainline's fb_agm1264k-fl, on the counted clock."""

import re
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager

import numpy as np

from . import backpack, bench_pictures, picture
from .cache import BuildError, say
from .contenders import Contender, Deep, Flipper, Result, ours, peer
from .guest import CPU_TIME, Guest, GuestError
from .hosts import HOSTS, PI3, PI5
from .model import Hardware
from .panel import Panel
from .workloads import CONSOLE, WORKLOADS, full_frames

DRIVERS = DEFAULT, POLLED, BLIND, TUNED, PEER = (
    "default", "poll_each", "write_only", "with busy_ns", "fb_agm1264k-fl")
FULL, CELL = "full frame", "one cell"
CHIPS = {"4 us": Hardware(busy_ns=4000), "8 us": Hardware(), "12 us": Hardware(busy_ns=12000),
         "4 to 12 us": Hardware(busy_ns=12000, busy_varies=True)}
# What release 1.0.0 took on the Pi 3, in ms, for a cell by default.
RELEASED_CELL = {"4 us": 0.115, "8 us": 0.156, "12 us": 0.200}

# By workload and driver.
Results = dict[tuple[str, str], Result]


def limit(hardware: Hardware) -> float:
    return 528 * (hardware.busy_ns + 450) / 1e6


def table(title: str, *rows: Sequence[object]) -> None:
    print(f"### {title}\n")
    for row in rows[0], ["---"] * len(rows[0]), *rows[1:]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def plug(guest: Guest, driver: str, hardware: Hardware,
         gpio: str) -> AbstractContextManager[Contender]:
    if driver == PEER:
        return peer(guest, hardware, gpio)
    params = {DEFAULT: "", POLLED: "poll_each", BLIND: "write_only",
              TUNED: f"write_only,busy_ns={hardware.busy_ns}"}
    return ours(guest, params[driver], hardware, gpio)


def measure(guest: Guest, hardware: Hardware, gpio: str, workloads: Sequence[str]) -> Results:
    results = {}
    for driver in DRIVERS:
        with plug(guest, driver, hardware, gpio) as contender:
            for name in workloads:
                results[name, driver] = (contender.console() if name == CONSOLE
                                         else contender.pictures(WORKLOADS[name]))
    return results


def print_workloads(chip: str, results: Results) -> None:
    table(f"Pi 3, busy time {chip}; the limit for a full frame is {limit(CHIPS[chip]):.2f} ms",
          ("workload", "driver", "writes", "bus ms", "CPU ms", "latency ms", "wrong dots"),
          *((workload, driver, f"{r.writes:.0f}", f"{r.bus:.3f}", f"{r.cpu:.2f}",
             f"{r.latency:.2f}" if r.writes else "-", f"{r.wrong:.0f}")
            for workload in dict.fromkeys(name for name, _ in results) for driver in DRIVERS
            for r in [results[workload, driver]]))


def idle(guest: Guest, hardware: Hardware, gpio: str) -> float:
    """The percent of a core that a panel takes while nothing is drawn."""
    panel = Panel(guest, "", hardware, gpio=gpio)
    panel.open()
    panel.show(picture.noise(1))
    before = guest.call(CPU_TIME)[0]
    guest.sleep(10)
    took = guest.call(CPU_TIME)[0] - before
    panel.unplug()
    return took / 1e8


def call_cost(guest: Guest, gpio: str) -> float:
    """The us that the driver takes to set a line, where it never waits for the chip."""
    with ours(guest, "write_only,busy_ns=1", Hardware(busy_ns=0), gpio) as contender:
        dots = picture.noise(1)
        # The same strobes, with bytes that all differ from their neighbours or do not.
        plain, striped = (contender.pictures([each, ~each])
                          for each in (dots & False, np.indices(dots.shape)[1] % 2 == 0))
    return (striped.bus - plain.bus) / (striped.calls - plain.calls) * 1000


def controllers(guest: Guest) -> None:
    rows = []
    for name, gpio, settle in (("a call a line, as on a Pi", "sim_gpio", 0.15),
                               ("array writes", "sim_array", 0.15),
                               ("expander, a transfer a line", "sim_serial", 3),
                               ("expander, array writes", "sim_expander", 3)):
        with ours(guest, "write_only,busy_ns=8000", gpio=gpio, settle=settle) as contender:
            result = contender.pictures(full_frames())
        rows.append((name, f"{result.calls:.0f}", f"{result.bus:.2f}", f"{result.wrong:.0f}"))
    table("Other GPIO controllers: a full frame, write-only, busy time 8 us",
          ("controller", "calls", "bus ms", "wrong dots"), *rows)


def third_chip(guest: Guest, two: Results) -> dict[str, Result]:
    three = {}
    for driver, params in (BLIND, ""), (TUNED, "busy_ns=8000"):
        with ours(guest, f"width192,write_only,{params}", Hardware(chips=3)) as contender:
            three[driver] = contender.pictures(full_frames(192))
    table("A full frame on three chips", ("driver", "bus ms", "three chips / two"),
          *((driver, f"{r.bus:.2f}", f"{r.bus / two[FULL, driver].bus:.2f}")
            for driver, r in three.items()))
    return three


def front_ends(guest: Guest) -> list[Result]:
    """A full frame at 32 bpp through the framebuffer, and through the card."""
    panel = Panel(guest, "depth=32")
    panel.set("refresh_ms", 0)
    panel.open()
    deep = Deep(panel).pictures(full_frames())
    flipper = Flipper(panel)
    results = [deep, flipper.pictures(full_frames())]
    flipper.card.close()
    panel.unplug()
    guest.sh("rmmod ks0108drm")
    table("Front ends: a full frame at 32 bpp", ("front end", "bus ms", "CPU ms"),
          *((name, f"{r.bus:.2f}", f"{r.cpu:.2f}") for name, r in zip(("fbdev", "DRM"), results)))
    return results


def backpacks(guest: Guest) -> tuple[list[Result], float]:
    """Also returns the percent of a 400 kHz bus that an idle panel takes."""
    rows = []
    results: list[Result] = []
    for khz in 100, 400:
        panel = backpack.plug(guest, hz=1000 * khz)
        panel.open()
        before = panel.counter("i2c_ns")
        guest.sleep(16)
        share = (panel.counter("i2c_ns") - before) / 16e7
        panel.set("refresh_ms", 0)
        contender = Contender(panel, panel.fd, settle=2000 / khz)
        results += contender.pictures(full_frames()), contender.console()
        rows.append((khz, *(f"{r.bus:.0f}" for r in results[-2:]), f"{share:.1f}"))
        panel.unplug()
    table("An I2C backpack", ("kHz", "full frame, ms", f"{CONSOLE}, ms", "idle, % of the bus"),
          *rows)
    return results, share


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


def compare_hosts() -> tuple[dict[str, Results], dict[str, float]]:
    results, idling, rows = {}, {}, []
    for name, host in HOSTS.items():
        with host.boot() as guest:
            guest.sh("insmod /modules/fb_agm1264k-fl.ko")
            results[name] = measure(guest, Hardware(), host.gpio, [FULL, CELL])
            idling[name] = idle(guest, Hardware(), host.gpio)
            rows.append((name, f"{call_cost(guest, host.gpio):.2f}",
                         *(f"{results[name][FULL, driver].bus:.2f}" for driver in DRIVERS),
                         f"{results[name][CELL, DEFAULT].bus:.3f}", f"{idling[name]:.2f}"))
    table("Hosts, busy time 8 us: a full frame by driver, in ms",
          ("host", "a line, us", *DRIVERS, "a cell, ms", "idle, % of a core"), *rows)
    return results, idling


def bench() -> bool:
    say("Measuring, on an emulated Pi against the model of the panel\n")
    with HOSTS[PI3].boot("fbcon=map:9 no_hash_pointers") as guest:
        memory = state(guest)
    with HOSTS[PI3].boot() as guest:
        guest.sh("insmod /modules/fb_agm1264k-fl.ko")
        chips = {}
        for chip, hardware in CHIPS.items():
            workloads = [*WORKLOADS, CONSOLE] if chip == "8 us" else [FULL, CELL]
            chips[chip] = measure(guest, hardware, "sim_gpio", workloads)
            print_workloads(chip, chips[chip])
        controllers(guest)
        three = third_chip(guest, chips["8 us"])
        plans = planning(guest, 1), planning(guest, 32)
        idle_at_12 = idle(guest, CHIPS["12 us"], "sim_gpio")
        fbdev, drm = front_ends(guest)
        on_i2c, i2c_share = backpacks(guest)
    hosts, idling = compare_hosts()
    shown = bench_pictures.measure()
    table(f"ks0108ctl show, on a Pi with {bench_pictures.RAM_MB} MB",
          ("file", "megapixels", "seconds", "MB", "exit status"),
          *((r.kind, r.megapixels, f"{r.seconds:.1f}", f"{r.peak_mb:.0f}", r.status)
            for r in shown))

    at8 = chips["8 us"]
    mine = [r for each in (*chips.values(), *hosts.values())
            for (_, driver), r in each.items() if driver != PEER]

    def speedup(prefix: str) -> float:
        return min(at8[workload, PEER].bus / r.bus for (workload, driver), r in at8.items()
                   if workload.startswith(prefix) and driver not in (BLIND, PEER))

    at_most = [
        *((f"full frame / limit, at {chip}", chips[chip][FULL, DEFAULT].bus / limit(CHIPS[chip]),
           1.25) for chip in ("8 us", "12 us", "4 to 12 us")),
        (f"full frame / limit, {PI5}", hosts[PI5][FULL, DEFAULT].bus / limit(Hardware()), 2),
        *((f"full frame / {PEER}, {name}", each[FULL, DEFAULT].bus / each[FULL, PEER].bus, 1)
          for name, each in hosts.items()),
        *((f"one cell at {chip}, ms", chips[chip][CELL, DEFAULT].bus, ms)
          for chip, ms in RELEASED_CELL.items()),
        (f"one cell, {PI5}, ms", hosts[PI5][CELL, DEFAULT].bus, 0.4),
        ("full frame with write_only alone, ms", at8[FULL, BLIND].bus, 12),
        ("three chips / two, write_only alone", three[BLIND].bus / at8[FULL, BLIND].bus, 1.1),
        ("idle at 8 us, % of a core", idling[PI3], 0.5),
        ("idle at 12 us, % of a core", idle_at_12, 0.5),
        ("write() to the glass, full frame, ms", at8[FULL, DEFAULT].latency, 10),
        ("conversion and planning at 1 bpp, ms", plans[0], 0.3),
        ("conversion and planning at 32 bpp, ms", plans[1], 0.3),
        ("state beside the pixels, KiB", memory, 16),
        ("CPU for a full frame, DRM less fbdev, ms", drm.cpu - fbdev.cpu, 0.2),
        ("idle backpack, % of a 400 kHz bus", i2c_share, 5),
        ("show, PNG or baseline JPEG, MB", max(r.peak_mb for r in shown if r.streamed), 100),
        ("show, files that fail in the wrong way", sum(not r.is_right for r in shown), 0),
        ("wrong dots and violations, all chips and hosts",
         sum(r.wrong + r.violations for r in (*mine, *three.values(), fbdev, drm, *on_i2c)), 0)]
    at_least = [(f"one cell, times quicker than {PEER}", speedup(CELL), 50),
                (f"a scroll, times quicker than {PEER}", speedup("scroll"), 7)]
    goals = ([(what, got, f"at most {goal}", got <= goal) for what, got, goal in at_most]
             + [(what, got, f"at least {goal}", got >= goal) for what, got, goal in at_least])
    table("Goals; on the Pi 3 at 8 us with the default wiring, unless they say otherwise",
          ("what", "measured", "goal", "met"),
          *((what, f"{got:.3g}", goal, "yes" if met else "NO") for what, got, goal, met in goals))
    return all(met for *_, met in goals)


if __name__ == "__main__":
    try:
        sys.exit(0 if bench() else "A goal was missed.")
    except (BuildError, GuestError) as error:
        sys.exit(str(error))
