"""Published learning rates as plain text."""

from mcl.study.distributions.catalogue import Rate, percent

from . import columns


def in_full(entry: Rate) -> str:
    missing = ""
    if not entry.error and entry.low is None:
        missing = ", sd: ..." if entry.high is None else ", min: ..."
    facts = {
        "technology": entry.technology,
        "rate": "no central rate" if entry.rate is None else percent(entry.rate),
        "error or range": entry.spread + f" ({entry.error_is})" * (entry.error_is not in ("", "95% interval")),
        "basis": entry.basis,
        "what doubles": entry.experience,
        "source": entry.source,
        "remark": entry.remark,
        "caution": entry.caution,
        "in a study": f"learning_rate: {{dist: catalogue, name: {entry.name}{missing}}}",
    }
    return columns.table(("name", entry.name), [fact for fact in facts.items() if fact[1]], left=(0, 1))


def listed(entries: list[Rate]) -> str:
    """Tabulate the catalogue's entries. Each source is given once, under the table."""
    sources = list(dict.fromkeys(entry.source for entry in entries))
    rows = [
        (
            entry.name,
            "" if entry.rate is None else percent(entry.rate),
            entry.spread,
            entry.basis,
            f"[{sources.index(entry.source) + 1}]",
            entry.technology + (" (not representative)" if entry.caution else ""),
        )
        for entry in entries
    ]
    table = columns.table(("name", "rate", "error or range", "basis", "source", "technology"), rows, (0, 2, 3, 4, 5))
    return "\n".join([table, "", *(f"  [{k}] {source}" for k, source in enumerate(sources, 1))])
