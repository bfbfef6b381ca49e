// A query as what was typed and what was clicked. The two are shown apart, because a line that
// mixes `from:` with right-to-left words is hard to read and harder to edit.

/**
 * @typedef {"from" | "chat" | "date"} Field
 * @typedef {{[field in Field]?: string}} Filters
 * @typedef {{q: string, where?: string, prefix?: boolean, any?: boolean}} Sought
 */

/** @type {Field[]} */
export const FIELDS = ["from", "chat", "date"];

const OPERATOR = /\b(OR|AND|NOT)\b/;
const QUOTED = String.raw`"((?:[^"\\]|\\.)+)"`;
const FILTERS = new RegExp(
  String.raw`(?: from:=${QUOTED})?(?: chat:=${QUOTED})?(?: date:(\d{4}[\d.-]*))?$`,
  "s",
);
/** A typed term that narrows the hits and is no word to look for. */
const RESTRICTION = new RegExp(
  String.raw`(?<=^|\s)(?:-?(?:from|chat|date|id|field\.[^\s:]+):=?|-)(?:${QUOTED}~?|\S+)`,
  "gis",
);

/**
 * The filters as terms of a query. A name means exactly that name.
 * @param {Filters} filters
 */
export function terms(filters) {
  return FIELDS.flatMap((field) => {
    const value = filters[field];
    if (!value) return [];
    return field === "date" ? `date:${value}` : `${field}:="${value.replace(/["\\]/g, "\\$&")}"`;
  });
}

/**
 * The whole query, as the address has it.
 * @param {string} typed
 * @param {Filters} filters
 */
export function join(typed, filters) {
  const clicked = terms(filters);
  if (clicked.length === 0) return typed;
  // Without brackets a filter would bind to the last alternative alone.
  const words = OPERATOR.test(typed) ? `( ${typed} )` : typed;
  return (typed ? [words, ...clicked] : clicked).join(" ");
}

/**
 * Undoes `join`. A query that `join` would not have written counts as typed.
 * @param {string} query
 * @returns {{typed: string, filters: Filters}}
 */
export function split(query) {
  const found = FILTERS.exec(` ${query}`);
  if (found?.[0]) {
    const [from, chat, date] = found.slice(1).map((value) => value?.replace(/\\(.)/gs, "$1"));
    const filters = { from, chat, date };
    const words = ` ${query}`.slice(1, found.index);
    // In `( a ) OR ( b )` the outer brackets are no pair, so any inner one rules the guess out.
    const unwrapped = /^\( ((?:(?! \)).)*) \)$/s.exec(words)?.[1];
    const typed = [unwrapped, words].find(
      (guess) => guess !== undefined && join(guess, filters) === query,
    );
    if (typed !== undefined) return { typed, filters };
  }
  return { typed: query, filters: {} };
}

/**
 * The bare word that `typed` ends with, if it does.
 * @param {string} typed
 */
export function lastWord(typed) {
  const word = /(?<=^|[\s(])(?!-)[^\s:"*~()]*\p{Alphabetic}$/u.exec(typed)?.[0];
  return word && !OPERATOR.test(word) ? word : undefined;
}

/**
 * Whether `typed` asks for several words at once, so that any one of them may find more.
 * @param {string} typed
 */
export function asksForAll(typed) {
  const words = typed.replace(RESTRICTION, "").match(/\p{sc=Han}|[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return words.length > 1 && !/\b(OR|NOT)\b|[:-]\(/.test(typed);
}

/**
 * A query as the server's parameters.
 * @param {{typed: string, filters: Filters, prefix: boolean, any: boolean}} view
 * @returns {Sought}
 */
export function sought({ typed, filters, prefix, any }) {
  const clicked = terms(filters);
  if (!typed.trim()) return { q: clicked.join(" ") };
  const where = [...((any && typed.match(RESTRICTION)) || []), ...clicked].join(" ") || undefined;
  if (any) return { q: typed.replace(RESTRICTION, "").replace(/\bAND\b/g, ""), where, any };
  return { q: typed, where, prefix: prefix || undefined };
}
