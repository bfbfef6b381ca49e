// One message, among the hits or in a conversation.

import { filter, go } from "./address.js";
import { local } from "./clock.js";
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

/**
 * @param {Message} message
 * @param {boolean} withDay Under a heading that names the day, the time is enough.
 */
function date({ date }, withDay) {
  if (!date) return [];
  const { day, minute } = local(date);
  const time = make("time", "", isolated(withDay ? `${day} ${minute}` : minute, "ltr"));
  time.dateTime = date;
  const element = button("date", () => filter("date", day), time);
  element.title = labels.only.date;
  return [element];
}

/**
 * What a reply answers. A click leads there: in the same thread if it is in it.
 * @param {Message} message
 */
function quote({ match: { reply } }) {
  if (!reply) return [];
  const { number, from, text = "" } = reply;
  if (!number) return [make("p", "quote note", isolated(labels.answersAbsent))];
  const follow = () => {
    const thread = element.closest(".thread");
    const answered = thread?.querySelector(`[data-number="${number}"]`);
    if (!(answered instanceof HTMLElement)) return go({ around: number });
    for (const item of thread?.querySelectorAll(".answered") ?? []) item.classList.remove("answered");
    answered.classList.add("answered");
    answered.focus({ preventScroll: true });
    answered.scrollIntoView({ block: "center" });
  };
  const sender = from ? [make("span", "origin", isolated(from))] : [];
  const element = button("quote", follow, ...sender, isolated(text, direction(text)));
  element.title = labels.showAnswered;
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
  const item = make("li", "message", heading, ...quote(message), ...subject(message));
  item.append(body(message, shown));
  item.dir = direction(message.text) ?? document.documentElement.dir;
  item.tabIndex = -1;
  return item;
}

/**
 * @param {Message} message
 * @param {() => void} open Shows its conversation.
 */
export function hitItem(message, open) {
  const details = [...name(message, "from"), ...name(message, "chat"), ...date(message, true)];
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

/**
 * @param {Message} message
 * @param {boolean} withChat Whether the thread mixes several.
 */
export function threadItem(message, withChat = false) {
  const chat = withChat ? name(message, "chat") : [];
  const item = card(message, [...name(message, "from"), ...chat, ...date(message, false)]);
  item.dataset.number = String(message.match.number);
  item.dataset.day = message.date ? local(message.date).day : labels.undated;
  return item;
}

/**
 * Adds to one side of a thread without moving what is in sight, and heads each day's first message.
 * @param {HTMLElement} scroller
 * @param {HTMLElement} list
 * @param {"before" | "after"} side
 * @param {HTMLElement[]} items
 */
export function addToThread(scroller, list, side, items) {
  const fromEnd = scroller.scrollHeight - scroller.scrollTop;
  list[side === "before" ? "prepend" : "append"](...items);
  /** @type {string | null} */
  let dayBefore = labels.undated;
  for (const item of list.children) {
    const day = item.getAttribute("data-day");
    item.classList.toggle("new-day", day !== dayBefore);
    dayBefore = day;
  }
  if (side === "before") scroller.scrollTop = scroller.scrollHeight - fromEnd;
}
