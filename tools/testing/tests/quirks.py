# SPDX-License-Identifier: GPL-2.0-only
"""The ways in which a real panel may differ from a tidy one; see Documentation/model.md."""

from dataclasses import replace

from emupi.model import Bit5, Dummy, Flag, Hardware, mask

# Each quirk, and the start of what the driver's log and `probe` say of it, or None.
# A program is too slow to notice 900 ns, or to see a busy flag.
QUIRKS = {
    "latched flag": (Hardware(flag=Flag.LATCHED), None, None),
    "switches at once": (Hardware(row_edges=0), None, None),
    "slowest row clock": (Hardware(row_ns=960000), None, None),
    "own clock": (Hardware(busy_ns=12000, clock_ns=4000), None, None),
    "quick reads": (Hardware(read_percent=-40), None, None),
    "reads 900 ns late": (Hardware(late_ns=900), "the bus is too slow", None),
    "reads 10 us late": (Hardware(late_ns=10000), "the bus is too slow", "The bus is too slow"),
    "slow edges": (Hardware(pulse_ns=900), "the bus is too slow", None),
    "bit 5 inverted": (Hardware(bit5=Bit5.INVERTED), "chip 1 has status bit 5 inverted",
                       "Status bit 5 is inverted"),
    "no busy flag": (Hardware(flag=Flag.NONE), "chip 1 never shows its busy flag", None),
    **{f"dummy read {dummy.name}": (Hardware(dummy=dummy), "chip 1 reads in an unusual order",
                                    "It reads in an unusual order")
       for dummy in Dummy if dummy},
}
MISREAD = {f"DB{line} {how}": (f"DB{line}", Hardware(**{
    field: mask(f"DB{line}") for field in fields}))
    for line in range(8) for how, fields in (("low", ["read_low"]), ("inverted", ["read_flip"]),
                                             ("high", ["read_low", "read_flip"]))}


def steady_chip(rng):
    """What is sure, stated or likely of the chip itself, at any oscillator in tolerance."""
    period = round(1e6 / rng.uniform(315 / 2, 585 / 2))
    periods, clock = rng.choice([(1, 0), (2, 1), (3, 1), (3, 2)])
    return Hardware(busy_ns=periods * period, clock_ns=clock * period, row_ns=48 * period,
                    row_edges=rng.randint(0, 2), phase_ns=rng.randrange(48 * period),
                    seed=rng.randrange(1 << 30))


def read_faults(rng, bit):
    """What can go wrong with reading, while every write arrives."""
    return [
        {"late_ns": rng.choice([rng.randint(400, 1500), rng.randint(1500, 10000), 50000])},
        {"late_ns": rng.randint(500, 5000), "late_one_in": rng.choice([3, 30, 300, 3000])},
        {"pulse_ns": rng.randint(460, 1000)}, {"dummy": rng.choice(list(Dummy)[1:])},
        rng.choice([{"read_low": bit}, {"read_flip": bit}, {"read_low": bit, "read_flip": bit}]),
        {"stuck_low": mask("R/W")}]


def chip_quirks(rng):
    return [{"flag": Flag.LATCHED}, {"flag": Flag.NONE}, {"bit5": Bit5.INVERTED},
            {"busy_varies": True, "clock_ns": 0},
            {"read_percent": rng.randint(-60, 40), "command_percent": rng.randint(-60, 5)}]


def panel_with(rng, quirks):
    return replace(steady_chip(rng), pulled_down=rng.random() < 0.7,
                   **{name: value for quirk in quirks for name, value in quirk.items()})


def any_panel(rng, number):
    """Every third has one quirk, each in turn. The others have several."""
    bit = 1 << rng.randrange(8)
    quirks = chip_quirks(rng) + read_faults(rng, bit)
    return panel_with(rng, [quirks[number // 3 % len(quirks)]] if number % 3 == 0
                      else rng.sample(quirks, rng.choice([2, 2, 3, 4, 6])))


def misread_panel(rng, number):
    """Each kind of faulty read in turn, and with it up to three more faults or quirks."""
    faults = [*read_faults(rng, 1 << rng.randrange(8)),
              {"bit5": rng.choice([Bit5.ALWAYS, Bit5.NEVER])},
              {"wrong_one_in": rng.choice([30, 250, 2000, 20000])},
              {"open": mask("R/W"), "rest_high": rng.randrange(256)}]
    # Write-only allows a chip 20 us, so none may be slower after a read or an instruction.
    others = rng.sample(faults + chip_quirks(rng)[:-1], rng.randrange(4))
    return panel_with(rng, [*others, faults[number % len(faults)]])
