// The correlation map and the projections, which show the same chosen pair of factors.

import { keepDrawn } from "./canvas.js";
import { byId } from "./dom.js";
import { figure, whole } from "./format.js";
import { FRAME } from "./heat-drawing.js";
import { HeatMap } from "./heat-map.js";
import { drawProjections, factorsDrawn } from "./projections.js";

let view = null;
let pair = [];

const shown = () => view[byId("shown").querySelector(":checked").value];
const describe = ({ x, y, rho }) =>
  `Absolute correlation of ${view.names[x]} and ${view.names[y]}: ${figure(rho)}`;

const map = new HeatMap(byId("correlations"), {
  cellSize: (room, columns) => [
    room / columns,
    (byId("projections").clientHeight - FRAME) / columns,
  ],
  describe,
  onChoose(cell) {
    pair = [cell.x, cell.y];
    byId("pair").textContent = describe(cell);
    project();
  },
});
keepDrawn(byId("projections"), () => view && redraw());
byId("shown").addEventListener("change", redraw);

export function showPairs(newView) {
  view = newView;
  pair = view.k > 1 ? [0, 1] : [];
  byId("pair").textContent = "One factor has no correlations.";
  redraw();
}

function redraw() {
  const cells = shown()
    .correlations.flatMap((row, y) => row.map((rho, x) => ({ x, y, rho })))
    .filter(({ x, y }) => x !== y);
  const columns = view.names.map((_, at) => `${at + 1}`);
  const rows = view.names.map((name, at) => (name === `x${at + 1}` ? name : `${name}  ${at + 1}`));
  project();
  map.show(
    { columns, rows, cells },
    cells.find(({ x, y }) => x === pair[0] && y === pair[1]),
  );
}

function project() {
  const { names, n, k, slices } = view;
  const { points } = shown();
  const sliceSize = slices ? n / slices : null;
  drawProjections(byId("projections"), { names, points, pair, sliceSize });
  const drawn = factorsDrawn(names.length, pair).length;
  byId("projections-caption").textContent = [
    drawn < k ? `Projections of ${drawn} of the ${k} factors.` : "Projections, a dot for each run.",
    points[0].length < n ? `The first ${whole(points[0].length)} runs are drawn.` : "",
    names.length < k ? `The map has the first ${names.length}.` : "",
    slices ? "Colours mark the slices." : "",
    k > 3 ? "Choose a pair in the correlation map to see it here." : "",
  ].join(" ");
}
