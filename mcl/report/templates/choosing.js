// Choosing the output and the year. Each other year's parts lie ready in a template.

const controls = document.getElementById("controls");
const outputSections = [...document.querySelectorAll("section[id^=output-]")];

const partsIn = (root) => new Map([...root.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]));
const partsByYear = new Map([[controls?.elements.year?.value, partsIn(document)]]);
const figures = new Map();
for (const root of [document, ...[...document.querySelectorAll("template")].map((template) => template.content)]) {
  for (const figure of root.querySelectorAll("[data-figure]")) figures.set(figure.dataset.figure, figure);
}

function partsOf(year) {
  if (!partsByYear.has(year)) {
    const { content } = document.querySelector(`template[data-year="${year}"]`);
    for (const pointer of content.querySelectorAll("[data-same-as]")) {
      const copy = figures.get(pointer.dataset.sameAs).cloneNode(true);
      copy.querySelector(".save")?.remove(); // a copied button does nothing
      copy.className = pointer.className;
      pointer.replaceWith(copy);
    }
    partsByYear.set(year, partsIn(content));
  }
  return partsByYear.get(year);
}

// The section that the reader is looking at stays where it is, though those above it change their height.
function showYear(year) {
  const inView = [...document.querySelectorAll("section")].find((x) => x.getBoundingClientRect().bottom > 100);
  const top = inView?.getBoundingClientRect().top;
  const current = partsIn(document);
  for (const [name, part] of partsOf(year)) {
    const details = part.querySelector("details");
    if (details) details.open = current.get(name).querySelector("details")?.open;
    current.get(name).replaceWith(part);
  }
  addSaveButtons(document);
  if (inView) scrollBy(0, inView.getBoundingClientRect().top - top);
}

function showOutput(id) {
  for (const section of outputSections) section.hidden = Boolean(id) && section.id !== id;
  if (id) document.getElementById(id).scrollIntoView();
}

// A link to a hidden output chooses it.
function followLink(event) {
  const section = document.getElementById(event.target.closest("a")?.hash.slice(1));
  if (section?.hidden) showOutput((controls.elements.output.value = section.id));
}

if (controls) {
  controls.reset(); // a browser may have kept the choices of an earlier visit
  controls.hidden = false;
  controls.onchange = ({ target }) => (target.name === "year" ? showYear : showOutput)(target.value);
  document.addEventListener("click", followLink);
}
