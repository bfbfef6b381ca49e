// A chat in order of time, read from either end or from a day. It grows as it is scrolled.

import { go, view } from "./address.js";
import { ask } from "./api.js";
import { find, isolated } from "./dom.js";
import { terms } from "./filters.js";
import { addToThread, threadItem } from "./message.js";
import { explain } from "./problem.js";
import { offerToSave } from "./saving.js";
import { labels } from "./settings.js";

/** How many messages are added on a side at a time. */
const STEP = 50;

const section = find("section", "reader");
const scroller = find("div", "history");
const list = find("ol", "lines");
const picker = find("input", "day");
const problem = find("div", "problem");
const buttons = { before: find("button", "older"), after: find("button", "newer") };

let running = new AbortController();

/** @param {string} at */
function jump(at) {
  if (at === view.at) showReader(true);
  else go({ at }, "correction");
}

find("button", "back").onclick = () => go({ chat: null });
find("button", "to-start").onclick = () => jump("start");
find("button", "to-end").onclick = () => jump("end");
picker.onchange = () => /^\d{4}-/.test(picker.value) && jump(picker.value);

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting && target instanceof HTMLElement) target.click();
    }
  },
  { root: scroller, rootMargin: "400px" },
);

/**
 * @param {{offset?: number, at?: string, limit?: number}} place
 * @param {AbortSignal} signal
 */
async function read(place, signal) {
  const name = view.chat || undefined;
  const answer = await ask("chat", { name, limit: STEP, replies: true, ...place }, signal);
  problem.replaceChildren();
  return answer;
}

/**
 * Shows a stretch of the chat on one side of what is there. An import meanwhile may have moved the
 * places, so a message can come twice.
 * @param {"before" | "after"} side
 * @param {import("./api.js").Message[]} messages
 */
function add(side, messages) {
  const isNew = messages.filter(({ match }) => !list.querySelector(`[data-number="${match.number}"]`));
  addToThread(scroller, list, side, isNew.map((message) => threadItem(message, !view.chat)));
}

/**
 * Offers the messages beyond `edge`, and takes the offer up when it is scrolled near.
 * @param {"before" | "after"} side
 * @param {number} edge The place in the chat at which the shown messages begin or end.
 * @param {number} count
 * @param {AbortSignal} signal
 */
function offerMore(side, edge, count, signal) {
  const more = buttons[side];
  const fromEnd = scroller.scrollHeight - scroller.scrollTop;
  more.hidden = side === "before" ? edge <= 0 : edge >= count;
  if (side === "before") scroller.scrollTop = scroller.scrollHeight - fromEnd;
  more.disabled = false;
  more.onclick = async () => {
    more.disabled = true;
    try {
      const offset = side === "before" ? Math.max(0, edge - STEP) : edge;
      const found = await read({ offset, limit: side === "before" ? edge - offset : STEP }, signal);
      add(side, found.messages);
      offerMore(side, side === "before" ? offset : edge + STEP, found.count, signal);
    } catch (error) {
      if (signal.aborted) return;
      problem.replaceChildren(...explain(error));
      more.disabled = false;
    }
  };
  // Watching anew reports a button that is still in sight.
  watcher.unobserve(more);
  watcher.observe(more);
}

/** @param {AbortSignal} signal */
async function open(signal) {
  let found = await read(view.at === "start" ? { offset: 0 } : { at: view.at }, signal);
  const isAtEnd = view.at === "end" || found.messages.length === 0;
  if (found.messages.length === 0) found = await read({ at: "end" }, signal);
  const { count, first, last, offset, messages } = found;

  find("span", "chat-size").textContent = labels.messages(count);
  picker.hidden = !first;
  // Changing a bound makes the browser forget a date that is half typed.
  if (picker.min !== first || picker.max !== last) [picker.min, picker.max] = [first ?? "", last ?? ""];
  const [q] = terms({ chat: view.chat ?? "" });
  offerToSave(find("div", "save-chat"), view.chat || labels.allMessages, { q });

  list.replaceChildren();
  add("after", messages);
  offerMore("before", offset, count, signal);
  offerMore("after", offset + messages.length, count, signal);
  if (isAtEnd) scroller.scrollTop = scroller.scrollHeight;
  else list.firstElementChild?.scrollIntoView({ block: "start" });
  if (!document.activeElement?.closest("#reader, dialog")) scroller.focus({ preventScroll: true });
}

/** @param {boolean} isWanted */
export async function showReader(isWanted) {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  watcher.disconnect();
  section.hidden = !isWanted;
  buttons.before.hidden = buttons.after.hidden = true;
  list.replaceChildren();
  if (!isWanted) return;
  find("h1", "chat-name").replaceChildren(isolated(view.chat || labels.allMessages));
  const day = /^\d/.test(view.at) ? view.at : "";
  if (picker.value !== day) picker.value = day;
  try {
    await open(signal);
  } catch (error) {
    if (!signal.aborted) problem.replaceChildren(...explain(error));
  }
}
