// Saying what went wrong, where the answer would have been.

import { Refusal, TOO_LONG } from "./api.js";
import { isolated, make } from "./dom.js";
import { labels } from "./settings.js";
import { direction } from "./text.js";

/** How many characters of the query are shown on each side of a fault. */
const SHOWN = 36;

/**
 * The query with one character pointed out. The server's caret cannot do that for right-to-left text.
 * @param {string} query
 * @param {number} at
 */
function pointAt(query, at) {
  const characters = [...query];
  const before = characters.slice(Math.max(0, at - SHOWN), at).join("");
  const after = characters.slice(at + 1, at + SHOWN).join("");
  const line = make("bdi", "", before, make("span", "fault", characters[at] ?? " "), after);
  line.dir = direction(query) ?? "ltr";
  return make("p", "", line);
}

/**
 * @param {unknown} error
 * @param {string} query The one that was sent, if any.
 * @returns {HTMLElement[]}
 */
export function explain(error, query = "") {
  /** @param {string} text */
  const headline = (text) => make("p", "headline", isolated(text));
  if (!(error instanceof Refusal)) return [headline(String(error))];
  if (error.status === 0) return [headline(labels.unreachable)];
  if (error.status === TOO_LONG) return [headline(labels.tooLong)];
  const fault = /^character (\d+) of the query: (.*)/.exec(error.message);
  const cause = fault?.[2] ?? error.message;
  const known = labels.causes.find(([pattern]) => pattern.test(cause))?.[1];
  const heading = error.status === 400 ? labels.badQuery : labels.failed;
  return [
    ...(known ? [headline(known)] : [headline(heading), make("p", "", isolated(cause, "ltr"))]),
    ...(fault ? [pointAt(query, Number(fault[1]) - 1)] : []),
  ];
}
