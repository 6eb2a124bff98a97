// A grid of correlations in which one cell is chosen, by pointer or by the arrow keys.

import { colour, colours, fitted, font, keepDrawn, prepare, roomFor, shadeOf } from "./canvas.js";
import { decimals } from "./format.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const TOP = 3;
const FOOT = 20;
const LINE = 13;
const REACH = 6;
// On the palest shades, the third to the sixth, figures are dark.
const inkOn = (shade) => (shade >= 2 && shade <= 5 ? "#1c2733" : "#fff");

/** The cell at the least distance, if that is under `limit`. */
function nearest(cells, distance, limit) {
  let best;
  for (const cell of cells) if (distance(cell) < limit) [best, limit] = [cell, distance(cell)];
  return best;
}

export class HeatMap {
  #canvas;
  #options;
  #grid = null;
  #chosen = null;
  #layout = null;

  /**
   * Of the options, `cellSize(room, columns, rows)` gives a cell's width and height,
   * `describe(cell)` its tooltip, and `order(labels)`, if given, which labels matter most.
   * `onChoose(cell)` hears of each choice.
   */
  constructor(canvas, options) {
    this.#canvas = canvas;
    this.#options = options;
    keepDrawn(canvas, () => this.#draw());
    canvas.addEventListener("click", (event) => this.#choose(this.#cellAt(event)));
    canvas.addEventListener("keydown", (event) => this.#step(event));
    canvas.addEventListener("pointermove", (event) => {
      const cell = this.#cellAt(event);
      canvas.style.cursor = cell ? "pointer" : "";
      canvas.title = cell ? options.describe(cell) : "";
    });
  }

  /** `grid` has the labels `columns` and `rows`, and `cells`, each with x, y and rho. */
  show(grid, chosen) {
    this.#grid = grid;
    this.#chosen = null;
    if (chosen) this.#choose(chosen);
    else this.#draw();
  }

  #choose(cell) {
    if (!cell) return;
    this.#chosen = cell;
    this.#draw();
    this.#options.onChoose(cell);
  }

  #cellAt({ offsetX, offsetY }) {
    if (!this.#layout) return undefined;
    const { left, width, height } = this.#layout;
    const [x, y] = [(offsetX - left) / width - 0.5, (offsetY - TOP) / height - 0.5];
    // Pixels from the pointer to a cell's edge. A tiny cell need not be hit exactly.
    const distance = (cell) =>
      Math.max((Math.abs(cell.x - x) - 0.5) * width, (Math.abs(cell.y - y) - 0.5) * height);
    return nearest(this.#grid.cells, distance, REACH);
  }

  /** Move to the nearest cell in an arrow's direction, straight ahead by preference. */
  #step(event) {
    if (!(event.key in ARROWS) || !this.#chosen || event.altKey) return;
    event.preventDefault();
    const [dx, dy] = ARROWS[event.key];
    const distance = ({ x, y }) => {
      const [across, down] = [x - this.#chosen.x, y - this.#chosen.y];
      const ahead = across * dx + down * dy;
      return ahead > 0 ? ahead + 3 * Math.abs(across * dy + down * dx) : Infinity;
    };
    this.#choose(nearest(this.#grid.cells, distance, Infinity));
  }

  #draw() {
    const room = roomFor(this.#canvas);
    if (!this.#grid || room <= 0) return;
    const { columns, rows } = this.#grid;
    const ruler = this.#canvas.getContext("2d");
    ruler.font = font();
    const widest = Math.max(...rows.map((label) => ruler.measureText(label).width));
    const left = Math.ceil(Math.min(widest, room / 4)) + 8;
    const [width, height] = this.#options.cellSize(room - left - TOP, columns.length, rows.length);
    this.#layout = { left, width, height };
    const size = [left + width * columns.length + TOP, TOP + height * rows.length + FOOT];
    const context = prepare(this.#canvas, ...size.map(Math.floor));
    this.#drawCells(context);
    this.#drawLabels(context);
  }

  #drawCells(context) {
    const { left, width, height } = this.#layout;
    const { columns, rows, cells } = this.#grid;
    const gap = Math.min(width, height) > 16 ? 2 : Math.min(width, height) > 4 ? 1 : 0;
    const snap = (length) => Math.round(length * devicePixelRatio) / devicePixelRatio;
    const box = ({ x, y }) => {
      const [x0, y0] = [snap(left + x * width), snap(TOP + y * height)];
      return [
        x0,
        y0,
        snap(left + (x + 1) * width) - x0 - gap,
        snap(TOP + (y + 1) * height) - y0 - gap,
      ];
    };
    context.fillStyle = colour("panel");
    rows.forEach((_, y) => columns.forEach((_, x) => context.fillRect(...box({ x, y }))));

    const shades = colours("shades");
    context.textAlign = "center";
    for (const cell of cells) {
      const [x, y, across, down] = box(cell);
      context.fillStyle = shades[shadeOf(cell.rho)];
      context.fillRect(x, y, across, down);
      if (across < 28 || down < 16) continue;
      context.fillStyle = inkOn(shadeOf(cell.rho));
      context.fillText(decimals(cell.rho, across > 44 ? 4 : 3), x + across / 2, y + down / 2 + 1);
    }
    if (!this.#chosen) return;
    for (const [name, lineWidth] of [
      ["card", 5],
      ["ink", 2],
    ]) {
      Object.assign(context, { strokeStyle: colour(name), lineWidth });
      context.strokeRect(...box(this.#chosen));
    }
  }

  #drawLabels(context) {
    const { left, width, height } = this.#layout;
    const { columns, rows } = this.#grid;
    const write = (labels, chosen, spacing, size, draw) => {
      // The chosen cell's label comes first, and the others where there is room left.
      const written = [];
      for (const at of new Set([
        chosen ?? 0,
        ...(this.#options.order?.(labels) ?? labels.keys()),
      ])) {
        const clashes = (other) => Math.abs(at - other) * spacing < (size(at) + size(other)) / 2;
        if (written.some(clashes)) continue;
        written.push(at);
        context.fillStyle = colour(at === chosen ? "ink" : "muted");
        draw(labels[at], (at + 0.5) * spacing);
      }
    };
    context.textAlign = "right";
    write(
      rows,
      this.#chosen?.y,
      height,
      () => LINE,
      (label, y) =>
        context.fillText(
          fitted(context, label, left - 7, label.match(/ +\d+$/)?.[0]),
          left - 7,
          Math.max(TOP + y, LINE / 2),
        ),
    );
    context.textAlign = "center";
    const widthOf = (at) => context.measureText(columns[at]).width + 8;
    const end = left + width * columns.length + TOP;
    write(columns, this.#chosen?.x, width, widthOf, (label, x) => {
      const inside = Math.min(left + x - 1, end - context.measureText(label).width / 2);
      context.fillText(label, inside, TOP + height * rows.length + FOOT / 2);
    });
  }
}
