// The card that shows a table of runs, and downloads it.

import { download } from "./api.js";
import { byId, element, notices, whileBusy } from "./dom.js";
import { clearError, showError } from "./errors.js";
import { capitalised, counted, whole } from "./format.js";
import { showMetrics } from "./metrics.js";
import { showPairs } from "./pairs.js";

const card = byId("result");
const downloads = card.querySelectorAll("[data-format]");
let shownOrder = null;

for (const control of downloads) {
  control.addEventListener("click", () => {
    clearError();
    whileBusy(control, () => download(shownOrder, control.dataset.format)).catch((error) =>
      showError(control, error.message),
    );
  });
}

export function show(order, view) {
  shownOrder = order;
  compareWith(order);
  const sliced = view.slices ? ` in ${counted(view.slices, "slice")}` : "";
  byId("result-title").textContent =
    `${counted(view.n, "run")} of ${counted(view.k, "factor")}${sliced}`;
  byId("provenance").replaceChildren(
    `${capitalised(view.kind)} design `,
    element("code", { title: "Its fingerprint, to quote in a report" }, view.fingerprint),
    view.source === "catalog" ? ", from the catalog" : ", generated",
  );
  byId("warnings").replaceChildren(...notices(view.warnings, "li"));
  showMetrics(view.design.metrics, view.random.metrics);
  showPairs(view);
  listRuns(view);
}

/** Runs that no longer match the form are dimmed, and cannot be downloaded by mistake. */
export function compareWith(order) {
  if (!shownOrder) return;
  const current = JSON.stringify(order) === JSON.stringify(shownOrder);
  card.dataset.state = current ? "current" : "outdated";
  for (const control of downloads) control.disabled = !current;
}

function listRuns({ columns, rows, height }) {
  const line = (tag, cells) =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, brief(cell))));
  byId("runs-summary").textContent =
    rows.length < height
      ? `The first ${rows.length} of ${whole(height)} rows`
      : "The table of runs";
  byId("runs").replaceChildren(
    element("thead", {}, line("th", columns)),
    element("tbody", {}, ...rows.map((row) => line("td", row))),
  );
}

const brief = (cell) =>
  typeof cell === "number" && !Number.isInteger(cell) ? `${+cell.toPrecision(6)}` : `${cell}`;
