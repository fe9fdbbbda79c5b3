# SPDX-License-Identifier: GPL-2.0-only
"""ks0108ctl enable and disable, and its command line, on this machine."""

import os
import re
import resource
import signal
import subprocess

import pytest

from emupi import devicetree, tool
from emupi.cache import REPO

STOCK = b"# For more options\ndtparam=audio=on\n\n[cm4]\notg_mode=1\n\n[all]\n"
BEGIN, END = b"# ks0108fb begin\n", b"# ks0108fb end\n"
FILES = {
    "stock": STOCK,
    "empty": b"",
    "CRLF": STOCK.replace(b"\n", b"\r\n"),
    "BOM": b"\xef\xbb\xbf[pi4]\narm_boost=1\n",
    "no final newline": b"dtparam=audio=on",
    "CRLF and no final newline": b"a=1\r\nb=2",
    "trailing section": STOCK + b"[pi4]\narm_boost=1\n",
    "commented out": STOCK + b"#dtoverlay=ks0108,write_only\n",
    "switched off": STOCK + b"[none]\ndtoverlay=ks0108\n",
    "a longer name": STOCK + b"dtoverlay=ks0108-other\n",
    "Latin-1": b"# gr\xfc\xdf\n",
    "own entry": STOCK + b"dtoverlay=ks0108:swap\ndtparam=invert\ndtparam=i2c_arm=on\n",
    "own entry after a BOM": b"\xef\xbb\xbfdtoverlay=ks0108",
}


def ctl(*args, **options):
    return subprocess.run([tool.for_host(), *map(str, args)], capture_output=True, text=True,
                          env={"ASAN_OPTIONS": "detect_leaks=0"}, **options)


@pytest.fixture
def config(tmp_path):
    (tmp_path / "config.txt").write_bytes(STOCK)
    return tmp_path / "config.txt"


def change(config, *args):
    done = ctl(*args, "--config", config)
    assert (done.returncode, done.stderr) == (0, "")
    return config.read_bytes()


def in_force(data):
    """The lines that every Pi acts on."""
    section, lines = "[all]", []
    for line in data.decode("utf-8-sig", "replace").splitlines():
        if line.startswith("["):
            section = line
        elif section == "[all]" and line[:1] not in "#":
            lines.append(line)
    return lines


@pytest.mark.parametrize("name", FILES)
def test_round_trip(config, name):
    before = FILES[name]
    config.write_bytes(before)
    config.chmod(0o640)
    after = change(config, "enable", "write_only")
    kept = [line for line in in_force(before) if not re.search(r"ks0108($|:)|invert", line)]
    assert in_force(after) == [*kept, "dtoverlay=ks0108,write_only"]
    assert after.count(b"\r\n") == (after.count(b"\n") if b"\r" in before else 0)
    assert config.stat().st_mode & 0o777 == 0o640

    inode = config.stat().st_ino
    assert change(config, "enable", "write_only") == change(config, "enable") == after
    assert config.stat().st_ino == inode
    assert change(config, "enable", "swap") == b"swap".join(after.rsplit(b"write_only", 1))
    assert config.with_suffix(".txt.ks0108fb-backup").read_bytes() == before

    assert change(config, "disable") == before
    assert os.listdir(config.parent) == ["config.txt"]


def test_last_line_ends_in_a_bare_cr(config):
    config.write_bytes(b"a=1\r")
    change(config, "enable")
    change(config, "enable", "swap")
    assert change(config, "disable") == b"a=1\r"


def test_plain_entry(config):
    assert change(config, "enable") == STOCK + BEGIN + b"dtoverlay=ks0108\n" + END


def test_says_what_it_replaces(config):
    change(config, "enable", "write_only,pin_rs=16")
    assert "It replaces dtoverlay=ks0108,write_only,pin_rs=16\n" in ctl(
        "enable", "swap", "--config", config).stdout


def test_own_entry_is_left_alone(config):
    config.write_bytes(FILES["own entry"])
    for args in ["enable"], ["enable", "swap,invert"], ["disable"]:
        assert change(config, *args) == FILES["own entry"]


def test_every_parameter_in_short_lines(config):
    values = {"busy_ns": "=9000", "timing": "=200", "reverse_mask": "=1", "rotate": "=90",
              "depth": "=8", "node_name": "=lcd"}
    params = [name + (f"={n}" if name.startswith("pin_") else values.get(name, "=off"))
              for n, name in enumerate(devicetree.parameters("ks0108"))]
    after = change(config, "enable", ",".join(params))
    assert max(map(len, after.splitlines())) < 80
    first, *rest = in_force(after)[1:]
    assert ",".join([first, *(line.removeprefix("dtparam=") for line in rest)]) == ",".join(
        ["dtoverlay=ks0108", *params])
    assert change(config, "enable", ",".join(params)) == after
    assert change(config, "disable") == STOCK


def test_later_edits_survive(config):
    config.write_bytes(b"[pi4]\na=1")
    edited = change(config, "enable").replace(END, b"inside=1\n" + END) + b"dtparam=spi=on\n"
    config.write_bytes(edited)
    assert change(config, "disable") == b"[pi4]\na=1\n[all]\ninside=1\ndtparam=spi=on\n"
    assert config.with_suffix(".txt.ks0108fb-backup").read_bytes() == b"[pi4]\na=1"


def test_follows_a_link(config):
    link = config.with_name("link")
    link.symlink_to(config)
    assert change(link, "enable") == config.read_bytes() and link.is_symlink()


def test_full_disk_loses_nothing(config):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(STOCK) + 5,) * 2)

    done = ctl("enable", "--config", config, preexec_fn=limit)
    assert done.returncode == 1 and "is unchanged" in done.stderr
    assert [path.read_bytes() for path in config.parent.iterdir()] == [STOCK, STOCK]


@pytest.mark.parametrize("data, params, message", [
    (STOCK, "writeonly", "no parameter 'writeonly'"),
    (STOCK, "swap\nkernel=x", "no parameter"),
    (STOCK, "pin_e", "pin_e needs a value"),
    (STOCK, "pin_e=GPIO5", "pin_e must be a number"),
    (STOCK, "pin_e=010", "octal"),
    (STOCK, "swap=maybe", "swap must be on or off"),
    (STOCK, "pin_e=17", "pin_rs and pin_e are both GPIO 17"),
    (STOCK, "backlight_pwm,pin_d0=18", "pin_d0 and pin_backlight are both GPIO 18"),
    (STOCK, "width64,width192", "exclude each other"),
    (STOCK, "rotate=45", "rotate must be 0, 90, 180 or 270"),
    (STOCK, "depth=24", "depth must be 1, 8, 16 or 32"),
    (STOCK, "timing=50", "timing must be a number from 100 to 10000"),
    (STOCK.decode().encode("utf-16"), "", "UTF-16"),
    (b"dtoverlay=ks0108\ndtoverlay=ks0108,node_name=b\n", "swap", "has 2 dtoverlay=ks0108 lines")])
def test_refusals(config, data, params, message):
    config.write_bytes(data)
    done = ctl("enable", params, "--config", config)
    assert done.returncode in (1, 2) and message in done.stderr
    assert [path.read_bytes() for path in config.parent.iterdir()] == [data]


@pytest.mark.parametrize("args, message", [
    ("", "no command"), ("paint", "no command 'paint'"), ("show", "needs a file"),
    ("status x", "cannot use the argument 'x'"), ("show --yes x", "show has no option --yes"),
    ("--frobnicate", "--help"), ("console --vt 0", "1 to 63"), ("console of", "'on' or 'off'"),
    ("probe pin_e=28", "0 to 27"), ("probe turn=90", "no parameter 'turn'")])
def test_bad_usage(args, message):
    done = ctl(*args.split())
    assert done.returncode == 2 and message in done.stderr


def test_help_manual_and_completion_agree():
    assert ctl("--version").stdout == "ks0108ctl test\n"
    folder, text = REPO / "tools/ks0108ctl", ctl("--help").stdout
    commands, options = re.findall(r"(?m)^  ([a-z]+)", text), set(re.findall(r"--[a-z-]+", text))
    manual = (folder / "ks0108ctl.1").read_text().replace("\\-", "-")
    assert re.findall(r"\.SS (\w+)", manual) == commands
    assert set(re.findall(r"--[a-z-]+", manual)) == options

    def complete(*words):
        script = ('. completion/ks0108ctl; COMP_WORDS=("$0" "$@"); COMP_CWORD=$#; _ks0108ctl; '
                  'echo "${COMPREPLY[@]}"')
        return subprocess.check_output(["bash", "-c", script, "ks0108ctl", *words], cwd=folder,
                                       text=True).split()

    assert set(complete("")) == {*commands, "--help", "--version"}
    assert {word for command in commands for word in complete(command, "-")} == options - {
        "--help", "--version"}
