// Text with its matches marked, and the direction that it reads in.

import { make } from "./dom.js";

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

/**
 * The direction of most of the words, links aside. A browser goes by the first letter alone, which
 * turns round a Uyghur sentence that begins with a Latin name.
 * @param {string} text
 * @returns {"ltr" | "rtl" | undefined} Nothing for a text without letters.
 */
export function direction(text) {
  const words = text.replace(/:\/\/\S+/g, "").match(/\p{L}[\p{L}\p{M}]*/gu);
  if (!words) return undefined;
  const votes = words.map((word) => (RIGHT_TO_LEFT.test(word) ? 1 : -1));
  return (votes.reduce((sum, vote) => sum + vote, 0) || votes[0]) > 0 ? "rtl" : "ltr";
}

/**
 * @param {string} text
 * @param {import("./api.js").Range[]} ranges What to mark, in order.
 * @param {import("./api.js").Range} shown
 */
export function marked(text, ranges, [at, stop] = [0, Infinity]) {
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  /** @param {number} end */
  const upTo = (end) => {
    const start = at;
    at = Math.max(start, Math.min(end, stop));
    return decoder.decode(bytes.subarray(start, at));
  };
  const fragment = new DocumentFragment();
  for (const [start, end] of ranges) {
    if (end > at && start < stop) fragment.append(upTo(start), make("mark", "", upTo(end)));
  }
  fragment.append(upTo(stop));
  return fragment;
}

/** @param {string} text */
export function byteLength(text) {
  return new TextEncoder().encode(text).length;
}
