# SPDX-License-Identifier: GPL-2.0-only
"""The manual agrees with the overlay, and with itself."""

import re

import pytest

from emupi import diagrams
from emupi.cache import REPO

PAGES = [REPO / "README.md", *sorted((REPO / "Documentation").glob("*.md"))]


def test_diagrams_are_those_of_the_overlay():
    for name, drawing in diagrams.diagrams().items():
        assert (REPO / name).read_text() == drawing, "run 'make diagrams'"


@pytest.mark.parametrize("params, column", [("write_only", 1), ("", 2), ("keep_i2s", 4)])
def test_table_of_pins_is_that_of_the_overlay(params, column):
    rows = [row.strip("| ").split(" | ")
            for row in (REPO / "Documentation/wiring.md").read_text().splitlines()]
    cells = {row[0].split()[0]: row[2 if row[column] == "the same" else column]
             for row in rows if len(row) == 8}
    for name, pin in diagrams.signals(params).items():
        assert int(re.search(r"\d+", cells[name])[0]) == pin, name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                              for title in re.findall(r"(?m)^#+ (.*)", target.read_text())]
