// The values under the pointer, or under a finger.

const tip = document.body.appendChild(document.createElement("dl"));
tip.id = "tip";
tip.hidden = true;
const marker = document.createElementNS(SVG, "path");
setAttributes(marker, { class: "pointer", fill: "none", stroke: "#1a1a1a", "stroke-width": 0.7 });

function nearestRow(readout, point) {
  const gaps = (readout.x ?? readout.y).map((_, row) =>
    Math.hypot(readout.x ? readout.x[row] - point.x : 0, readout.y ? readout.y[row] - point.y : 0),
  );
  return gaps.indexOf(Math.min(...gaps));
}

// A ring around a dot, a line through a year, or a frame around a row.
function markerPath({ box: [left, top, right, bottom], x, y }, row) {
  if (x && y) return `M${x[row] - 4} ${y[row]}a4 4 0 1 0 8 0a4 4 0 1 0 -8 0`;
  return x ? `M${x[row]} ${top}V${bottom}` : `M${left} ${y[row] - 10}H${right}v20H${left}z`;
}

function shown(value, isPercent) {
  if (typeof value === "string") return value;
  const number = Number((isPercent ? 100 * value : value).toPrecision(12));
  const size = Math.abs(number);
  const text = size >= 1e4 && size < 1e15 ? number.toLocaleString("en", { maximumFractionDigits: 8 }) : `${number}`;
  return text.replaceAll("-", "−") + (isPercent ? "%" : "");
}

function fillTip(columns, row) {
  tip.replaceChildren();
  for (const [name, isPercent, values] of columns) {
    if (values[row] === null || values[row] === "") continue;
    tip.appendChild(document.createElement("dt")).textContent = name;
    tip.appendChild(document.createElement("dd")).textContent = shown(values[row], isPercent);
  }
}

// Beside the pointer, on whichever side has room.
function placeTip({ clientX, clientY }) {
  const gap = 16;
  const { offsetWidth: width, offsetHeight: height } = tip;
  const fitsRight = clientX + gap + width <= document.documentElement.clientWidth;
  tip.style.left = `${Math.max(0, fitsRight ? clientX + gap : clientX - gap - width)}px`;
  tip.style.top = `${clientY - gap - height >= 0 ? clientY - gap - height : clientY + gap}px`;
}

function hideTip() {
  tip.hidden = true;
  marker.remove();
}

function followPointer(event) {
  const svg = event.target.closest?.("svg[data-readout]");
  if (!svg) return hideTip();
  const readout = readoutOf(svg);
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  const row = nearestRow(readout, point);
  marker.setAttribute("d", markerPath(readout, row));
  if (marker.parentNode !== svg) svg.append(marker);
  fillTip(readout.columns, row);
  tip.hidden = false;
  placeTip(event);
}

document.addEventListener("pointermove", followPointer);
document.addEventListener("pointerdown", followPointer);
document.addEventListener("scroll", hideTip);
