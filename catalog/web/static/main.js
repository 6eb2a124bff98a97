// Joins the parts: the form makes an order, the server fills it, and the result shows it.

import { preview, storedSizes } from "./api.js";
import { showAtlas } from "./atlas.js";
import { drawLegend } from "./canvas.js";
import { byId } from "./dom.js";
import { clearError, showError } from "./errors.js";
import * as entry from "./factor-entry.js";
import * as options from "./options.js";
import * as result from "./result.js";

const EXAMPLE = [
  { name: "arrivals", low: 5, high: 30, decimals: 1 },
  { name: "service time", low: 0.5, high: 4 },
  { name: "patience", low: 2, high: 15 },
  { name: "servers", type: "integers", low: 2, high: 14 },
  { name: "failure rate", type: "log", low: 0.001, high: 0.1 },
  { name: "buffer", type: "numbers", values: [8, 16, 32, 64, 128] },
  { name: "policy", type: "categories", values: ["first in", "priority"] },
];
const PATIENCE_MS = 2000;

const form = byId("order");
const order = () => ({ factors: entry.factors(), ...options.read() });
let layers = [];
let latest = null;

function refresh() {
  options.refresh(layers, entry.varying());
  result.compareWith(order());
}

function setStatus(text, busy = false) {
  byId("status").textContent = text;
  byId("make").ariaBusy = busy ? "true" : null;
}

/** Ask for the runs, and say whether they came. Only the latest request is heeded. */
async function make() {
  const asked = (latest = order());
  clearError();
  setStatus("", true);
  const explain = () =>
    asked === latest && setStatus("Searching. A server's first search takes longest.", true);
  const timer = setTimeout(explain, PATIENCE_MS);
  const [outcome] = await Promise.allSettled([preview(asked)]);
  clearTimeout(timer);
  if (asked !== latest) return false;
  setStatus("");
  if (outcome.reason) {
    blame(outcome.reason);
    return false;
  }
  result.show(asked, outcome.value);
  result.compareWith(order());
  return true;
}

function blame(error) {
  if (error.field === "factors") entry.blame(error);
  else showError(options.control(error.field) ?? byId("make"), error.message);
}

async function submit(event) {
  event.preventDefault();
  if (!(await make())) return;
  setStatus(`Made ${byId("result-title").textContent}.`);
  // On a narrow screen, or under a long list of factors, the result is out of sight.
  const { top } = byId("result").getBoundingClientRect();
  if (top < 0 || top > form.getBoundingClientRect().bottom) byId("result").focus();
}

function useSize(size) {
  options.write(size);
  byId("make").focus();
  form.requestSubmit();
}

form.addEventListener("submit", submit);
form.addEventListener("input", ({ target }) => {
  if (target.closest(".field")?.querySelector(".error") || !target.closest(".field")) clearError();
  if (!byId("make").ariaBusy) setStatus("");
  refresh();
});
document.querySelectorAll(".legend").forEach(drawLegend);
entry.start(EXAMPLE);
make();

try {
  layers = await storedSizes();
  refresh();
  showAtlas(layers, useSize);
} catch (error) {
  byId("catalog-hint").textContent = error.message;
}
