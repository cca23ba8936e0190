// The charts of operation for the chosen scenario, days and place. sections/operation.py writes their data.
"use strict";

function operationDrawer(element, data, plot) {
  const steps = 24 / data.stepHours;
  const chosen = (name) => element.querySelector(`select[name=${name}]`).selectedIndex;

  // A series is 16-bit multiples of its own scale, over scenario, day and step.
  function valuesOf(series, period) {
    const bytes = atob(series.values);
    const start = (chosen("scenario") * data.days + period.first) * steps;
    const values = Array.from({ length: period.days * steps }, (_, step) => {
      const at = 2 * (start + step);
      const whole = ((bytes.charCodeAt(at) | (bytes.charCodeAt(at + 1) << 8)) << 16) >> 16;
      return whole === data.blank ? null : whole * series.scale;
    });
    return period.dailyMeans ? Array.from({ length: period.days }, (_, day) => meanOfDay(values, day)) : values;
  }

  function meanOfDay(values, day) {
    const present = values.slice(day * steps, (day + 1) * steps).filter((value) => value !== null);
    return present.length ? present.reduce((sum, value) => sum + value) / present.length : null;
  }

  function traceOf(series, period) {
    const values = valuesOf(series, period);
    if (!values.some(Boolean) && series.stack) return [];
    const width = period.dailyMeans ? 24 : data.stepHours;
    // A level holds at the end of its step. Any other value holds all through it, so the last needs an end.
    const y = series.atEnd ? values : [...values, values.at(-1)];
    const x = y.map((_, step) => (step + Number(series.atEnd)) * width);
    const line = { color: series.colour, width: series.stack ? 0 : 1.5, shape: series.atEnd ? "linear" : "hv" };
    const area = series.stack ? { stackgroup: series.stack, fillcolor: series.colour } : {};
    return [{ type: "scatter", mode: "lines", name: series.name, x, y, line, hoverinfo: "y+name", ...area }];
  }

  return () => {
    const period = data.periods[chosen("period")];
    const panels = data.places[chosen("place")];
    const holder = element.querySelector(".panels");
    holder.querySelectorAll(".js-plotly-plot").forEach((chart) => Plotly.purge(chart));
    holder.replaceChildren();
    for (const panel of panels) {
      const figure = holder.appendChild(document.createElement("figure"));
      figure.appendChild(document.createElement("figcaption")).textContent = panel.title;
      plot(figure.appendChild(document.createElement("div")), {
        data: panel.series.flatMap((series) => traceOf(series, period)),
        layout: {
          height: panel.height,
          showlegend: true,
          hovermode: "x",
          margin: { l: 72 },
          xaxis: { ...structuredClone(period.axis), range: [0, 24 * period.days] },
          yaxis: { title: { text: panel.unit }, rangemode: "tozero" },
        },
      });
    }
  };
}
