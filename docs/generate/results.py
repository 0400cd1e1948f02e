"""The result files, from the registry of result variables."""

from mcl.results import variables

from .markdown import table


def tables() -> str:
    rows = [(f"`{x.file}`", f"`{', '.join(variables.header(x))}`", x.meaning) for x in variables.TABLES]
    return table(("File", "Columns", "Holds"), rows)


def groups() -> str:
    return table(("Group", "Holds"), [(f"`{x.name}`", variables.describe(x)) for x in variables.EVERY_GROUP])
