// What the page shows, kept in its address so that links, reloading and the back button work.

import { join, split } from "./filters.js";

/**
 * @typedef {object} View
 * @property {string} typed What is in the search box.
 * @property {import("./filters.js").Filters} filters
 * @property {boolean} prefix Whether the last word is still being typed.
 * @property {boolean} any Whether one of the words is enough.
 * @property {"relevance" | "date" | "oldest"} sort
 * @property {number} page Counted from 1.
 * @property {number} around The message whose conversation is open, or 0.
 * @property {"chats" | "senders"} list What is listed while there is no query.
 * @property {boolean} largest Whether that list is by size.
 * @property {string | null} chat The chat that is being read. An empty name stands for all messages.
 * @property {string} at Where it is read from: `start`, `end` or a day.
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
  const sort = parameters.get("sort");
  return {
    typed,
    filters,
    prefix: parameters.has("prefix"),
    any: parameters.has("any"),
    sort: sort === "date" || sort === "oldest" ? sort : "relevance",
    page: number("page") || 1,
    around: number("around"),
    list: parameters.get("list") === "senders" ? "senders" : "chats",
    largest: parameters.has("largest"),
    chat: query ? null : parameters.get("chat"),
    at: /^(start|\d{4}-\d\d-\d\d)$/.exec(parameters.get("at") ?? "")?.[0] ?? "end",
  };
}

/** @param {View} view */
function write({ typed, filters, prefix, any, sort, page, around, list, largest, chat, at }) {
  const parameters = new URLSearchParams();
  const query = join(typed, filters);
  if (query) parameters.set("q", query);
  if (prefix) parameters.set("prefix", "1");
  if (any) parameters.set("any", "1");
  if (sort !== "relevance") parameters.set("sort", sort);
  if (page > 1) parameters.set("page", String(page));
  if (list !== "chats") parameters.set("list", list);
  if (largest) parameters.set("largest", "1");
  if (chat !== null) parameters.set("chat", chat);
  if (chat !== null && at !== "end") parameters.set("at", at);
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

/** The filters of a search that starts from this view. From a chat it keeps to that chat. */
export function filtersInForce() {
  return view.chat ? { chat: view.chat } : view.filters;
}

/**
 * @param {import("./filters.js").Field} field
 * @param {string | undefined} value Nothing removes the filter.
 */
export function filter(field, value) {
  go({ filters: { ...filtersInForce(), [field]: value }, chat: null, page: 1, around: 0 });
}
