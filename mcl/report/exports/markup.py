"""Tables as Markdown, LaTeX and HTML. Every cell is escaped, so a name or unit is never read as markup."""

import html
import re
import unicodedata
from dataclasses import replace

from . import summary
from .request import ExportRequest, Files
from .summary import SummaryTable

_PAGE_ROWS = 40  # a longer LaTeX table must be able to break across pages
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&$~#!]|(?<![^\W_])_|_(?![^\W_])")  # _ inside a word is plain
_LATEX = {x: f"\\{x}" for x in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # it and * would be options of the \\ that ends the row above
    "*": "{*}",
    "–": "--",
    "−": "$-$",
    "±": r"$\pm$",
    "≈": r"$\approx$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "Δ": r"$\Delta$",
    "Σ": r"$\Sigma$",
    "Ω": r"$\Omega$",
    "λ": r"$\lambda$",
}


def _line(text: str) -> str:
    return " ".join("".join(x if x.isprintable() else " " for x in text).split())


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", _line(text))


def as_markdown(table: SummaryTable) -> str:
    rows = [list(map(_markdown, row)) for row in (table.header, *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * (width - 1) + ("-" if k < table.words else ":") for k, width in enumerate(widths)])
    lines = [
        " | ".join((x.ljust if k < table.words else x.rjust)(widths[k]) for k, x in enumerate(row)) for row in rows
    ]
    note = re.sub(r"^\d*(?=[-+.)=])", r"\g<0>\\", _markdown(table.note))  # or it could start a list
    return "\n\n".join(filter(None, [f"## {_markdown(table.title)}", "\n".join(f"| {x} |" for x in lines), note]))


def _latex_character(character: str) -> str:
    """pdfLaTeX knows accented letters, but not the ₂ of CO₂, or Greek."""
    if character in _LATEX:
        return _LATEX[character]
    kind = unicodedata.decomposition(character).partition(" ")[0]
    if kind in ("<sub>", "<super>"):
        plain = _latex(unicodedata.normalize("NFKC", character))
        return f"\\text{kind[1:-1]}script{{{plain}}}"
    if "α" <= character <= "ω" and character not in "οςλ":
        return f"$\\{unicodedata.name(character).split()[-1].lower()}$"
    return character


def _latex(text: str) -> str:
    escaped = "".join(map(_latex_character, re.sub(r"^-(?=\d)", "−", _line(text))))
    return escaped if "--" not in text else re.sub("-(?=-)", "-{}", escaped)


def as_latex(table: SummaryTable) -> str:
    header, *rows = [" & ".join(map(_latex, row)) + r" \\" for row in (table.header, *table.rows)]
    columns = "l" * table.words + "r" * (len(table.header) - table.words)
    caption = f"\\caption{{{_latex(f'{table.title}. {table.note}')}}}"
    if len(rows) > _PAGE_ROWS:
        top = [r"\toprule", header, r"\midrule"]
        lines = [f"\\begin{{longtable}}{{{columns}}}", caption + r" \\", *top, r"\endfirsthead", *top, r"\endhead"]
        return "\n".join([*lines, *rows, r"\bottomrule", r"\end{longtable}"])
    lines = [r"\begin{table}[htbp]", r"\centering", caption, f"\\begin{{tabular}}{{{columns}}}", r"\toprule", header]
    return "\n".join([*lines, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}", r"\end{table}"])


def as_html(table: SummaryTable, most_rows: int) -> str:
    """Write a table for a notebook. The classes keep MathJax from reading text between two $ as mathematics."""
    if (more := len(table.rows) - most_rows) > 0:
        table = replace(table, rows=table.rows[:most_rows], note=f"{more:,} more rows are not shown. {table.note}")

    def row(cells: list[str], tag: str) -> str:
        sides = ("left" if k < table.words else "right" for k in range(len(cells)))
        inner = (f'<{tag} style="text-align:{side}">{text(x)}</{tag}>' for x, side in zip(cells, sides, strict=True))
        return f"<tr>{''.join(inner)}</tr>"

    def text(words: str) -> str:
        return html.escape(_line(words)).replace("$", "<span>$</span>")

    body = "".join(row(cells, "td") for cells in table.rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{text(table.title)}</strong></p>'
        f"<table><thead>{row(table.header, 'th')}</thead><tbody>{body}</tbody></table>"
        f"<p><small>{text(table.note)}</small></p></div>"
    )


def markdown_files(request: ExportRequest) -> Files:
    return {"tables.md": "\n\n".join(map(as_markdown, summary.tables(request))) + "\n"}


def latex_files(request: ExportRequest) -> Files:
    parts = [r"% Needs \usepackage{booktabs,longtable}.", *map(as_latex, summary.tables(request))]
    return {"tables.tex": "\n\n".join(parts) + "\n"}
