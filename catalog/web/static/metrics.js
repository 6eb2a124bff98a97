// The table of a design's metrics beside a random design's.

import { byId, element } from "./dom.js";
import { figure } from "./format.js";

const LABELS = {
  rho_map: "Largest correlation",
  rho_map_z: "Largest among second-order terms",
  rho_map_slice: "Largest within a slice",
  rho_alias: "Largest with a square or product",
  rho_rms: "Root-mean-square correlation",
  cond: "Condition number",
  max_vif: "Largest variance inflation",
  maximin: "Gap between the closest runs",
  cd2: "Discrepancy from uniform",
  duplicate_runs: "Runs that repeat another",
};

export function showMetrics(ours, random) {
  const isShown = (name) =>
    name in ours && (name !== "duplicate_runs" || ours[name] || random[name]);
  const rows = Object.keys(LABELS)
    .filter(isShown)
    .map((name) => {
      const written = name === "duplicate_runs" ? String : figure;
      const [words, better] = compared(
        ours[name] ?? Infinity,
        random[name] ?? Infinity,
        name === "maximin",
      );
      return element(
        "tr",
        {},
        element("th", { scope: "row" }, LABELS[name], " ", element("code", {}, name)),
        element("td", {}, written(ours[name])),
        element("td", {}, written(random[name])),
        element("td", { className: better ? "better" : "" }, words),
      );
    });
  byId("metrics").replaceChildren(...rows);
}

/** How our value stands to the random one, in words, and whether it is the better. */
function compared(ours, random, higherIsBetter) {
  const ratio = Math.max(ours, random) / Math.min(ours, random);
  if (figure(Math.min(ours, 1e300)) === figure(Math.min(random, 1e300)) || ratio < 1.01) {
    return ["the same", false];
  }
  const higher = ours > random;
  const direction = higher ? "higher" : "lower";
  let words = `${Math.round(100 * Math.abs(ours / random - 1))}% ${direction}`;
  if (ratio >= 2) words = `${ratio.toFixed(ratio < 10 ? 1 : 0)}× ${direction}`;
  if (ratio > 1e6) words = figure(Math.min(ours, 1)) === "0" ? "none at all" : `far ${direction}`;
  return [words, higher === higherIsBetter];
}
