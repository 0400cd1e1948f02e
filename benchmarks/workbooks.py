"""On one core: a project-finance workbook, evaluated against `formulas`, and loaded against openpyxl."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import formulas
import numpy as np
import openpyxl
from openpyxl.utils import get_column_letter

import mcl
from benchmarks.measure import Report, interleaved
from mcl.model.imported.workbooks import program, reading

YEARS, SAMPLES, ROUNDS, SEED = 100, 2**16, 5, 1
# Assumed values, in B1 and down.
INPUTS = {
    "capex": 1.2e8,
    "energy": 3e5,
    "degradation": 0.005,
    "price": 62.0,
    "inflation": 0.02,
    "opex": 3e6,
    "debt": 0.6,
    "interest": 0.05,
    "tax": 0.25,
    "discount": 0.08,
}
# A formula for each year. `{x}` is an input or this year's x, and `{x_}` last year's x.
ROWS = {
    "year": "{year_}+1",
    "index": "(1+{inflation})^({year}-1)",
    "output": "{energy}*(1-{degradation})^({year}-1)",
    "tariff": "{price}*IF({year}<=20,1,0.8*{index})",
    "revenue": "{output}*{tariff}",
    "upkeep": "{opex}*{index}",
    "insurance": "{capex}*0.004*{index}",
    "royalty": "MAX(0.02*{revenue},100000*{index})",
    "costs": "SUM({upkeep}:{royalty})",
    "ebitda": "{revenue}-{costs}",
    "paid": "IF({year}<=40,-IPMT({interest},{year},40,{capex}*{debt}),0)+0.001*{revenue}",
    "repaid": "IF({year}<=40,-PPMT({interest},{year},40,{capex}*{debt}),0)+0.001*{costs}",
    "written": "{written_}+{depreciation}",
    "depreciation": "0.1*({capex}-{written_})",
    "profit": "{ebitda}-{paid}-{depreciation}",
    "losses": "MAX({losses_}-{profit},0)",
    "taxed": "{tax}*MAX({profit}-{losses_},0)",
    "receivable": "{revenue}/12",
    "working": "{receivable}-{receivable_}",
    "available": "{ebitda}-{taxed}-{working}",
    "equity": "{available}-{paid}-{repaid}",
}


def write(folder: Path) -> Path:
    """Calculated and saved by LibreOffice, so that it has values to check."""
    book = openpyxl.Workbook()
    inputs = book.active
    flows = book.create_sheet("Flows")
    inputs.title = "Inputs"
    for name, value in INPUTS.items():
        inputs.append([name, value])
    cells = {name: f"Inputs!$B${row}" for row, name in enumerate(INPUTS, 1)}
    for column in range(3, YEARS + 3):
        for row, name in enumerate(ROWS, 1):
            cells |= {name: f"{get_column_letter(column)}{row}", f"{name}_": f"{get_column_letter(column - 1)}{row}"}
        for row, (name, formula) in enumerate(ROWS.items(), 1):
            flows.cell(row, 1, name)
            flows.cell(row, column, "=" + formula.format(**cells))
    flows.cell(len(ROWS), 2, "=-{capex}*(1-{debt})".format(**cells))
    inputs["B12"] = f"=Flows!B{len(ROWS)}+NPV(B10,Flows!C{len(ROWS)}:{cells['equity']})"
    book.save(folder / "model.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "model.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "saved/model.xlsx"


def write_study(file: Path) -> Path:
    ranges = (f"{{dist: uniform, min: {0.9 * x:g}, max: {1.1 * x:g}}}" for x in INPUTS.values())
    parameters = ", ".join(f"{name}: {text}" for name, text in zip(INPUTS, ranges, strict=True))
    inputs = ", ".join(f"Inputs!B{row}: {name}" for row, name in enumerate(INPUTS, 1))
    plant = f"{{file: {file.name}, inputs: {{{inputs}}}, outputs: {{npv: Inputs!B12}}}}"
    study = file.with_suffix(".yaml")
    study.write_text(f"parameters: {{{parameters}}}\nworkbooks: {{plant: {plant}}}\n", encoding="utf-8")
    return study


def load(study: Path) -> mcl.Study:
    """As if for the first time."""
    reading.read.cache_clear()
    program.compile_workbook.cache_clear()
    return mcl.load(study)


def measure(file: Path, report: Report) -> None:
    path = write_study(file)
    study = load(path)
    peer = formulas.ExcelModel().loads(str(file)).finish()
    random = np.random.default_rng(SEED)
    samples = {name: x * random.uniform(0.9, 1.1, SAMPLES) for name, x in INPUTS.items()}
    sheet = f"'[{file.name}]INPUTS'!"
    compiled = peer.compile([f"{sheet}B{row}" for row in range(1, len(INPUTS) + 1)], [f"{sheet}B12"])

    def theirs() -> float:
        return float(compiled(*(x[0] for x in samples.values())).value[0, 0])

    np.testing.assert_allclose(study.evaluate(samples)["plant.npv"][0], theirs(), rtol=1e-9)
    report.note("the workbook", study._model.compiled[0].rpartition("xlsx, ")[2])
    seconds = interleaved({"mcl": lambda: study.evaluate(samples), "formulas": theirs}, ROUNDS, 2)
    each = [t / SAMPLES for t in seconds["mcl"]]
    report.figure("one evaluation, mcl", [1e6 * t for t in each], " µs")
    report.figure("one evaluation, formulas", seconds["formulas"], " s")
    report.ratio("one evaluation, against formulas", seconds["formulas"], each, 50_000)
    seconds = interleaved({"mcl": lambda: load(path), "openpyxl": lambda: openpyxl.load_workbook(file)}, ROUNDS)
    for name, times in seconds.items():
        report.figure(f"loading, {name}", [1e3 * t for t in times], " ms")
    ratios = [a / b for a, b in zip(seconds["mcl"], seconds["openpyxl"], strict=True)]
    report.figure("loading, compiling and checking, over openpyxl reading the file", ratios, "×", most=3)


def main() -> int:
    report = Report()
    if not shutil.which("soffice"):
        sys.exit("This benchmark needs LibreOffice (soffice), to calculate its workbook.")
    with tempfile.TemporaryDirectory() as folder:
        measure(write(Path(folder)), report)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
