"""All that programs may rely on, one line each. `python -m tests.released.surface` prints it for a release."""

import inspect

import typer

import mcl
from mcl.cli.main import app
from mcl.model.schema import shapes
from mcl.study.distributions.reading import KINDS


def _python(name, item):
    yield f"python {name}"
    if inspect.isfunction(item):
        for k, x in enumerate(inspect.signature(item).parameters.values()):
            position = f" at {k}" * (x.kind is x.POSITIONAL_OR_KEYWORD)
            yield f"python {name}({x.name}{position}{'' if x.default is x.empty else f' = {x.default!r}'})"
    elif inspect.isclass(item) and not issubclass(item, Exception):
        for member in sorted({*dir(item), *getattr(item, "__annotations__", ())}):
            if not member.startswith("_"):
                yield from _python(f"{name}.{member}", getattr(item, member, None))


def surface():
    for name in mcl.__all__:
        yield from _python(name, getattr(mcl, name))
    for name, command in typer.main.get_command(app).commands.items():
        yield f"mcl {name}"
        yield from (f"mcl {name} {x}" for option in command.params for x in option.opts if x.startswith("-"))
    for kind, path in shapes.records().items():
        yield from (f"key {f'{path}.{key.word}'.lstrip('.')}" for key in shapes.keys(kind))
    for name, (_, keys) in KINDS.items():
        yield from (f"dist {name} {key}" for key in keys)


if __name__ == "__main__":
    print("\n".join(surface()))
