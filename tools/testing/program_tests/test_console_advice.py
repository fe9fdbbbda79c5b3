# SPDX-License-Identifier: GPL-2.0-only
"""The advice of console.md that needs more of a system, typed on the panel.

The wireless network is Linux's own simulation of two radios, one of which is an access point.
"""

import re

import pytest
from helpers import expect_no_report, keep, say
from seat import DOWN, ESC, FONTS, Seat

from emupi import debian, initramfs, tool
from emupi.cache import REPO, cached
from emupi.guest import QUIET, Guest
from emupi.kernel import PI3
from emupi.panel import Panel
from emupi.ready import WANTED, Ready

MANUAL = (REPO / "Documentation/console.md").read_text()
RADIO = "ctr", "ccm", "cmac", "gcm", "ghash_generic", "mac80211_hwsim"
KERNEL = Ready("debian-radio", "6.1", PI3, (), wanted=(*WANTED, *RADIO))
PACKAGES = ("network-manager wpasupplicant hostapd dbus-daemon iw iproute2 hostname tmux whiptail "
            "bash zsh sudo procps openssh-server ncurses-base ncurses-bin libc-bin base-files "
            "base-passwd kbd less").split()
ACCESS_POINT = """interface=wlan1
ssid=My network
channel=1
wpa=2
rsn_pairwise=CCMP
wpa_passphrase=open sesame
"""
# The access point has a network namespace of its own, as if it were another machine. Where /sys
# cannot be written, NetworkManager does not wait for udev.
NETWORK = f"""for name in {' '.join(RADIO)}; do modprobe $name; done
ip netns add router
iw phy phy1 set netns name router
ip netns exec router sh -ec 'hostapd -B /tmp/hostapd.conf
    ip address add 192.168.7.1/24 dev wlan1; : >/tmp/leases; udhcpd /tmp/udhcpd.conf'
mount -o remount,ro /sys
dbus-daemon --system
wpa_supplicant -B -u
NetworkManager
timeout 60 sh -c 'until nmcli -g SSID device wifi | grep My; do sleep 1; done'
"""


def advice(start):
    """The command of the manual that starts so, as keys."""
    return re.search(rf"(?m)(?:^|`)({re.escape(start)}[^`\n]*)", MANUAL)[1].encode() + b"\r"


@pytest.fixture(params=["bookworm", "trixie"])
def guest(request):
    suite = request.param
    with Guest.boot(KERNEL, cmdline=QUIET, extra=[
            initramfs.packages(suite, *PACKAGES, *tool.LINKED[suite])]) as guest:
        Seat.prepare(guest, suite)
        # What the packages' scripts would have made.
        guest.sh("cd /usr/share/base-passwd; cp passwd.master /etc/passwd;"
                 "cp group.master /etc/group;"
                 "for user in messagebus sshd; do echo $user:x:9${#user}:99::/:/bin/false; done"
                 " >>/etc/passwd; echo netdev:x:98: >>/etc/group; chmod 755 /;"
                 "echo 127.0.0.1 localhost raspberrypi >/etc/hosts; ip link set lo up;"
                 "mkdir -p /var /run/dbus /run/sshd /etc/pam.d; rm -rf /var/run; ln -s /run /var;"
                 "echo 0123456789abcdef0123456789abcdef >/etc/machine-id;"
                 "for type in auth account session; do echo $type required pam_permit.so; done"
                 " | tee /etc/pam.d/other >/etc/pam.d/sudo;"
                 "echo pi ALL=NOPASSWD: ALL >/etc/sudoers; chmod 440 /etc/sudoers")
        guest.sh("rm /busybox/hostname /busybox/sysctl")
        yield guest
        expect_no_report(guest)


def start_network(guest):
    guest.put("/tmp/hostapd.conf", ACCESS_POINT)
    guest.put("/tmp/udhcpd.conf", "interface wlan1\nstart 192.168.7.20\nend 192.168.7.20\n"
              "option subnet 255.255.255.0\nlease_file /tmp/leases\n")
    guest.put("/tmp/network", NETWORK)
    status, _ = guest.run("bash -e /tmp/network >/tmp/log 2>&1")
    assert not status, guest.text("/tmp/log")


def test_joining_a_network_by_commands(guest):
    start_network(guest)
    seat = Seat(guest)
    seat.type(advice("nmcli -g"), shows="\nMy network")
    seat.type(advice("sudo nmcli --ask"), shows="Password")
    seat.keep("password")
    seat.type(b"open sesame\r", shows="#[ ▁]*$", seconds=60)
    seat.type(advice("hostname -I"), shows="\n192.168.7.20")
    seat.keep("address")


@pytest.mark.parametrize("font", FONTS)
def test_joining_a_network_in_nmtui(guest, font):
    start_network(guest)
    seat = Seat(guest, font)
    seat.type(advice("sudo ks0108ctl wide -- nmtui"), chosen="Edit a con")
    seat.type(DOWN, chosen="Activate a")
    seat.keep("nmtui")
    seat.type(b"\r", chosen="My net")
    seat.keep("nmtui-list")
    seat.type(b"\r", shows="ssword")
    seat.type(b"open sesame", shows=r"\*{8}")
    seat.keep("nmtui-password")
    seat.type(b"\r", chosen=r"\* My net", seconds=60)
    seat.type(ESC)
    assert "192.168.7.20" in guest.sh("ip address")


def test_selection_shows_in_zsh_in_its_tmux_and_over_ssh(guest):
    guest.sh("cd /root; touch .zshrc; mkdir .ssh; cd .ssh; echo StrictHostKeyChecking no >config;"
             "ssh-keygen -q -t ed25519 -N '' -f id_ed25519; cp *.pub authorized_keys;"
             "/usr/sbin/sshd -f /dev/null -h /root/.ssh/id_ed25519 -o ListenAddress=127.0.0.1"
             " -o StrictModes=no")
    seat, ask = Seat(guest), b"whiptail --yesno Sure 7 21\r"
    seat.type(b"env -u TERMINFO TERM=linux zsh\r")
    for keys in (advice("export TERM=linux"),
                 b"tmux\rexport TERM=screen-ks0108\r",
                 advice("TERM=vt220 ssh").replace(b"HOST", b"127.0.0.1")):
        for line in keys.splitlines(keepends=True):
            seat.type(line)
            guest.sleep(3)
        seat.type(ask, chosen="Yes")
        seat.type(b"\t", chosen="No")
        seat.type(b"\recho $TERM.\r", shows=re.search(r"TERM=(\S+)", keys.decode())[1] + r"\.")


def test_a_dialog_in_a_script_and_a_pipeline(guest):
    seat = Seat(guest)
    seat.type(advice("name=$("), shows="Your name")
    seat.type(b"Ada\r", shows="pi@raspberrypi")
    seat.type(b"echo Hello $name\r", shows="Hello Ada")
    seat.type(advice("ks0108ctl wide -- bash -c"), shows="Filesystem", chosen="END")


def test_quiet_console_lasts(guest):
    seat = Seat(guest)
    seat.type(advice("echo 'kernel.printk"), shows="3 *\npi@")
    guest.run("bash -c 'sysctl --system'")
    assert guest.text("/proc/sys/kernel/printk").split() == ["2", "4", "1", "3"]


def test_small_font_with_other_alphabets(guest):
    fonts = cached("xfonts-base", "bookworm",
                   lambda path: debian.unpack("bookworm", "arm64", ["xfonts-base"], path))
    guest.sh("mkdir -p /usr/share/fonts/X11/misc /etc/default")
    guest.put("/etc/default/locale", "LANG=ru_RU.UTF-8\n")
    guest.put(name := "/usr/share/fonts/X11/misc/4x6.pcf.gz", (fonts / name[1:]).read_bytes())
    panel = Panel(guest, console=True)
    assert "32x10" in guest.sh("ks0108ctl console on --font 4x6")
    say(guest, "\x1b[?25l\x1b[H\x1b[JЖЩЮ?\ufffd")
    keep("4x6.png", glass := panel.view().glass)
    assert len({glass[:6, x:x + 4].tobytes() for x in range(0, 24, 4)}) == 6
