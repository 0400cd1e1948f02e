"""Numbers typed as text, read as a study file would read them: `1e6`, `5%`, `8h`. `option` names them in errors."""

from mcl.errors import MclError, Place
from mcl.runs import batch
from mcl.study import formulas, scalars
from mcl.study.document import Entry


def _entry(text: str, option: str) -> Entry:
    return Entry(text.strip(), Place(option))


def whole(text: str | None, option: str) -> int | None:
    return None if text is None else scalars.whole(_entry(text, option))


def number(text: str | None, option: str) -> float | None:
    return None if text is None else scalars.number(_entry(text, option))


def seconds(text: str | None, option: str) -> float | None:
    return None if text is None else scalars.duration(_entry(text, option))


def years(texts: list[str] | None, option: str) -> list[float] | None:
    """Parse years. Each text may hold several, between commas."""
    return [scalars.point(_entry(year, option)) for text in texts or [] for year in text.split(",")] or None


def percentiles(texts: list[str] | None, option: str) -> list[float] | None:
    """Parse percentiles. Each text may hold several, between commas. 90, P90 and 90% all mean the same."""
    found = []
    for item in (item for text in texts or [] for item in text.split(",")):
        value = formulas.number(item.strip().lstrip("Pp").removesuffix("%"))
        if value is None:
            raise MclError(f"{option}: `{item}` is not a number. Write 50 for the median.")
        found.append(value)
    return found or None


def swept_values(name: str, text: str, option: str) -> list[str]:
    """Split at the commas outside brackets, so that a value may be a distribution or a formula."""
    values = batch.split_values(text)
    if not all(values):
        raise MclError(f"{option}: `{name}` has an empty value. Write, say, {option} {name}=1,2,3.")
    return values
