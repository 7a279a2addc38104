// Mouse, touch and keys. One pointer orbits; the other buttons, Shift or two fingers pan; the wheel or a pinch zooms.

const CLICK_SLACK = 5;

function attachControls(viewer, onPick) {
  const { canvas, camera } = viewer;
  const pointers = new Map();
  let travelled = 0;
  let lastWheel = -Infinity;

  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  const focusOn = (x, y) => {
    const hit = viewer.hit(x, y);
    if (hit) camera.focus(hit.depth);
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    travelled = pointers.size > 1 ? Infinity : 0;
    if (pointers.size === 2) focusOn(grip().x, grip().y);
  });

  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
    const after = grip();
    const [dx, dy] = [after.x - before.x, after.y - before.y];
    travelled += Math.hypot(dx, dy);
    if (pointers.size > 1 || event.buttons > 1 || event.shiftKey) camera.pan(dx, dy);
    else camera.orbit(dx, dy);
    if (before.span && after.span) camera.zoom(before.span / after.span, after.x, after.y);
    viewer.redraw();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && event.button === 0 && travelled < CLICK_SLACK) {
      onPick(viewer.hit(event.clientX, event.clientY)?.panel ?? -1);
    }
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  const onWheel = (event) => {
    event.preventDefault();
    if (event.timeStamp - lastWheel > 300) focusOn(event.clientX, event.clientY);
    lastWheel = event.timeStamp;
    // Some browsers count lines, and all report a pinch on a trackpad as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
    camera.zoom(Math.exp(clamp(pixels, -300, 300) * 0.0015), event.clientX, event.clientY);
    viewer.redraw();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-30, 0], ArrowRight: [30, 0], ArrowUp: [0, -30], ArrowDown: [0, 30] }[event.key];
    const factor = { "+": 0.8, "=": 0.8, "-": 1.25 }[event.key];
    if ((!step && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const box = canvas.getBoundingClientRect();
    if (factor) camera.zoom(factor, box.left + box.width / 2, box.top + box.height / 2);
    else if (event.shiftKey) camera.pan(...step);
    else camera.orbit(...step);
    viewer.redraw();
  });
}
