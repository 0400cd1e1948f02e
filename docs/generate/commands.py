"""Every command with its arguments, from what `--help` shows."""

from typing import Any

from mcl.cli.commands import COMMANDS, LazyGroup

from .markdown import table


def _row(parameter: Any) -> tuple[str, str]:
    placeholder = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "argument":
        return f"`{placeholder}`", parameter.help or ""
    flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
    meaning = parameter.help or ""
    if parameter.is_flag:
        return f"`{flags}`", meaning
    if parameter.required:
        meaning += " Required."
    elif parameter.default is not None and "default" not in meaning:
        meaning += f" The default is `{parameter.default}`."
    return f"`{flags} {placeholder}`", meaning


def reference() -> str:
    loaded = LazyGroup().commands
    overview = [(f"[`mcl {name}`](#mcl-{name})", command.summary) for name, command in COMMANDS.items()]
    parts = [table(("Command", "What it does"), overview)]
    for name, command in COMMANDS.items():
        parts += [f"## mcl {name}", f"{command.summary} In Python, it is `mcl.{command.in_python}`."]
        if rows := [_row(parameter) for parameter in loaded[name].params if not parameter.hidden]:
            parts.append(table(("Argument", "Meaning"), rows))
    return "\n\n".join(parts)
