import type { Box } from '../geometry.js';

export interface Camera {
  /** Brings these boxes into view, at no more than their natural size. */
  fit(boxes: readonly Box[]): void;
  zoom(factor: number): void;
  pan(dx: number, dy: number): void;
  /** Whether the latest press moved the view, and so was no click. */
  wasDragged(): boolean;
}

/** Pans and zooms `scene` by drag, wheel and pinch. It runs in the page, so it refers to nothing outside itself. */
export function mountCamera(svg: SVGSVGElement, scene: SVGGElement): Camera {
  const view = { x: 0, y: 0, scale: 1 };
  const pointers = new Map<number, PointerEvent>();
  let travel = 0;
  svg.removeAttribute('viewBox');

  function pan(dx: number, dy: number): void {
    view.x += dx;
    view.y += dy;
    scene.setAttribute('transform', `translate(${view.x} ${view.y}) scale(${view.scale})`);
    svg.classList.toggle('far', view.scale < 0.3);
    svg.style.setProperty('--scale', String(view.scale));
  }

  function zoomAt(factor: number, clientX: number, clientY: number): void {
    const { left, top } = svg.getBoundingClientRect();
    const change = Math.min(Math.max(view.scale * factor, 0.002), 4) / view.scale;
    view.scale *= change;
    pan((clientX - left - view.x) * (1 - change), (clientY - top - view.y) * (1 - change));
  }

  function zoom(factor: number): void {
    const { left, top, width, height } = svg.getBoundingClientRect();
    zoomAt(factor, left + width / 2, top + height / 2);
  }

  function fit(boxes: readonly Box[]): void {
    if (boxes.length === 0) return;
    const least = (of: (box: Box) => number) => boxes.reduce((value, box) => Math.min(value, of(box)), Infinity);
    const [left, top] = [least(({ x }) => x), least(({ y }) => y)];
    const [right, bottom] = [-least(({ x, width }) => -x - width), -least(({ y, height }) => -y - height)];
    const { width, height } = svg.getBoundingClientRect();
    view.scale = Math.min((0.92 * width) / (right - left), (0.88 * height) / (bottom - top), 1.15);
    view.x = (width - (left + right) * view.scale) / 2;
    view.y = (height - (top + bottom) * view.scale) / 2;
    pan(0, 0);
  }

  function move(event: PointerEvent): void {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    pointers.set(event.pointerId, event);
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    const other = [...pointers.values()].find((pointer) => pointer !== event);
    travel += Math.hypot(dx, dy);
    if (!other) {
      pan(dx, dy);
      return;
    }
    const reach = ({ clientX, clientY }: PointerEvent) =>
      Math.hypot(clientX - other.clientX, clientY - other.clientY) || 1;
    zoomAt(reach(event) / reach(before), other.clientX, other.clientY);
  }

  svg.addEventListener('pointerdown', (event) => {
    if (event.button === 0) pointers.set(event.pointerId, event);
    travel = 0;
  });
  addEventListener('pointermove', move);
  for (const type of ['pointerup', 'pointercancel'] as const)
    addEventListener(type, ({ pointerId }) => pointers.delete(pointerId));
  svg.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      // A pinch on a touchpad comes as small steps with Ctrl held, and some mice count in lines.
      const step = event.deltaMode === 0 ? (event.ctrlKey ? 0.01 : 0.002) : 0.05;
      zoomAt(Math.exp(-event.deltaY * step), event.clientX, event.clientY);
    },
    { passive: false },
  );
  return { fit, zoom, pan, wasDragged: () => travel > 4 };
}
