"""Keeping the generated part of a page under docs/ current."""

import os
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
MARK = "<!-- The rest of this page is generated: SMOOTHINT_UPDATE_DOCS=1 pytest -k is_current -->\n"


def assert_current(name, text):
    """What follows the mark is ``text``; with SMOOTHINT_UPDATE_DOCS set, it is made so."""
    page = DOCS / name
    written, generated = page.read_text(encoding="utf-8").split(MARK)
    if os.environ.get("SMOOTHINT_UPDATE_DOCS"):
        page.write_text(written + MARK + text, encoding="utf-8")
    else:
        assert generated == text, f"docs/{name} is out of date: its mark says how to renew it"
