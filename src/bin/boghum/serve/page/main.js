// The search box and its filters, and keeping the page in step with its address.

import { filter, filtersInForce, go, onChange, view } from "./address.js";
import { showList } from "./chats.js";
import { showConversation } from "./conversation.js";
import { button, find, isolated, make } from "./dom.js";
import { FIELDS, join, lastWord } from "./filters.js";
import { showHelp } from "./help.js";
import { listenToKeys, returnToBox } from "./keys.js";
import { showReader } from "./reader.js";
import { search } from "./results.js";
import { applySettings, labels } from "./settings.js";
import { direction } from "./text.js";

/** The pause in typing, in milliseconds, after which the query is run. */
const PAUSE = 120;

const box = find("input", "query");
const form = find("form", "search");

let timer = 0;
/** What the page and the sheet show, so that a change to one leaves the other alone. */
let shown = { page: "", around: 0 };
/** @type {ReturnType<typeof search>} */
let hits = Promise.resolve([]);

/** Operators are Latin in any query, so they have no say in its direction. */
function turnBox() {
  form.dir = direction(box.value.replace(/\b(OR|AND|NOT)\b/g, "")) ?? document.documentElement.dir;
}

function showFilters() {
  const chips = FIELDS.flatMap((field) => {
    const value = view.filters[field];
    if (!value) return [];
    const remove = () => {
      filter(field, undefined);
      returnToBox();
    };
    const name = make("span", "field", labels.field[field]);
    const chip = button("chip", remove, name, isolated(value, field === "date" ? "ltr" : "auto"));
    chip.title = labels.removeFilter;
    return [chip];
  });
  if (view.any) {
    const chip = button("chip", () => go({ any: false, page: 1 }), labels.anyWord);
    chip.title = labels.removeFilter;
    chips.unshift(chip);
  }
  find("div", "filters").replaceChildren(...chips);
}

function show() {
  clearTimeout(timer);
  if (box.value !== view.typed) box.value = view.typed;
  turnBox();
  const query = join(view.typed, view.filters).trim();
  const part = query ? "results" : view.chat === null ? "list" : "reader";
  const subject = query || view.chat;
  document.title = subject ? `${subject.slice(0, 100)} – ${labels.name}` : labels.name;
  document.documentElement.dataset.part = part;
  box.placeholder = view.chat ? labels.searchChat : labels.search;
  const before = shown;
  shown = { page: JSON.stringify({ ...view, around: 0 }), around: view.around };
  if (shown.page !== before.page) {
    showFilters();
    showHelp();
    hits = search(part === "results");
    showList(part === "list");
    showReader(part === "reader");
  }
  if (shown.around !== before.around) showConversation(hits);
}

/** Has the next `show` search even if the view is the same, since the archive may not be. */
function forget() {
  shown = { ...shown, page: "" };
}

/** @param {boolean} isFinished */
function runTyped(isFinished) {
  const typed = box.value;
  if (!typed.trim() && view.chat !== null) return;
  const prefix = !isFinished && box.selectionEnd === typed.length && Boolean(lastWord(typed));
  const any = view.any && typed === view.typed;
  go({ typed, prefix, any, filters: filtersInForce(), chat: null, page: 1 }, "typing");
}

/** @param {Event} event */
function onInput(event) {
  turnBox();
  clearTimeout(timer);
  if (event instanceof InputEvent && event.isComposing) return;
  timer = setTimeout(() => runTyped(false), PAUSE);
}

box.addEventListener("input", onInput);
box.addEventListener("compositionend", onInput);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  forget();
  runTyped(true);
  // Enter ends the run of typing, so the next query is a step of its own.
  go({});
});

applySettings(() => {
  forget();
  show();
});
listenToKeys();
onChange(show);
show();
