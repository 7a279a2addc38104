// The key plan on a canvas of its own. It takes the viewer's controls, and is its own camera.

const SMALLEST_LETTER = 4; // Pixels. Smaller labels are left out.

function addressOf({ zones, addresses }, panel) {
  const [zone, row, column] = addresses.slice(3 * panel, 3 * panel + 3);
  return `${zones[zone]}-${row}-${column}`;
}

class KeyPlan {
  constructor(canvas, data, ids) {
    Object.assign(this, { canvas, camera: this, plan: data.keyPlan, ids, context: canvas.getContext("2d") });
    const { firstLoops, firstSides } = data.patterns;
    this.outlines = ids.map((_, panel) => {
      const outline = new Path2D();
      for (const loop of run(firstLoops, panel)) {
        run(firstSides, loop).forEach((side, i) => outline[i ? "lineTo" : "moveTo"](...pointAt(this.plan.corners, side)));
        outline.closePath();
      }
      return outline;
    });
    this.borders = new Path2D();
    for (let i = 0; 2 * i < this.plan.borders.length; i++) this.borders[i % 2 ? "lineTo" : "moveTo"](...pointAt(this.plan.borders, i));
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  // Shows the whole plan, less a margin for the controls.
  look() {
    const [length, width] = this.plan.size;
    this.middle = [length / 2, width / 2];
    this.scale = this.wholeScale = Math.min((0.92 * this.canvas.clientWidth) / length, (0.72 * this.canvas.clientHeight) / width);
    this.redraw();
  }

  // Brings a panel to the middle, near enough to read its id.
  visit(panel) {
    const { points, ups } = this.plan.labels.LABEL;
    this.middle = pointAt(points, panel);
    this.scale = clamp((3 * SMALLEST_LETTER) / Math.hypot(...pointAt(ups, panel)), this.scale, Math.max(this.scale, 0.2));
    this.redraw();
  }

  paint(colours) {
    this.colours = colours;
    this.redraw();
  }

  // The point of the plan at a place in the window.
  under(x, y) {
    const box = this.canvas.getBoundingClientRect();
    return [this.middle[0] + (x - box.left - box.width / 2) / this.scale, this.middle[1] - (y - box.top - box.height / 2) / this.scale];
  }

  pan(dx, dy) {
    this.middle = [this.middle[0] - dx / this.scale, this.middle[1] + dy / this.scale];
  }

  orbit(dx, dy) {
    this.pan(dx, dy);
  }

  focus() {}

  zoom(factor, x, y) {
    const scale = clamp(this.scale / factor, this.wholeScale / 4, 4);
    this.middle = this.under(x, y).map((fixed, i) => fixed + ((this.middle[i] - fixed) * this.scale) / scale);
    this.scale = scale;
  }

  hit(x, y) {
    const point = this.under(x, y);
    this.context.resetTransform();
    const panel = this.outlines.findIndex((outline) => this.context.isPointInPath(outline, ...point, "evenodd"));
    return panel < 0 ? null : { panel };
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (!this.canvas.hidden) this.draw();
    });
  }

  draw() {
    const { canvas, context, middle, plan } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    Object.assign(canvas, { width, height });
    const scale = this.scale * devicePixelRatio;
    const [left, foot] = [width / 2 - middle[0] * scale, height / 2 + middle[1] * scale];
    context.setTransform(scale, 0, 0, -scale, left, foot);
    Object.assign(context, { strokeStyle: "#1d222b80", lineWidth: 0.7 / this.scale });
    this.outlines.forEach((outline, panel) => {
      // Paler than in the model, so that the labels can be read on every colour.
      context.fillStyle = css(this.colours.slice(3 * panel, 3 * panel + 3).map((level) => 102 + 0.6 * level));
      context.fill(outline, "evenodd");
      context.stroke(outline);
    });
    Object.assign(context, { strokeStyle: "#1d222b", lineWidth: 2.5 / this.scale });
    context.stroke(this.borders);

    // Capitals are 10 pixels high in this font.
    Object.assign(context, { fillStyle: "#1d222b", font: "14px Arial, sans-serif", textAlign: "center" });
    const texts = { LABEL: (i) => this.ids[i], ADDRESS: (i) => addressOf(plan, i), NOTE: (i) => plan.captions[i] };
    for (const [layer, { points, ups }] of Object.entries(plan.labels)) {
      for (let i = 0; 2 * i < points.length; i++) {
        const [x, y] = [left + points[2 * i] * scale, foot - points[2 * i + 1] * scale];
        const [across, up] = pointAt(ups, i).map((length) => (length * scale) / 10);
        if (10 * Math.hypot(across, up) < SMALLEST_LETTER || x < 0 || x > width || y < 0 || y > height) continue;
        context.setTransform(up, across, -across, up, x, y);
        context.fillText(texts[layer](i), 0, 5);
      }
    }
  }
}
