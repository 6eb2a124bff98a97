// The two ways to give factors, a table and free text, and pasting from one into the other.

import { readFactors } from "./api.js";
import { button, byId, notices, whileBusy } from "./dom.js";
import { showError } from "./errors.js";
import * as table from "./factor-table.js";
import { counted } from "./format.js";

const mode = byId("order").elements.entry;
const text = byId("text");
const note = byId("entry-note");

export function start(rows) {
  table.fill(rows);
  mode.forEach((radio) => radio.addEventListener("change", () => switchTo(mode.value)));
  byId("add").addEventListener("click", table.addRow);
  byId("clear").addEventListener("click", () => replaceRows([{}, {}, {}], "Cleared."));
  byId("factors").addEventListener("paste", paste);
}

export const factors = () => (mode.value === "text" ? text.value : table.records());

/** How many factors vary, or null while only the server can tell. */
export function varying() {
  if (mode.value === "text") return null;
  return table.records().filter((f) => (f.values ? f.values.length > 1 : f.low !== f.high)).length;
}

export function blame(error) {
  if (mode.value === "table") {
    return showError(table.culprit(error), table.withoutName(error.message, error.factor));
  }
  showError(text, error.message);
  if (error.line) {
    const lines = text.value.split("\n").slice(0, error.line);
    const end = lines.join("\n").length;
    text.setSelectionRange(end - lines.at(-1).length, end);
  }
}

function switchTo(chosen) {
  mode.value = chosen;
  byId("as-table").hidden = chosen !== "table";
  byId("as-text").hidden = chosen !== "text";
  note.replaceChildren();
}

async function paste(event) {
  const pasted = event.clipboardData.getData("text");
  if (event.defaultPrevented || !/[\t\n]/.test(pasted.trim())) return;
  event.preventDefault();
  note.replaceChildren("Reading the pasted cells…");
  try {
    const { rows, warnings } = await whileBusy(note, () => readFactors(pasted));
    if (rows) return replaceRows(rows, `Pasted ${counted(rows.length, "factor")}.`, warnings);
    keepAsText(pasted);
    note.replaceChildren("The table cannot show all of these factors, so they are kept as text.");
  } catch (error) {
    keepAsText(pasted);
    blame(error);
  }
}

function keepAsText(pasted) {
  switchTo("text");
  text.value = pasted;
  text.dispatchEvent(new Event("input", { bubbles: true }));
  text.focus();
}

function replaceRows(rows, done, warnings = []) {
  const show = (shown, ...said) => {
    table.fill(shown);
    note.replaceChildren(...said);
    byId("factors").querySelector("input").focus();
  };
  const before = table.contents();
  show(
    rows,
    done,
    button("Undo", () => show(before)),
    ...notices(warnings),
  );
}
