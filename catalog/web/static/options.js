// The design's options, and the stored numbers of runs that are offered beside them.

import { button, byId } from "./dom.js";
import { counted } from "./format.js";

const KINDS = {
  balanced: "Nearly uncorrelated and well spread. The usual choice.",
  orthogonal: "No correlation at all between factors.",
  foldover: "Mirrored, so curvature cannot bias main effects.",
  "second-order": "For a model with squares and interactions.",
  sliced: "In equal batches, each a good design alone.",
};
const NUMBERS = ["n", "slices", "replications", "seed"];
const FAVOURITES = [17, 33, 65, 129, 257, 513, 1025];
const MOST_OFFERED = 6;

export function read() {
  const kind = byId("kind").value;
  const given = NUMBERS.filter((name) => name !== "slices" || kind === "sliced")
    // They go as text, because a long seed would not survive as one of JavaScript's numbers.
    .map((name) => [name, byId(name).value.trim()])
    .filter(([, text]) => text);
  return { kind, ...Object.fromEntries(given) };
}

export function write(options) {
  for (const [name, value] of Object.entries(options)) if (value) byId(name).value = value;
  byId("n").dispatchEvent(new Event("input", { bubbles: true }));
}

/** The control for an option that the server has named, if the page has one. */
export const control = (field) => (["kind", ...NUMBERS].includes(field) ? byId(field) : null);

/** Bring the hints into line with the options, for k factors. */
export function refresh(layers, k) {
  const { kind, slices } = read();
  byId("kind-hint").textContent = KINDS[kind];
  byId("slices").closest(".field").hidden = kind !== "sliced";
  const layer = layers.find((layer) => layer.kind === kind && layer.slices === (+slices || null));
  const stored = (layer?.designs ?? []).filter((design) => design.k === k).map(({ n }) => n);
  const chips = offered(stored).map((n) => button(n, () => choose(n)));
  const lead = `Stored for ${counted(k ?? 0, "factor")}${chips.length < stored.length ? ", among others" : ""}:`;
  byId("suggestions").replaceChildren(...(chips.length ? [lead, ...chips] : []));
}

function choose(n) {
  write({ n });
  byId("n").focus();
}

/** The sizes that people ask for most, or else a few from across the range. */
function offered(stored) {
  if (stored.length <= MOST_OFFERED) return stored;
  const favourites = stored.filter((n) => FAVOURITES.includes(n));
  if (favourites.length >= MOST_OFFERED / 2) return favourites.slice(0, MOST_OFFERED);
  const step = (stored.length - 1) / (MOST_OFFERED - 1);
  return Array.from({ length: MOST_OFFERED }, (_, at) => stored[Math.round(at * step)]);
}
