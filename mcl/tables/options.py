"""What a user can say about a table when the file does not."""

from collections.abc import Callable
from dataclasses import dataclass, field


def as_flag(option: str, value: str) -> str:
    """`--decimal ,`, quoted where a shell needs it."""
    plain = all(character.isalnum() or character in ",.-_" for character in value)
    return f"--{option.replace('_', '-')} {value if plain else repr(value)}"


def as_key(option: str, value: str) -> str:
    """`decimal: ","`, as in a study."""
    return f"{option}: {value}" if value.isalnum() else f'{option}: "{value}"'


@dataclass(frozen=True)
class TableOptions:
    """The user's choices for reading a table. Where one is None, it is inferred from the file."""

    sheet: str | int | None = None  # a name, or a position from 1
    encoding: str | None = None
    delimiter: str | None = None  # one character, or "tab"
    decimal: str | None = None
    header_row: int | None = None  # a line of the file; 0 for no header
    needs_years: bool = False  # and none were found, so look harder for them in the header
    decimal_if_in_doubt: str | None = None  # the mark of a table that came with this one
    spell: Callable[[str, str], str] = field(default=as_flag, compare=False)

    def written(self, option: str, *values: str) -> str:
        """The option with each value, for a message."""
        return " or ".join(f"`{self.spell(option, value)}`" for value in values)

    def written_where(self, column: str = "COLUMN", label: str = "TEXT") -> str:
        """The option that chooses rows, for a message."""
        if self.spell is as_flag:
            return self.written("where", f"{column}={label}")
        if self.spell is as_key:
            quoted = (text if text.replace(" ", "").isalnum() else f'"{text}"' for text in (column, label))
            return f"`where: {{{': '.join(quoted)}}}`"
        return f'`where={{"{column}": "{label}"}}`'
