// Saving a figure as SVG, PNG or CSV, and a table as CSV.

const SVG = "http://www.w3.org/2000/svg";
const PIXELS_PER_UNIT = 5; // about 300 dots an inch, for a figure six inches wide
const LARGE = { million: 6, billion: 9, trillion: 12 };

// A chart's numbers: the plot's box, where each row lies, and columns of [name, is a percentage, values].
function readoutOf(svg) {
  return svg.dataset.readout ? JSON.parse(svg.dataset.readout) : null;
}

function download(content, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// All the charts of a figure, side by side on white, as one picture that needs no page.
function picture(figure) {
  const whole = document.createElementNS(SVG, "svg");
  const background = whole.appendChild(document.createElementNS(SVG, "rect"));
  let width = 0;
  let height = 0;
  for (const svg of figure.querySelectorAll("svg")) {
    const box = svg.viewBox.baseVal;
    const copy = whole.appendChild(svg.cloneNode(true));
    copy.querySelector(".pointer")?.remove();
    copy.removeAttribute("data-readout");
    setAttributes(copy, { x: width, width: box.width, height: box.height, overflow: "visible" });
    width += box.width;
    height = Math.max(height, box.height);
  }
  setAttributes(background, { width, height, fill: "#fff" });
  setAttributes(whole, { width, height, viewBox: `0 0 ${width} ${height}` });
  whole.setAttribute("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif");
  return { text: new XMLSerializer().serializeToString(whole), width, height };
}

function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
}

async function asPng(figure) {
  const { text, width, height } = picture(figure);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = PIXELS_PER_UNIT * width;
  canvas.height = PIXELS_PER_UNIT * height;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

// Text that a spreadsheet would run as a formula gets an apostrophe.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const isFormula = /^\s*[=+\-@]/.test(value) && !/^-[\d.]+(e-?\d+)?%?$/.test(value);
  const text = isFormula ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function asCsv(rows) {
  const lines = rows.map((row) => row.map(csvCell).join(",") + "\r\n");
  return new Blob(["\ufeff", ...lines], { type: "text/csv" }); // the mark tells Excel that it is UTF-8
}

function figureRows(figure) {
  const readouts = [...figure.querySelectorAll("svg")].map(readoutOf).filter(Boolean);
  const columns = readouts.flatMap((readout) => readout.columns);
  const length = Math.max(...columns.map(([, , values]) => values.length));
  const rows = Array.from({ length }, (_, row) => columns.map(([, , values]) => values[row]));
  return [columns.map(([name]) => name), ...rows];
}

// "−12,928" and "2.5 million" become numbers that a spreadsheet reads.
function plainNumber(text) {
  const match = /^(−?[\d,]+(?:\.\d+)?(?:e−?\d+)?%?)(?: (million|billion|trillion))?(?: †)?$/.exec(text);
  if (!match) return text;
  const digits = match[1].replaceAll("−", "-").replaceAll(",", "");
  return match[2] ? `${digits}e${LARGE[match[2]]}` : digits;
}

function tableRows(holder) {
  const read = (cell) => (cell.matches("td:not(.w)") ? plainNumber(cell.textContent) : cell.textContent);
  return [...holder.querySelectorAll("tr")].map((row) => [...row.cells].map(read));
}

const FIGURE_FILES = {
  svg: (figure) => new Blob([picture(figure).text], { type: "image/svg+xml" }),
  png: asPng,
  csv: (figure) => asCsv(figureRows(figure)),
};
const TABLE_FILES = { csv: (holder) => asCsv(tableRows(holder)) };

function addSaveButtons(root) {
  for (const holder of root.querySelectorAll("[data-file]")) {
    const isFigure = holder.matches("figure");
    if (holder.querySelector(".save") || (isFigure && !holder.querySelector("svg"))) continue;
    const buttons = document.createElement("span");
    buttons.className = "save";
    buttons.append("Save");
    for (const [kind, content] of Object.entries(isFigure ? FIGURE_FILES : TABLE_FILES)) {
      const button = buttons.appendChild(document.createElement("button"));
      button.textContent = kind.toUpperCase();
      button.ariaLabel = `Save this ${isFigure ? "figure" : "table"} as ${button.textContent}`;
      button.onclick = async () => download(await content(holder), `${holder.dataset.file}.${kind}`);
    }
    holder.querySelector(".caption").append(" ", buttons);
  }
}

addSaveButtons(document);
