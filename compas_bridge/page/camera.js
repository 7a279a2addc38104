// A turntable camera with z up, around a model that fits into the unit ball.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const along = (point, direction, length) => point.map((x, i) => x + direction[i] * length);
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const FOCAL_LENGTH = 4;

class Camera {
  constructor(canvas) {
    this.canvas = canvas;
    this.target = [0, 0, 0];
    this.azimuth = this.elevation = 0;
    this.distance = FOCAL_LENGTH;
  }

  get right() {
    return [-Math.sin(this.azimuth), Math.cos(this.azimuth), 0];
  }

  get up() {
    const rise = Math.sin(this.elevation);
    return [-rise * Math.cos(this.azimuth), -rise * Math.sin(this.azimuth), Math.cos(this.elevation)];
  }

  get back() {
    const level = Math.cos(this.elevation);
    return [level * Math.cos(this.azimuth), level * Math.sin(this.azimuth), Math.sin(this.elevation)];
  }

  get eye() {
    return along(this.target, this.back, this.distance);
  }

  get aspect() {
    return Math.max(this.canvas.clientWidth, 1) / Math.max(this.canvas.clientHeight, 1);
  }

  // The length that one CSS pixel shows at the target.
  get pixel() {
    return (2 * this.distance) / FOCAL_LENGTH / Math.max(this.canvas.clientHeight, 1);
  }

  get matrix() {
    const { eye, right, up, back } = this;
    const near = this.distance / 50;
    const far = Math.hypot(...eye) + 2 + near;
    const row = (axis, scale, shift = 0) => [...axis.map((x) => x * scale), shift - scale * dot(axis, eye)];
    const rows = [
      row(right, FOCAL_LENGTH / this.aspect),
      row(up, FOCAL_LENGTH),
      row(back, (far + near) / (near - far), (2 * far * near) / (near - far)),
      row(back, -1),
    ];
    return [0, 1, 2, 3].flatMap((column) => rows.map((each) => each[column]));
  }

  // The direction from the eye through a place in the window, one unit long in depth.
  ray(x, y) {
    const box = this.canvas.getBoundingClientRect();
    const scale = this.pixel / this.distance;
    const sideways = along([0, 0, 0], this.right, (x - box.left - box.width / 2) * scale);
    return along(along(sideways, this.up, (box.top + box.height / 2 - y) * scale), this.back, -1);
  }

  orbit(dx, dy) {
    this.azimuth -= dx * 0.006;
    this.elevation = clamp(this.elevation + dy * 0.006, -Math.PI / 2, Math.PI / 2);
  }

  pan(dx, dy) {
    this.target = along(along(this.target, this.right, -dx * this.pixel), this.up, dy * this.pixel);
  }

  // What lies under the place x, y stays there.
  zoom(factor, x, y) {
    const distance = clamp(this.distance * factor, 1e-3, 60);
    const eye = along(this.eye, this.ray(x, y), this.distance - distance);
    this.distance = distance;
    this.target = along(eye, this.back, -distance);
  }

  // Slides the target along the line of sight to this depth, which leaves the picture as it is.
  focus(depth) {
    this.target = along(this.eye, this.back, -depth);
    this.distance = depth;
  }

  // Looks from these angles, in degrees, with all positions in the frame.
  frame(positions, [azimuth, elevation]) {
    this.azimuth = (azimuth * Math.PI) / 180;
    this.elevation = (elevation * Math.PI) / 180;
    const { right, up, back, aspect } = this;
    const extent = (axis) => {
      let most = -Infinity;
      for (let i = 0; i < positions.length; i += 3) {
        most = Math.max(most, positions[i] * axis[0] + positions[i + 1] * axis[1] + positions[i + 2] * axis[2]);
      }
      return most;
    };
    this.target = [0, 0, 0];
    this.distance = 0;
    // Each pair of the frame's sides touches the model, less a margin for the controls.
    for (const [axis, slope] of [[right, (0.86 * aspect) / FOCAL_LENGTH], [up, 0.7 / FOCAL_LENGTH]]) {
      const [high, low] = [1, -1].map((sign) => extent(along(back.map((x) => x * slope), axis, sign)));
      this.target = along(this.target, axis, (high - low) / 2);
      this.distance = Math.max(this.distance, (high + low) / 2 / slope);
    }
  }

  // Turns toward a point with this outward normal, no farther from it than the distance.
  approach(point, normal, distance) {
    if (dot(normal, this.back) < 0.6) {
      this.azimuth = Math.atan2(normal[1], normal[0]);
      this.elevation = Math.asin(clamp(normal[2], -1, 1));
    }
    this.target = point;
    this.distance = Math.min(this.distance, distance);
  }
}
