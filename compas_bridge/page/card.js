// All that is known of one panel.

// A number that counts in its last decimal place.
function decimal(count, places) {
  return (count / 10 ** places).toFixed(places);
}

function neighboursOf(patterns, panel) {
  const steps = sidesOf(patterns, panel).map((side) => patterns.neighbourSteps[side]);
  return [...new Set(steps)].filter(Boolean).map((step) => panel + step);
}

function cardOf(app, panel) {
  const { kinds, kind, fields, limits, patterns } = app.data;
  const { label, colour } = kinds[kind[panel]];
  const close = Object.assign(button("×", () => app.select(-1)), { title: "Close" });
  const terms = fields.flatMap(({ label, form, places, width, values }) => {
    let next = panel * width;
    if (Number.isNaN(values[next])) return [];
    return [element("dt", {}, label), element("dd", {}, form.replaceAll("#", () => decimal(values[next++], places)))];
  });
  const neighbours = neighboursOf(patterns, panel).map((other) => app.chip(other));
  return [
    element("div", { className: "heading" }, element("h3", {}, app.ids[panel]), element("span", {}, swatch(colour), label), close),
    ...limits.filter(({ broken }) => broken[panel]).map(({ text }) => element("p", { className: "warning" }, text)),
    patternOf(app, panel),
    element("dl", {}, element("dt", {}, "Zone, row, column"), element("dd", {}, addressOf(app.data.keyPlan, panel)), ...terms),
    element("h2", {}, "Neighbours"),
    element("div", { className: "chips" }, ...(neighbours.length ? neighbours : ["None"])),
  ];
}
