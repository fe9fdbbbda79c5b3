# SPDX-License-Identifier: GPL-2.0-only
"""Which kernel each test runs on, and what every test must leave behind: nothing amiss."""

from contextlib import ExitStack

import pytest
from helpers import REPORT, expect_no_report

from emupi import initramfs, tool
from emupi.guest import Guest
from emupi.model import Hardware
from emupi.panel import Panel
from emupi.ready import EVERY, READY

FULL = ("default", "debug")
# What fits into an hour on two cores, when the kernels have to be built first.
CI = ("default", "debug", "zero", *READY)


def pytest_addoption(parser):
    parser.addoption("--kernel", default="default", choices=[*EVERY, "ci", "all"])


def kernels(config):
    chosen = config.getoption("kernel")
    return {"all": list(EVERY), "ci": list(CI)}.get(chosen, [chosen])


def pytest_sessionstart(session):
    """Build before the workers start, where progress can be seen."""
    own_kernel = all("_tests" in path for path in session.config.args)
    if not hasattr(session.config, "workerinput") and not own_kernel:
        for name in kernels(session.config):
            initramfs.base(EVERY[name])


def pytest_generate_tests(metafunc):
    if "kernel" in metafunc.fixturenames:
        metafunc.parametrize("kernel", kernels(metafunc.config), indirect=True, scope="session")


def pytest_collection_modifyitems(config, items):
    def wanted(item):
        name = getattr(item, "callspec", None) and item.callspec.params.get("kernel")
        only = item.get_closest_marker("only")
        chosen, smoke = config.getoption("kernel"), item.get_closest_marker("smoke")
        if item.get_closest_marker("long") and chosen not in ("ci", "all"):
            return False
        if item.get_closest_marker("rare") and chosen != "all":
            return False
        if (chosen, name) == ("ci", "debug") and not (smoke or item.get_closest_marker("checked")):
            return False
        if name in READY and item.get_closest_marker("built"):
            return False
        if only:
            return name in only.args
        return not name or name in FULL or smoke

    items[:] = filter(wanted, items)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    item.failed = (yield).get_result().failed or getattr(item, "failed", False)


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors = (len(reporter.stats.get(kind, ()))
                                  for kind in ("passed", "failed", "error"))
        print(f"{passed} passed, {failed + errors} failed")


@pytest.fixture(scope="session")
def kernel(request):
    return EVERY[request.param]


def expect_no_leak(guest):
    # kmemleak reports what is 5 s old and unchanged since the scan before.
    leaks = guest.sh("cd /sys/kernel/debug; [ ! -e kmemleak ] || { sleep 6; "
                     "echo scan >kmemleak && echo scan >kmemleak && cat kmemleak; }")
    assert not leaks, leaks[:8000]


@pytest.fixture(scope="session")
def shared(kernel):
    """The guest that tests share, in a list, which a failure empties."""
    guests = []
    yield guests
    for guest in guests:
        with guest:
            expect_no_leak(guest)


@pytest.fixture
def guest(request, kernel, shared):
    if not shared:
        shared.append(Guest.boot(kernel))
    guest = shared[0]
    guest.sh("dmesg -c >/dev/null")
    yield guest
    if request.node.failed or REPORT.search(guest.log()):
        print(guest.log()[-3000:])
        with shared.pop():
            expect_no_report(guest)


@pytest.fixture
def boot(kernel):
    """Boots a guest of the test's own."""
    def start(**options):
        guests.append(stack.enter_context(Guest.boot(kernel, **options)))
        return guests[-1]

    guests = []
    with ExitStack() as stack:
        yield start
        for guest in guests:
            expect_no_report(guest)


@pytest.fixture
def plug(request, guest):
    """Plugs a panel into the shared guest, open and with the refresh off.

    In the end it must have seen no violation but those allowed, nor shown its power-up RAM.
    """
    def start(params="", hardware=Hardware(), allow=(), refresh=False, **options):
        panel = Panel(guest, params, hardware, **options)
        plugged.append((panel, allow))
        panel.open()
        if not refresh:
            panel.set("refresh_ms", 0)
        return panel

    plugged = []
    yield start
    for panel, allow in [] if request.node.failed else plugged:
        panel.unplug()
        view = panel.view()
        assert set(view.violations) <= set(allow), view.violations
        assert not view.noise_shown or "noise" in allow


@pytest.fixture(scope="module")
def tool_guest(request, kernel):
    """A guest for a whole module, with ks0108ctl and the libraries of a Debian release."""
    suite = getattr(request, "param", "bookworm")
    with Guest.boot(kernel, extra=[tool.libraries(suite)]) as guest:
        tool.install(guest, suite)
        yield guest
        expect_no_report(guest)
