// The scatter plots of pairs of factors, as a triangle of panels.

import { colour, colours, fitted, prepare, roomFor } from "./canvas.js";

const MOST_FACTORS = 6;
const GAP = 4;
const HEAD = 16;

/** The first few of k factors, with the chosen pair among them. */
export function factorsDrawn(k, pair) {
  const first = Array.from({ length: Math.min(k, MOST_FACTORS) }, (_, at) => at);
  return [...new Set([...pair, ...first])].slice(0, MOST_FACTORS).sort((a, b) => a - b);
}

/** `points` has a list for each factor. `sliceSize` runs at a time share a colour. */
export function drawProjections(canvas, { names, points, pair, sliceSize }) {
  const side = roomFor(canvas);
  if (side <= 0) return;
  const context = prepare(canvas, side, side);
  const drawn = factorsDrawn(names.length, pair);
  const count = Math.max(drawn.length - 1, 1);
  const pitch = (side - HEAD + GAP) / count;
  const inks = sliceSize ? colours("slices") : [colour("accent")];
  const inkOf = (run) => inks[Math.floor(run / (sliceSize ?? Infinity)) % inks.length];

  for (let row = 0; row < count; row++) {
    const [down, top] = [drawn[row + 1] ?? drawn[0], row * pitch];
    for (let column = 0; column <= row; column++) {
      const across = drawn[column];
      const chosen = count > 1 && pair.includes(across) && pair.includes(down);
      const box = [HEAD + column * pitch, top, pitch - GAP];
      drawPanel(context, box, points[across], points[down], inkOf, chosen);
    }
    const onDiagonal = [HEAD + row * pitch, top, pitch - GAP];
    drawNames(context, [names[drawn[row]], names[down]], onDiagonal, side - HEAD, HEAD);
  }
  // The triangle leaves a corner free, where the chosen pair fits at a larger size.
  if (count >= 4 && pair.length) {
    const size = Math.floor(count / 2) * pitch - GAP - (count % 2 ? 0 : HEAD);
    const [across, down] = [Math.min(...pair), Math.max(...pair)];
    drawPanel(context, [side - size, 0, size], points[across], points[down], inkOf, true);
    drawNames(context, [names[across], names[down]], [side - size, 0, size], size, side - size);
  }
}

function drawPanel(context, [left, top, size], xs, ys, inkOf, chosen) {
  context.fillStyle = colour(chosen ? "tint" : "panel");
  context.fillRect(left, top, size, size);
  const radius = Math.min(Math.max((0.17 * size) / Math.sqrt(xs.length), 0.5), 3.5);
  const margin = radius + 2.5;
  const span = size - 2 * margin;
  xs.forEach((x, run) => {
    context.fillStyle = inkOf(run);
    context.beginPath();
    context.arc(
      left + margin + x * span,
      top + size - margin - ys[run] * span,
      radius,
      0,
      2 * Math.PI,
    );
    context.fill();
  });
}

/** A panel's two names: one below the line `foot`, the other to the left of the line `edge`. */
function drawNames(context, [across, down], [left, top, size], foot, edge) {
  Object.assign(context, { fillStyle: colour("muted"), textAlign: "center" });
  context.fillText(fitted(context, across, size), left + size / 2, foot + HEAD / 2 + 1);
  context.save();
  context.translate(edge - HEAD / 2, top + size / 2);
  context.rotate(-Math.PI / 2);
  context.fillText(fitted(context, down, size), 0, 0);
  context.restore();
}
