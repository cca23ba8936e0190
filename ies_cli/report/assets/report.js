// Tabs, lists and printing. A chart is drawn when it is first shown.
"use strict";

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#123;": "{" };
const AXIS = {
  automargin: true,
  gridcolor: "#e9edf1",
  zerolinecolor: "#9aa5b1",
  exponentformat: "none",
  separatethousands: true,
  hoverformat: ",.4~r",
  ticklabelstandoff: 4,
  title: { standoff: 8, font: { color: "#5c6875", size: 12 } },
};
const TEMPLATE = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1d2733" },
    margin: { l: 10, r: 14, t: 10, b: 10 },
    hoverlabel: { namelength: -1 },
    barmode: "relative",
    xaxis: AXIS,
    yaxis: AXIS,
  },
};

function plot(element, { data, layout }) {
  const config = { displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]], showTips: false };
  element.parentNode.querySelector(":scope > .legend")?.remove();
  if (layout.showlegend ?? data.length > 1) element.before(legendOf(element, data));
  const fitted = { ...layout, template: TEMPLATE, showlegend: false, width: element.clientWidth };
  Plotly.newPlot(element, data, fitted, config);
}

// Plotly's own legend squeezes the chart, and scrolls when it is long, which paper cannot.
function legendOf(chart, data) {
  const legend = document.createElement("div");
  legend.className = "legend";
  const listed = data.filter((trace) => trace.name && trace.showlegend !== false);
  for (const [name, trace] of new Map(listed.map((each) => [each.name, each]))) {
    const entry = legend.appendChild(document.createElement("button"));
    const mark = entry.appendChild(document.createElement("i"));
    const colour = [trace.fillcolor ?? trace.line?.color ?? trace.marker?.color].flat()[0];
    if (trace.type === "scatter" && !trace.fillcolor && trace.mode !== "markers") {
      mark.style.borderTop = `3px ${{ dot: "dotted", dash: "dashed" }[trace.line?.dash] ?? "solid"} ${colour}`;
    } else {
      mark.className = "swatch";
      mark.style.background = colour;
    }
    entry.append(name.replace(/&[#\w]+;/g, (entity) => ENTITIES[entity]));
    const positions = data.flatMap((each, position) => (each.name === name ? [position] : []));
    entry.classList.toggle("off", trace.visible === "legendonly");
    entry.onclick = () => Plotly.restyle(chart, { visible: !entry.classList.toggle("off") }, positions);
  }
  return legend;
}

const readData = (element) => JSON.parse(element.querySelector(":scope > script").textContent);
const drawers = new Map();
const drawnWidths = new Map();

function drawVisible() {
  for (const [element, draw] of drawers) {
    const width = element.clientWidth;
    if (width && width !== drawnWidths.get(element)) {
      drawnWidths.set(element, width);
      draw();
    }
  }
}

function showPage() {
  const pages = [...document.querySelectorAll("article")];
  const shown = pages.find((page) => `#${page.dataset.page}` === location.hash) ?? openingPage;
  for (const page of pages) page.hidden = page !== shown;
  for (const tab of document.querySelectorAll("nav a")) {
    tab.ariaCurrent = tab.hash === `#${shown.dataset.page}` ? "page" : null;
  }
  drawVisible();
}

function setPrinting(printing) {
  document.body.classList.toggle("printing", printing);
  for (const page of document.querySelectorAll("article")) page.hidden = false;
  printing ? drawVisible() : showPage();
}

for (const element of document.querySelectorAll(".chart")) {
  const figure = readData(element);
  drawers.set(element, () => plot(element, structuredClone(figure)));
}
for (const element of document.querySelectorAll(".operation")) {
  const draw = operationDrawer(element, readData(element), plot);
  drawers.set(element, draw);
  element.addEventListener("change", draw);
}
for (const { children: [choices, ...panes] } of document.querySelectorAll(".one-of")) {
  choices.addEventListener("change", ({ target }) => {
    panes.forEach((pane, position) => (pane.hidden = position !== target.selectedIndex));
    drawVisible();
  });
}

const openingPage = document.querySelector("article:not([hidden])");
let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(drawVisible, 150);
});
addEventListener("hashchange", () => {
  scrollTo(0, 0);
  showPage();
});
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
showPage();
