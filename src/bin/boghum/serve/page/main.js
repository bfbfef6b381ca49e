// The search box and its filters, and keeping the page in step with its address.

import { filter, go, onChange, view } from "./address.js";
import { showConversation } from "./conversation.js";
import { button, find, isolated, make } from "./dom.js";
import { FIELDS, join } from "./filters.js";
import { showHelp } from "./help.js";
import { listenToKeys, returnToBox } from "./keys.js";
import { search } from "./results.js";
import { applySettings, labels } from "./settings.js";
import { direction } from "./text.js";

/** The pause in typing, in milliseconds, after which the query is run. */
const PAUSE = 120;

const box = find("input", "query");
const form = find("form", "search");

let timer = 0;
/** What the results and the sheet show, so that a change to one leaves the other alone. */
let shown = { search: "", around: 0 };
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
  find("div", "filters").replaceChildren(...chips);
}

function show() {
  clearTimeout(timer);
  if (box.value !== view.typed) box.value = view.typed;
  turnBox();
  const query = join(view.typed, view.filters);
  document.title = query.trim() ? `${query.slice(0, 100)} – ${labels.name}` : labels.name;
  const before = shown;
  shown = {
    search: JSON.stringify([view.typed, query, view.sort, view.page]),
    around: view.around,
  };
  if (shown.search !== before.search) {
    showFilters();
    showHelp();
    hits = search();
  }
  if (shown.around !== before.around) showConversation(hits);
}

/** Has the next `show` search even if the view is the same, since the archive may not be. */
function forget() {
  shown = { ...shown, search: "" };
}

/** @param {Event} event */
function onInput(event) {
  turnBox();
  clearTimeout(timer);
  if (event instanceof InputEvent && event.isComposing) return;
  timer = setTimeout(() => go({ typed: box.value, page: 1 }, "typing"), PAUSE);
}

box.addEventListener("input", onInput);
box.addEventListener("compositionend", onInput);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  forget();
  go({ typed: box.value, page: 1 }, "typing");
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
