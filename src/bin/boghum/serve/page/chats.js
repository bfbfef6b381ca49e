// What the page opens on: the archive's chats or its senders, each with its last message.

import { go, view } from "./address.js";
import { ask } from "./api.js";
import { local } from "./clock.js";
import { button, find, isolated, make } from "./dom.js";
import { digits } from "./labels.js";
import { explain } from "./problem.js";
import { labels } from "./settings.js";
import { direction } from "./text.js";

/** @import { Listed, Message } from "./api.js" */

const STEP = 50;
/** More than fits on a line. */
const PREVIEW_CHARACTERS = 200;

const section = find("section", "browse");
const list = find("ol", "names");
const finder = find("input", "find-name");
const more = find("button", "more-names");
const problem = find("div", "problem");

let running = new AbortController();

find("button", "list-chats").onclick = () => go({ list: "chats" });
find("button", "list-senders").onclick = () => go({ list: "senders" });
find("button", "by-recency").onclick = () => go({ largest: false });
find("button", "by-size").onclick = () => go({ largest: true });
finder.oninput = () => showList(true);

/**
 * @param {string} name
 * @param {number} count
 * @param {Message | null | undefined} last
 * @param {"from" | "chat"} origin Which of the last message's names is worth showing.
 * @param {() => void} open
 */
function row(name, count, last, origin, open) {
  const text = [...(last?.text ?? "")].slice(0, PREVIEW_CHARACTERS).join("");
  const preview = make("span", "preview", isolated(text, direction(text)));
  preview.dir = direction(text) ?? document.documentElement.dir;
  if (last?.[origin]) preview.prepend(make("span", "origin", isolated(last[origin])));
  const date = last?.date ? Object.values(local(last.date)).join(" ") : "";
  const cells = [
    make("span", "title", isolated(name)),
    make("span", "when", isolated(date, "ltr")),
    preview,
    make("span", "number wide", labels.messages(count)),
    make("span", "number narrow", digits(count)),
  ];
  return make("li", "", button("", open, ...cells));
}

/** @param {Listed} listed */
function listedRow({ name, cut, count, message }) {
  const isChat = view.list === "chats";
  const open = () => {
    // A name that was cut short would find nothing, but its last message leads there too.
    if (cut) go({ around: message?.match.number ?? 0 });
    else if (isChat) go({ chat: name, at: "end" });
    else go({ filters: { from: name }, sort: "date", page: 1 });
  };
  return row(name, count, message, isChat ? "from" : "chat", open);
}

/**
 * The one way to the messages that are in no chat, such as mail.
 * @param {AbortSignal} signal
 */
async function everythingRow(signal) {
  const { count, messages } = await ask("chat", { at: "end", limit: 1 }, signal);
  const open = () => go({ chat: "", at: "end" });
  const item = row(labels.allMessages, count, messages[0], "from", open);
  item.className = "everything";
  return count > 0 ? [item] : [];
}

/**
 * @param {number} offset
 * @param {AbortSignal} signal
 */
async function load(offset, signal) {
  const containing = finder.value.trim() || undefined;
  const sort = view.largest ? "count" : "date";
  section.ariaBusy = "true";
  try {
    const [{ count, names }, first] = await Promise.all([
      ask(view.list, { containing, sort, offset, limit: STEP }, signal),
      view.list === "chats" && offset === 0 && !containing ? everythingRow(signal) : [],
    ]);
    signal.throwIfAborted();
    const rows = [...first, ...names.map(listedRow)];
    list[offset === 0 ? "replaceChildren" : "append"](...rows);
    if (offset > 0) rows[0]?.querySelector("button")?.focus();
    find("p", "no-names").hidden = list.childElementCount > 0;
    find("p", "name-count").textContent = labels.listed[view.list](count);
    more.hidden = offset + STEP >= count;
    more.onclick = () => {
      more.onclick = null;
      load(offset + STEP, signal);
    };
    problem.replaceChildren();
  } catch (error) {
    if (!signal.aborted) problem.replaceChildren(...explain(error));
  }
  if (!signal.aborted) section.ariaBusy = "false";
}

/** @param {boolean} isWanted */
export function showList(isWanted) {
  running.abort();
  running = new AbortController();
  section.hidden = !isWanted;
  if (!isWanted) return;
  find("button", "list-chats").ariaPressed = String(view.list === "chats");
  find("button", "list-senders").ariaPressed = String(view.list === "senders");
  find("button", "by-recency").ariaPressed = String(!view.largest);
  find("button", "by-size").ariaPressed = String(view.largest);
  finder.placeholder = labels.findName;
  load(0, running.signal);
}
