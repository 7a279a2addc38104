// Draws the skin with WebGL 2 and finds the panel under a pointer.
// Each vertex belongs to one panel. The bare areas count as one more, after the last.

class Viewer {
  constructor(canvas, scene) {
    this.gl = canvas.getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
    if (!this.gl) throw new Error("no WebGL 2");
    Object.assign(this, { canvas, scene, camera: new Camera(canvas) });
    this.positions = Float32Array.from(scene.positions).map((x) => x * scene.step);
    this.palette = new Uint8Array(4 * PALETTE_WIDTH * Math.ceil((scene.panelCount + 1) / PALETTE_WIDTH));
    this.upload();
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => this.upload());
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  upload() {
    const { gl, scene } = this;
    const buffer = (target, values) => {
      const made = gl.createBuffer();
      gl.bindBuffer(target, made);
      gl.bufferData(target, values, gl.STATIC_DRAW);
      return made;
    };
    gl.useProgram((this.program = linkedProgram(gl)));
    const attributes = [[this.positions, 3], [Float32Array.from(scene.normals), 3], [Float32Array.from(scene.owners), 1]];
    attributes.forEach(([values, width], location) => {
      buffer(gl.ARRAY_BUFFER, values);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, width, gl.FLOAT, false, 0, 0);
    });
    this.indices = {};
    for (const name of ["ground", "triangles", "bare", "edges", "curves"]) this.indices[name] = buffer(gl.ELEMENT_ARRAY_BUFFER, scene[name]);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.polygonOffset(1, 1);
    this.isPaletteStale = true;
    this.redraw();
  }

  // Three bytes for each panel, and for the bare areas. With a number of stripes, the panels mirror those instead.
  paint(colours, stripes = 0) {
    this.stripes = stripes;
    for (let i = 0; i < colours.length; i++) this.palette[i + Math.floor(i / 3)] = colours[i];
    this.isPaletteStale = true;
    this.redraw();
  }

  look(view) {
    this.camera.frame(this.positions.subarray(0, 3 * this.scene.modelVertices), view);
    this.redraw();
  }

  visit(panel) {
    const { owners, normals, spacing } = this.scene;
    const [middle, normal] = [[0, 0, 0], [0, 0, 0]];
    let count = 0;
    for (let vertex = owners.indexOf(panel); vertex >= 0; vertex = owners.indexOf(panel, vertex + 1), count++) {
      for (let i = 0; i < 3; i++) {
        middle[i] += this.positions[3 * vertex + i];
        normal[i] += normals[3 * vertex + i];
      }
    }
    if (!count) return;
    const length = Math.hypot(...normal);
    this.camera.approach(middle.map((x) => x / count), normal.map((x) => x / length), 70 * spacing);
    this.redraw();
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  }

  draw() {
    const { gl, canvas, camera, scene } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    if (this.isPaletteStale) {
      const rows = this.palette.length / 4 / PALETTE_WIDTH;
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, PALETTE_WIDTH, rows, 0, gl.RGBA, gl.UNSIGNED_BYTE, this.palette);
      this.isPaletteStale = false;
    }
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    const pass = (mode, name, ink, nudge) => {
      gl.uniform4fv(uniform("ink"), ink);
      gl.uniform1i(uniform("isShadow"), name === "ground");
      gl.uniform1f(uniform("nudge"), nudge);
      gl.uniform1f(uniform("stripes"), name === "triangles" ? this.stripes : 0);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.indices[name]);
      gl.drawElements(mode, scene[name].length, gl.UNSIGNED_INT, 0);
    };
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix4fv(uniform("matrix"), false, camera.matrix);
    gl.uniformMatrix3fv(uniform("axes"), false, [...camera.right, ...camera.up, ...camera.back]);
    gl.uniform3fv(uniform("eye"), camera.eye);
    // The shadow fades as the eye sinks to the ground, and never hides the skin.
    const shade = 0.26 * clamp(camera.elevation * 6, 0, 1);
    if (shade) pass(gl.TRIANGLES, "ground", [0.27, 0.3, 0.36, shade], 0);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    pass(gl.TRIANGLES, "triangles", [0, 0, 0, 0], 0);
    pass(gl.TRIANGLES, "bare", [0, 0, 0, 0], -scene.bareSlack);
    // Edges fade as panels get small, or they would blacken the skin.
    const strength = Math.min((scene.spacing / camera.pixel) * devicePixelRatio * 0.016, 0.55);
    if (strength > 0.06) pass(gl.LINES, "edges", [0.13, 0.16, 0.22, strength], camera.pixel);
    pass(gl.LINES, "curves", [0.24, 0.25, 0.29, 0.9], 2 * camera.pixel);
  }

  // The nearest panel at a place in the window and its depth, or null.
  hit(x, y) {
    const { owners, panelCount, bareSlack } = this.scene;
    const { eye, right, up, back } = this.camera;
    const ray = this.camera.ray(x, y);
    // In coordinates sheared along the ray, the question is which triangles hold the origin.
    const axes = [along(right, back, dot(ray, right)), along(up, back, dot(ray, up)), back];
    const [us, vs, ws] = axes.map(([a, b, c]) => {
      const [p, shift, values] = [this.positions, dot([a, b, c], eye), new Float32Array(owners.length)];
      for (let i = 0; i < values.length; i++) values[i] = a * p[3 * i] + b * p[3 * i + 1] + c * p[3 * i + 2] - shift;
      return values;
    });
    let best = null;
    for (const [triangles, slack] of [[this.scene.triangles, 0], [this.scene.bare, bareSlack]]) {
      for (let t = 0; t < triangles.length; t += 3) {
        const a = triangles[t], b = triangles[t + 1], c = triangles[t + 2];
        const wa = us[b] * vs[c] - us[c] * vs[b], wb = us[c] * vs[a] - us[a] * vs[c], wc = us[a] * vs[b] - us[b] * vs[a];
        if (Math.min(wa, wb, wc) < 0 && Math.max(wa, wb, wc) > 0) continue;
        const depth = slack - (wa * ws[a] + wb * ws[b] + wc * ws[c]) / (wa + wb + wc);
        if (depth > 0 && (!best || depth < best.depth)) best = { depth, panel: owners[a] < panelCount ? owners[a] : -1 };
      }
    }
    return best;
  }
}
