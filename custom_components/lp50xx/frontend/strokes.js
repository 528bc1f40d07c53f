// Which LEDs a pointer passed between two of its reports, which a quick hand leaves far apart.

// How far from the ring's centre a stroke counts, in board widths. The LEDs are at 0.385.
const BAND = [0.24, 0.6];
const STEP_PX = 4;

// A hand goes round a ring, so a straight line between the reports would cut LEDs off.
export function alongRing(board, from, to) {
  const box = board.getBoundingClientRect();
  const count = board.children.length;
  const indexAt = ({ x, y }) => {
    const [right, up] = [(x - box.left) / box.width - 0.5, 0.5 - (y - box.top) / box.height];
    const radius = Math.hypot(right, up);
    if (radius < BAND[0] || radius > BAND[1]) return null;
    return (Math.round((Math.atan2(right, up) / (2 * Math.PI)) * count) + count) % count;
  };
  const [first, last] = [indexAt(from), indexAt(to)];
  if (last === null) return [];
  if (first === null) return [last];
  const clockwise = (last - first + count) % count;
  const [steps, direction] = clockwise <= count / 2 ? [clockwise, 1] : [count - clockwise, -1];
  return Array.from({ length: steps + 1 }, (_, step) => (first + direction * step + count) % count);
}

export function alongLine(board, from, to) {
  const boxes = [...board.children].map((led) => led.getBoundingClientRect());
  const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / STEP_PX);
  const passed = Array.from({ length: steps }, (_, step) => {
    const share = (step + 1) / steps;
    const [x, y] = [from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share];
    return boxes.findIndex((box) => box.left <= x && x < box.right && box.top <= y && y < box.bottom);
  });
  return [...new Set(passed)].filter((index) => index >= 0);
}
