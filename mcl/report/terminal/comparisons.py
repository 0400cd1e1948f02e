"""A comparison's findings as plain text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import columns

if TYPE_CHECKING:
    from mcl.report.contents import PageSection


def section(found: PageSection) -> str:
    assert found.table
    first, *others = [getattr(text, "striptags", text.strip)() for text in found.text]
    table = columns.table(found.table.header, found.table.rows)
    return "\n".join([f"{found.title}: {first}", table, found.table.caption, *others, *found.cautions, ""])
