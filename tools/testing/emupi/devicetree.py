# SPDX-License-Identifier: GPL-2.0-only
"""The Pi firmware's part: apply an overlay's parameters and fold its fragments together."""

import re
import struct
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import libfdt

from .cache import REPO, TESTING, run

# Node name -> property name -> its value as device tree source; "" for a flag.
# A node that is not in the root has a path for a name, which starts with its I2C bus.
Nodes = dict[str, dict[str, str]]

# The words that Raspberry Pi's dtoverlay.c takes for numbers.
WORDS = {"": 0, "n": 0, "no": 0, "off": 0, "false": 0,
         "y": 1, "yes": 1, "on": 1, "true": 1, "down": 1, "up": 2}
# The kernel's option for each device of the overlays that is not ours.
DRIVERS = {"gpio-backlight": "BACKLIGHT_GPIO", "pwm-backlight": "BACKLIGHT_PWM",
           "pwm-gpio": "PWM_GPIO", "regulator-fixed": "REGULATOR_FIXED_VOLTAGE",
           "hit,hd44780": "HD44780", "microchip,mcp23017": "PINCTRL_MCP23S08",
           "simple-framebuffer": "FB_SIMPLE", "gpio-simulator": "GPIO_SIM",
           "gpio-keys": "KEYBOARD_GPIO", "rotary-encoder": "INPUT_GPIO_ROTARY_ENCODER"}


@dataclass
class Prop:
    data: bytearray
    references: dict[int, "str | Node"] = field(default_factory=dict)


@dataclass(eq=False)
class Node:
    name: str
    props: dict[str, Prop]
    children: list["Node"]

    def find(self, path: str) -> "Node":
        node = self
        for name in filter(None, path.split("/")):
            node = next(child for child in node.children if child.name == name)
        return node

    def walk(self) -> list["Node"]:
        return [self] + [node for child in self.children for node in child.walk()]


def compile_source(source: str, *flags: str) -> bytes:
    return run("dtc", "-q", *flags, "-I", "dts", "-O", "dtb", stdin=source.encode())


@cache
def shipped(name: str) -> bytes:
    """An overlay of ours, or one that an earlier release had."""
    folder = TESTING / "cases" if name.startswith("released-") else REPO / "dts"
    return compile_source((folder / f"{name}-overlay.dts").read_text())


def parse(blob: bytes) -> Node:
    fdt = libfdt.Fdt(blob)

    def read(offset: int) -> Node:
        node = Node(fdt.get_name(offset), {}, [])
        at = fdt.first_property_offset(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            prop = fdt.get_property_by_offset(at)
            node.props[prop.name] = Prop(bytearray(prop))
            at = fdt.next_property_offset(at, libfdt.QUIET_NOTFOUND)
        at = fdt.first_subnode(offset, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            node.children.append(read(at))
            at = fdt.next_subnode(at, libfdt.QUIET_NOTFOUND)
        return node

    return read(0)


def _resolve(root: Node) -> None:
    """Note which cells refer to a label outside the overlay, and which to a node inside."""
    nodes = {bytes(n.props.pop("phandle").data): n for n in root.walk() if "phandle" in n.props}

    def local(fixups: Node, node: Node) -> None:
        for name, offsets in fixups.props.items():
            prop = node.props[name]
            for (at,) in struct.iter_unpack(">I", offsets.data):
                prop.references[at] = nodes[bytes(prop.data[at:at + 4])]
        for child in fixups.children:
            local(child, node.find(child.name))

    local(root.find("__local_fixups__"), root)
    outside = {child.name: child.props for child in root.children}.get("__fixups__", {})
    for label, places in outside.items():
        for place in places.data.decode().split("\0")[:-1]:
            path, name, at = place.split(":")
            root.find(path).props[name].references[int(at)] = label


def _number(value: str) -> int:
    return WORDS[value] if value in WORDS else int(value, 0)


def _switches_on(value: str) -> bool:
    try:
        return bool(_number(value))
    except ValueError:
        return True


def _override(root: Node, target: "str | Node | None", rule: str, value: str) -> None:
    if not isinstance(target, Node):
        for sign, number in re.findall(r"([-+=!])(\d+)", rule):
            active = sign == "+" or sign != "-" and (sign == "=") == _switches_on(value)
            body = root.find(f"fragment@{number}").children[0]
            body.name = "__overlay__" if active else "__dormant__"
    elif rule == "name":
        target.name = value
    elif rule.endswith("}"):
        name, *pairs = re.split("[{,]", rule[:-1])
        text = dict(pair.split("=") for pair in pairs)[value]
        target.props[name] = Prop(bytearray(f"{text}\0".encode()))
    elif rule[-1] in "?!":
        if bool(_number(value)) == (rule[-1] == "?"):
            target.props[rule[:-1]] = Prop(bytearray())
        else:
            target.props.pop(rule[:-1], None)
    else:
        name, offset, *literal = re.split("[:=]", rule)
        cell, at = struct.pack(">I", _number(literal[0] if literal else value)), int(offset)
        target.props.setdefault(name, Prop(bytearray())).data[at:at + 4] = cell
        if name == "reg":
            target.name = f"{target.name.split('@')[0]}@{_number(value):x}"


def parameters(name: str) -> list[str]:
    return list(parse(shipped(name)).find("__overrides__").props)


def _label(node: str) -> str:
    return re.sub(r"\W", "_", node.split("/")[-1])


def _source(prop: Prop, gpio: str) -> str:
    if not prop.references and re.fullmatch(rb"[ -~]+\0", prop.data):
        return f'"{prop.data[:-1].decode()}"'
    cells = [str(cell) for (cell,) in struct.iter_unpack(">I", prop.data)]
    for at, target in prop.references.items():
        cells[at // 4] = "&" + (_label(target.name) if isinstance(target, Node) else gpio)
    return f"<{' '.join(cells)}>" if cells else ""


def nodes(line: str, gpio: str = "sim_gpio", blob: bytes = b"") -> Nodes:
    """The nodes that "dtoverlay=LINE" adds, with the header's GPIOs at the label `gpio`.

    The overlay is the shipped one of that name, unless a `blob` is given.
    """
    name, *params = filter(None, line.split(","))
    root = parse(blob or shipped(name))
    _resolve(root)

    for param in params:
        key, value, *_ = *param.split("=", 1), "true"
        rules = root.find("__overrides__").props[key]
        # The firmware gives a parameter up at the first rule that cannot take its value.
        with suppress(ValueError):
            for match in re.finditer(rb"(?s)....([^\0]*)\0", bytes(rules.data)):
                _override(root, rules.references.get(match.start()), match[1].decode(), value)

    added: dict[str, Node] = {}

    def add(parent: Node, path: str) -> None:
        for node in parent.children:
            added[path + node.name] = node
            add(node, f"{path}{node.name}/")

    for fragment in root.children:
        if fragment.name.startswith("fragment@") and fragment.children[0].name == "__overlay__":
            if "target" in fragment.props:
                target = fragment.props["target"].references[0]
                assert isinstance(target, Node)
                target.props.update(fragment.children[0].props)
            else:
                alias = fragment.props["target-path"].data[:-1].decode()
                add(fragment.children[0], f"{alias}/".lstrip("/"))
    return {path: {key: _source(prop, gpio) for key, prop in node.props.items()}
            for path, node in added.items()}


def overlay(added: Mapping[str, Mapping[str, str]]) -> bytes:
    """An overlay that the kernel can apply by itself. Every I2C bus is the simulator's."""
    def below(parent: str) -> str:
        return "".join(
            f"{_label(path)}: {path.removeprefix(parent)} {{"
            + "".join(f"{key} = {value};" if value else f"{key};" for key, value in props.items())
            + below(f"{path}/") + "};" for path, props in added.items()
            if path.startswith(parent) and "/" not in path.removeprefix(parent))

    buses = {path.split("/")[0] for path in added if "/" in path}
    on_i2c = "".join(f"&sim_i2c {{ {below(f'{bus}/')} }};" for bus in buses)
    return compile_source(f"/dts-v1/; /plugin/; {on_i2c} &{{/}} {{ {below('')} }};")


def drivers(blob: bytes) -> list[str]:
    """The options that a kernel needs for the devices which this overlay adds."""
    fragments = parse(blob).children if blob else []
    named = {bytes(node.props["compatible"].data) for fragment in fragments
             for body in fragment.children if body.name == "__overlay__"
             for node in body.walk() if "compatible" in node.props}
    return [option for name, option in DRIVERS.items() if f"{name}\0".encode() in named]


def with_serial_console(blob: bytes) -> bytes:
    """A board's tree in which the first UART is ttyAMA0, and not Bluetooth's."""
    fdt = libfdt.Fdt(blob)
    for name in parse(blob).find("aliases").props:
        if name.startswith("serial"):
            fdt.delprop(fdt.path_offset("/aliases"), name)
    bluetooth = fdt.path_offset("/soc/serial@7e201000/bluetooth", libfdt.QUIET_NOTFOUND)
    if bluetooth >= 0:
        fdt.del_node(bluetooth)
    return bytes(fdt.as_bytearray())


def merge(base: Path, overlays: list[bytes], folder: Path) -> Path:
    """Write a board's device tree, with these overlays applied, into the folder."""
    paths = [folder / f"{i}.dtbo" for i in range(len(overlays))]
    for path, blob in zip(paths, overlays):
        path.write_bytes(blob)
    run("fdtoverlay", "-i", base, "-o", folder / "board.dtb", *paths)
    return folder / "board.dtb"
