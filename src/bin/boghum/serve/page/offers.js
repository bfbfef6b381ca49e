// What to try when nothing matches: a near word, any of the words, or no filters.

import { go, view } from "./address.js";
import { ask } from "./api.js";
import { button, find, isolated, make } from "./dom.js";
import { asksForAll, sought, terms } from "./filters.js";
import { returnToBox } from "./keys.js";
import { digits } from "./labels.js";
import { labels } from "./settings.js";

/** @import { View } from "./address.js" */

const offers = find("div", "offers");

/**
 * @param {Partial<View>} change
 * @param {string} text
 * @param {...(Node | string)} details
 */
function offer(change, text, ...details) {
  const follow = () => {
    go({ ...change, page: 1 });
    returnToBox();
  };
  return button("offer", follow, isolated(text), ...details);
}

/**
 * Offers a view with the number of hits that it will show, unless that is none.
 * @param {Partial<View>} change
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function offerIfFound(change, text, signal) {
  const { count } = await ask("search", { ...sought({ ...view, ...change }), limit: 0 }, signal);
  return count > 0 ? [offer(change, text, " ", make("span", "number", digits(count)))] : [];
}

/**
 * Puts `word` wherever `old` stands whole in what was typed, but not for a field's name or value.
 * @param {string} old
 * @param {string} word
 */
function corrected(old, word) {
  const literal = old.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  const whole = new RegExp(String.raw`(?<![\p{L}\p{M}]|\w:=?)${literal}(?![\p{L}\p{M}:])`, "gu");
  return view.typed.replace(whole.test(view.typed) ? whole : old, () => word);
}

/**
 * A word is offered even if the rest of the query still leaves no hit, as that may be misspelt too.
 * @param {AbortSignal} signal
 */
async function nearWords(signal) {
  const { suggestions } = await ask("suggestions", sought({ ...view, prefix: false }), signal);
  const near = suggestions.map(({ typed, word }) =>
    offer({ typed: corrected(typed, word), prefix: false }, word),
  );
  return near.length > 0 ? [make("p", "", make("span", "", labels.didYouMean), ...near)] : [];
}

/**
 * @param {boolean} isWanted Whether the view has no hits.
 * @param {AbortSignal} signal
 */
export async function showOffers(isWanted, signal) {
  offers.replaceChildren();
  if (!isWanted || !view.typed.trim()) return;
  const isFiltered = terms(view.filters).length > 0;
  const [near, ...wider] = await Promise.all([
    nearWords(signal),
    !view.any && asksForAll(view.typed)
      ? offerIfFound({ any: true, prefix: false, sort: "relevance" }, labels.anyWord, signal)
      : [],
    isFiltered ? offerIfFound({ filters: {} }, labels.withoutFilters, signal) : [],
  ]);
  signal.throwIfAborted();
  offers.replaceChildren(...near, make("p", "", ...wider.flat()));
}
