// The messages around a hit, in a sheet over the results.

import { go, view } from "./address.js";
import { ask } from "./api.js";
import { local } from "./clock.js";
import { find, isolated } from "./dom.js";
import { addToThread, threadItem } from "./message.js";
import { explain } from "./problem.js";
import { labels } from "./settings.js";

/** @import { Message } from "./api.js" */

/** How many messages are added on a side at a time. One more is asked for, to see if that is all. */
const STEP = 15;

const dialog = find("dialog", "conversation");
const title = find("h2", "chat");
const thread = find("div", "thread");
const list = find("ol", "messages");
const problem = find("div", "thread-problem");
const whole = find("button", "read-chat");
const [earlier, later] = [find("button", "earlier"), find("button", "later")];

let running = new AbortController();

const close = () => go({ around: 0 });
find("button", "close").onclick = close;
dialog.addEventListener("click", (event) => event.target === dialog && close());
// The browser closes the sheet by itself on Escape.
dialog.addEventListener("close", () => !dialog.open && view.around && close());

/**
 * @param {number} number
 * @param {{before: number, after: number}} sides
 * @param {AbortSignal} signal
 */
async function neighbours(number, sides, signal) {
  const parameters = { number, ...sides, order: "time", replies: true };
  const { messages } = await ask("conversation", parameters, signal);
  const at = messages.findIndex((message) => message.match.number === number);
  problem.replaceChildren();
  return { before: messages.slice(0, at), centre: messages[at], after: messages.slice(at + 1) };
}

/**
 * Adds messages on one side, and offers more while there are any.
 * @param {"before" | "after"} side
 * @param {Message[]} messages
 * @param {AbortSignal} signal
 */
function extend(side, messages, signal) {
  const more = side === "before" ? earlier : later;
  const added = side === "before" ? messages.slice(-STEP) : messages.slice(0, STEP);
  const items = added.map((message) => threadItem(message));
  addToThread(thread, list, side, items);
  const fromEnd = thread.scrollHeight - thread.scrollTop;
  more.hidden = messages.length <= STEP;
  if (side === "before") thread.scrollTop = thread.scrollHeight - fromEnd;

  const edge = side === "before" ? added[0] : added[added.length - 1];
  more.onclick = async () => {
    more.disabled = true;
    try {
      const sides = { before: 0, after: 0, [side]: STEP + 1 };
      const found = await neighbours(edge.match.number, sides, signal);
      extend(side, found[side], signal)
        .at(side === "before" ? -1 : 0)
        ?.focus();
    } catch (error) {
      if (!signal.aborted) problem.replaceChildren(...explain(error));
    }
    more.disabled = false;
  };
  return items;
}

/**
 * Opens the view's conversation, or closes the sheet if it has none.
 * @param {Promise<Message[]>} hits They know where the query matched.
 */
export async function showConversation(hits) {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const number = view.around;
  if (!number) return dialog.close();

  title.textContent = labels.conversation;
  list.replaceChildren();
  problem.replaceChildren();
  earlier.hidden = later.hidden = whole.hidden = true;
  if (!dialog.open) dialog.showModal();
  try {
    const hit = (await hits).find((hit) => hit.match.number === number);
    const sides = { before: STEP + 1, after: STEP + 1 };
    const { before, centre, after } = await neighbours(number, sides, signal);
    if (centre.chat) title.replaceChildren(isolated(centre.chat));
    const at = centre.date ? local(centre.date).day : "start";
    const cleared = { typed: "", filters: {}, prefix: false, any: false, page: 1, around: 0 };
    whole.onclick = () => go({ ...cleared, chat: centre.chat ?? "", at });
    whole.hidden = !centre.chat || Boolean(centre.match.cut?.chat);
    const item = threadItem(hit ?? centre);
    item.ariaCurrent = "true";
    list.append(item);
    extend("before", before, signal);
    extend("after", after, signal);
    item.focus({ preventScroll: true });
    const isTall = item.offsetHeight > thread.clientHeight;
    (isTall ? (item.querySelector("mark") ?? item) : item).scrollIntoView({ block: "center" });
  } catch (error) {
    if (!signal.aborted) problem.replaceChildren(...explain(error));
  }
}
