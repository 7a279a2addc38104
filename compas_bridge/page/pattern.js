// A panel's flat pattern as SVG, seen from outside, with each side's length and neighbour.

const PATTERN_WIDTH = 328;
const PATTERN_MARGIN = 34;

const run = (firsts, index) => Array.from({ length: firsts[index + 1] - firsts[index] }, (_, i) => firsts[index] + i);
const pointAt = (points, index) => [points[2 * index], points[2 * index + 1]];
const sidesOf = (patterns, panel) => run(patterns.firstLoops, panel).flatMap((loop) => run(patterns.firstSides, loop));

// Points along the arc from a to b, without b. A positive bulge turns left.
function arcPoints([ax, ay], [bx, by], bulge) {
  const half = 2 * Math.atan(bulge);
  return Array.from({ length: 12 }, (_, i) => {
    const share = i / 12;
    const scale = half ? Math.sin(half * share) / Math.sin(half) : share;
    const [cos, sin] = [Math.cos(half * (share - 1)) * scale, Math.sin(half * (share - 1)) * scale];
    return [ax + (bx - ax) * cos - (by - ay) * sin, ay + (bx - ax) * sin + (by - ay) * cos];
  });
}

// For each loop of the panel, its sides with their points.
function loopsOf(patterns, panel) {
  const { firstLoops, firstSides, firstCorners, points, bulges, bulgeStep } = patterns;
  return run(firstLoops, panel).map((loop) => {
    const [first, end] = [firstCorners[firstSides[loop]], firstCorners[firstSides[loop + 1]]];
    const arc = (k) => arcPoints(pointAt(points, k), pointAt(points, k + 1 < end ? k + 1 : first), bulges[k] * bulgeStep);
    return run(firstSides, loop).map((side) => ({ side, points: run(firstCorners, side).flatMap(arc) }));
  });
}

function patternOf(app, panel) {
  const { patterns, kinds, kind } = app.data;
  const loops = loopsOf(patterns, panel);
  const outlines = loops.map((sides) => sides.flatMap((side) => side.points));
  const [blank, rulings] = [patterns.blanks, patterns.rulings].map(({ firsts, points }) => run(firsts, panel).map((k) => pointAt(points, k)));

  // A part lies in a box that starts at the origin, and is no taller than wide.
  const [length, width] = [0, 1].map((axis) => Math.max(...[...outlines[0], ...blank].map((point) => point[axis]), 1));
  const scale = Math.min((PATTERN_WIDTH - 2 * PATTERN_MARGIN) / length, 190 / width);
  const height = width * scale + 2 * PATTERN_MARGIN;
  const place = ([x, y]) => [PATTERN_WIDTH / 2 + (x - length / 2) * scale, height / 2 - (y - width / 2) * scale];
  const path = (lines, attributes) => svgElement("path", { d: lines.map((line) => `M${line.map(place).join("L")}Z`).join(""), ...attributes });

  const svg = svgElement("svg", { viewBox: `0 0 ${PATTERN_WIDTH} ${height}`, role: "img", "aria-label": "Flat pattern" });
  if (blank.length) svg.append(path([blank], { fill: "#fff", stroke: "#98a0ac", "stroke-dasharray": "4 3" }));
  const fill = css(kinds[kind[panel]].colour);
  svg.append(path(outlines, { class: "outline", fill, "fill-opacity": 0.55, "fill-rule": "evenodd", stroke: "#1d222b" }));
  for (let i = 0; i < rulings.length; i += 2) svg.append(path([rulings.slice(i, i + 2)], { stroke: "#1d222b", "stroke-opacity": 0.25 }));

  // Labels stand clear of a blank, which is as much larger than the panel on every side.
  const gap = 14 + (blank.length ? Math.min(Math.min(...outlines[0].map(([, y]) => y)) * scale, 30) : 0);
  for (const { side, points } of loops.flat()) {
    const room = patterns.lengths[side] * scale;
    const step = patterns.neighbourSteps[side];
    if (room < (step ? 8 : 45)) continue;
    const [[ax, ay], [x, y], [bx, by]] = [-3, 0, 3].map((i) => place(points[points.length / 2 + i]));
    const angle = Math.atan2(by - ay, bx - ax);
    const [degrees, [left, top]] = [(angle * 180) / Math.PI, [x - gap * Math.sin(angle), y + gap * Math.cos(angle)]];
    const upright = degrees > 80 || degrees < -100 ? degrees + 180 : degrees;
    const label = svgElement("text", { transform: `translate(${left} ${top}) rotate(${upright})` });
    if (step) {
      label.append(svgElement("tspan", { class: "neighbour" }, app.ids[panel + step]));
      label.firstChild.onclick = () => app.visit(panel + step);
    }
    if (room >= 24) label.append(`${step ? " · " : ""}${decimal(patterns.lengths[side], patterns.places)}`);
    svg.append(label);
  }
  const what = blank.length ? "Blank (dashed) and the panel laid flat" : rulings.length ? "Flat pattern with rulings" : "Flat pattern";
  return element("figure", {}, svg, element("figcaption", {}, `${what}, seen from outside, in mm`));
}
