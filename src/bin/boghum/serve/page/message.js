// One message, among the hits or in a conversation.

import { filter } from "./address.js";
import { button, isolated, make } from "./dom.js";
import { labels } from "./settings.js";
import { byteLength, direction, marked } from "./text.js";

/** @import { Message, Range } from "./api.js" */

/**
 * @param {Message} message
 * @param {"from" | "chat"} field
 */
function name(message, field) {
  const value = message[field];
  if (!value) return [];
  // A name that was cut short would find nothing.
  if (message.match.cut?.[field]) return [make("span", `name ${field}`, isolated(value))];
  const element = button(`name ${field}`, () => filter(field, value), isolated(value));
  element.title = labels.only[field];
  return [element];
}

/** @param {Message} message */
function date({ date }) {
  if (!date) return [];
  const time = make("time", "", isolated(date.slice(0, 16).replace("T", " "), "ltr"));
  time.dateTime = date;
  const element = button("date", () => filter("date", date.slice(0, 10)), time);
  element.title = labels.only.date;
  return [element];
}

/** @param {Message} message */
function subject(message) {
  const text = Object.entries(message).find(([key]) => key.toLowerCase() === "subject")?.[1];
  if (typeof text !== "string" || !text) return [];
  const element = make("p", "subject", text);
  element.dir = direction(text) ?? "auto";
  return [element];
}

/**
 * @param {Message} message
 * @param {Range} [shown] All of it by default.
 * @returns {HTMLElement}
 */
function body(message, shown) {
  const { text, match } = message;
  const length = byteLength(text);
  const [start, end] = shown ?? [0, length];
  const [before, after] = match.cut?.text ?? [0, 0];
  const paragraph = make("p", "text", marked(text, match.ranges ?? [], [start, end]));
  paragraph.dir = direction(text) ?? "auto";
  if (before + start > 0) paragraph.prepend("… ");
  if (after > 0 || end < length) paragraph.append(" …");

  const element = make("div", "body", paragraph);
  if (end - start < length) {
    const expand = () => {
      element.closest("li")?.focus({ preventScroll: true });
      element.replaceWith(body(message));
    };
    element.append(button("more", expand, labels.showAll));
  } else if (before + after > 0) {
    element.append(make("p", "note", isolated(labels.cut)));
  }
  return element;
}

/**
 * All of it runs in the direction of its text, so that the sender stands where the text begins.
 * @param {Message} message
 * @param {HTMLElement[]} details
 * @param {Range} [shown]
 */
function card(message, details, shown) {
  const heading = make("div", "details", ...details);
  const item = make("li", "message", heading, ...subject(message), body(message, shown));
  item.dir = direction(message.text) ?? document.documentElement.dir;
  item.tabIndex = -1;
  return item;
}

/**
 * @param {Message} message
 * @param {() => void} open Shows its conversation.
 */
export function hitItem(message, open) {
  const details = [...name(message, "from"), ...name(message, "chat"), ...date(message)];
  if (details.length === 0) details.push(make("span", "name", isolated(`id:${message.id}`)));
  details.push(button("open", open, labels.conversation));
  const item = card(message, details, message.match.snippet);
  item.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target !== item) return;
    event.preventDefault();
    open();
  });
  return item;
}

/** @param {Message} message */
export function threadItem(message) {
  return card(message, [...name(message, "from"), ...date(message)]);
}
