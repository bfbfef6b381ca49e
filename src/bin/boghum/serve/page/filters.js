// A query as what was typed and what was clicked. The two are shown apart, because a line that
// mixes `from:` with right-to-left words is hard to read and harder to edit.

/**
 * @typedef {"from" | "chat" | "date"} Field
 * @typedef {{[field in Field]?: string}} Filters
 */

/** @type {Field[]} */
export const FIELDS = ["from", "chat", "date"];

const OPERATOR = /\b(OR|AND|NOT)\b/;
const QUOTED = String.raw`"((?:[^"\\]|\\.)+)"`;
const FILTERS = new RegExp(
  String.raw`(?: from:${QUOTED})?(?: chat:${QUOTED})?(?: date:(\d{4}[\d.-]*))?$`,
  "s",
);

/**
 * The whole query, as the address and the server have it.
 * @param {string} typed
 * @param {Filters} filters
 */
export function join(typed, filters) {
  const terms = FIELDS.flatMap((field) => {
    const value = filters[field];
    if (!value) return [];
    return field === "date" ? `date:${value}` : `${field}:"${value.replace(/["\\]/g, "\\$&")}"`;
  });
  if (terms.length === 0) return typed;
  // Without brackets a filter would bind to the last alternative alone.
  const words = OPERATOR.test(typed) ? `( ${typed} )` : typed;
  return (typed ? [words, ...terms] : terms).join(" ");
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
