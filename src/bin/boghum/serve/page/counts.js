// How many of the hits each chat and each sender has. A click keeps exactly those.

import { filter, view } from "./address.js";
import { ask } from "./api.js";
import { button, find, isolated, make } from "./dom.js";
import { digits } from "./labels.js";
import { labels } from "./settings.js";

/** @import { Counted, Names } from "./api.js" */

/** The names that are shown at first, and after a click on More. */
const FEW = 8;
const MANY = 100;

const panel = find("aside", "counts");

/**
 * @param {"from" | "chat"} field
 * @param {Counted} counted
 */
function row(field, { name, cut, count }) {
  const isChosen = view.filters[field] === name;
  const choose = () => filter(field, isChosen ? undefined : name);
  const element = button("", choose, isolated(name), make("span", "number", digits(count)));
  element.ariaLabel = element.title = `${name}: ${labels.hits(count)}`;
  element.ariaPressed = String(isChosen);
  // A name that was cut short would find nothing.
  element.disabled = Boolean(cut);
  return make("li", "", element);
}

/**
 * @param {"from" | "chat"} field
 * @param {Names<Counted>} all
 */
function group(field, { count, names }) {
  if (count === 0) return [];
  const list = make("ul", "", ...names.slice(0, FEW).map((name) => row(field, name)));
  const showRest = () => {
    const rest = names.slice(FEW).map((name) => row(field, name));
    list.lastElementChild?.replaceWith(...rest);
    if (count > names.length) list.append(make("li", "note", labels.others(count - names.length)));
    rest[0].querySelector("button")?.focus();
  };
  if (names.length > FEW) list.append(make("li", "", button("more", showRest, labels.more)));
  const title = field === "chat" ? labels.chats : labels.senders;
  const heading = make("h2", "", title, " ", make("span", "number", digits(count)));
  return [make("section", `by-${field}`, heading, list)];
}

/**
 * @param {import("./filters.js").Sought | undefined} query None if it has no hits.
 * @param {AbortSignal} signal
 */
export async function showCounts(query, signal) {
  if (!query) return panel.replaceChildren();
  const { chats, senders } = await ask("counts", { ...query, limit: MANY }, signal);
  panel.replaceChildren(...group("chat", chats), ...group("from", senders));
}
