// The table of factors: its rows, and the records that they stand for.

import { items, listed, number } from "./cells.js";
import { byId } from "./dom.js";

const FIELDS = ["name", "type", "low", "high", "decimals", "values"];
const LISTS = { numbers: "1, 2, 4, 8", categories: "red, green, blue" };

const table = byId("factors");
const cell = (row, field) => row.querySelector(`[data-field="${field}"]`);
const nameOf = (row) => cell(row, "name").value.trim() || cell(row, "name").placeholder;
const isUsed = (row) =>
  [...row.querySelectorAll("input:not([hidden], :disabled)")].some((input) => input.value.trim());
const usedRows = () => [...table.children].filter(isUsed);

/** What the rows hold, in the form that `fill` takes. */
export const contents = () =>
  [...table.children].map((row) => Object.fromEntries(FIELDS.map((f) => [f, cell(row, f).value])));

export function fill(rows) {
  table.replaceChildren(...rows.map(newRow));
  changed();
}

export function addRow() {
  table.append(newRow({}));
  changed();
  cell(table.lastElementChild, "name").focus();
}

/** The rows that are not blank, as the server's records. */
export const records = () => usedRows().map(record);

/** The cell that an error of the server's is about. */
export function culprit({ factor, message }) {
  const named = usedRows().filter((row) => nameOf(row) === factor);
  const reason = withoutName(message, factor);
  if (named.length > 1) return cell(named[1], "name");
  if (!named.length) return cell(table.firstElementChild, "name");
  const listing = cell(named[0], "type").value in LISTS;
  const spoken = listing ? "values" : reason.match(/\b(low|high|decimals)\b/)?.[1];
  return cell(named[0], /rename/.test(reason) ? "name" : (spoken ?? "low"));
}

/** Beside its own row, a message need not name the factor. */
export function withoutName(message, factor) {
  return factor ? message.replace(/^factor (['"])(?:\\.|(?!\1).)*\1: /, "") : message;
}

function record(row) {
  const text = (field) => cell(row, field).value;
  const name = nameOf(row);
  const type = text("type");
  if (type === "categories") return { name, type: "categorical", values: items(text("values")) };
  // The type "integer" makes the server insist on numbers in a list; they need not be whole.
  if (type === "numbers")
    return { name, type: "integer", values: items(text("values"), " ").map(number) };
  const range = { name, low: number(text("low")), high: number(text("high")) };
  if (type === "integers") return { ...range, type: "integer" };
  return { ...range, decimals: number(text("decimals")), log: type === "log" };
}

function newRow(values) {
  const row = byId("factor-row").content.firstElementChild.cloneNode(true);
  for (const field of FIELDS) {
    const value = values[field] ?? (field === "type" ? "range" : "");
    cell(row, field).value = Array.isArray(value) ? listed(value) : value;
  }
  cell(row, "type").addEventListener("change", () => showCells(row));
  cell(row, "values").addEventListener("paste", pasteList);
  row.querySelector(".remove").addEventListener("click", () => remove(row));
  showCells(row);
  return row;
}

function showCells(row) {
  const type = cell(row, "type").value;
  for (const field of ["low", "high", "decimals"]) cell(row, field).hidden = type in LISTS;
  Object.assign(cell(row, "values"), { hidden: !(type in LISTS), placeholder: LISTS[type] ?? "" });
  const decimals = cell(row, "decimals");
  if (type === "integers") decimals.value = "0";
  else if (decimals.disabled) decimals.value = "";
  decimals.disabled = type === "integers";
}

/** A spreadsheet's row or column becomes a list. */
function pasteList(event) {
  const values = event.clipboardData
    .getData("text")
    .trim()
    .split(/\s*[\t\n]\s*/);
  if (values.length < 2) return;
  event.preventDefault();
  const input = event.target;
  input.setRangeText(listed(values), input.selectionStart, input.selectionEnd, "end");
  changed();
}

function remove(row) {
  const neighbour = row.nextElementSibling ?? row.previousElementSibling;
  row.remove();
  if (!neighbour) return addRow();
  changed();
  neighbour.querySelector(".remove").focus();
}

function changed() {
  [...table.children].forEach((row, at) => {
    row.ariaLabel = `Factor ${at + 1}`;
    cell(row, "name").placeholder = `x${at + 1}`;
  });
  table.dispatchEvent(new Event("input", { bubbles: true }));
}
