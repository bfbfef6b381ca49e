// What the page shows, kept in its address so that links, reloading and the back button work.

import { join, split } from "./filters.js";

/**
 * @typedef {object} View
 * @property {string} typed What is in the search box.
 * @property {import("./filters.js").Filters} filters
 * @property {"relevance" | "date"} sort
 * @property {number} page Counted from 1.
 * @property {number} around The message whose conversation is open, or 0.
 */

/** @returns {View} */
function read() {
  const parameters = new URLSearchParams(location.search);
  /** @param {string} name */
  const number = (name) => Number(/^\d{1,14}$/.exec(parameters.get(name) ?? "")?.[0] ?? 0);
  const query = parameters.get("q") ?? "";
  // An address does not say which filters were typed and which clicked, but the history does.
  /** @type {View | null} */
  const known = history.state;
  const { typed, filters } =
    known && join(known.typed, known.filters) === query ? known : split(query);
  const sort = parameters.get("sort") === "date" ? "date" : "relevance";
  return { typed, filters, sort, page: number("page") || 1, around: number("around") };
}

/** @param {View} view */
function write({ typed, filters, sort, page, around }) {
  const parameters = new URLSearchParams();
  const query = join(typed, filters);
  if (query) parameters.set("q", query);
  if (sort !== "relevance") parameters.set("sort", sort);
  if (page > 1) parameters.set("page", String(page));
  if (around) parameters.set("around", String(around));
  return parameters.size > 0 ? `/?${parameters}` : "/";
}

export let view = read();
/** Whether the newest step of the history is a query that is still being typed. */
let typing = false;
let changed = () => {};

/** @param {() => void} listener */
export function onChange(listener) {
  changed = listener;
}

addEventListener("popstate", () => {
  [view, typing] = [read(), false];
  changed();
});

/**
 * Shows another view.
 * @param {Partial<View>} change
 * @param {"step" | "typing" | "correction"} kind A run of typing is one step of the history, and a
 *   correction is none.
 */
export function go(change, kind = "step") {
  const before = write(view);
  view = { ...view, ...change };
  const address = write(view);
  const replaces = address === before || kind === "correction" || (kind === "typing" && typing);
  history[replaces ? "replaceState" : "pushState"](view, "", address);
  typing = kind === "typing" && (typing || !replaces);
  changed();
}

/**
 * @param {import("./filters.js").Field} field
 * @param {string | undefined} value Nothing removes the filter.
 */
export function filter(field, value) {
  go({ filters: { ...view.filters, [field]: value }, page: 1, around: 0 });
}
