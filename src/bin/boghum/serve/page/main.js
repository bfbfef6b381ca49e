// The search box, its filters and its help, and keeping the page in step with its address.

import { filter, go, onChange, view } from "./address.js";
import { ask } from "./api.js";
import { showConversation } from "./conversation.js";
import { button, find, isolated, make } from "./dom.js";
import { FIELDS, join } from "./filters.js";
import { listenToKeys } from "./keys.js";
import { EXAMPLES } from "./labels.js";
import { explain } from "./problem.js";
import { search } from "./results.js";
import { applySettings, labels } from "./settings.js";
import { direction } from "./text.js";

/** The pause in typing, in milliseconds, after which the query is run. */
const PAUSE = 120;

const box = find("input", "query");
const help = find("section", "help");
const helpButton = find("button", "show-help");

let timer = 0;
/** What the results and the sheet show, so that a change to one leaves the other alone. */
let shown = { search: "", around: 0 };
/** @type {ReturnType<typeof search>} */
let hits = Promise.resolve([]);
/** Whether the help is wanted beside results. Without a query it is always there. */
let wantsHelp = false;

/** Operators are Latin in any query, so they have no say in its direction. */
function turnBox() {
  box.dir = direction(box.value.replace(/\b(OR|AND|NOT)\b/g, "")) ?? document.documentElement.dir;
}

function showFilters() {
  const chips = FIELDS.flatMap((field) => {
    const value = view.filters[field];
    if (!value) return [];
    const remove = () => {
      filter(field, undefined);
      box.focus();
    };
    const name = make("span", "field", labels.field[field]);
    const chip = button("chip", remove, name, isolated(value, field === "date" ? "ltr" : "auto"));
    chip.title = labels.removeFilter;
    return [chip];
  });
  find("div", "filters").replaceChildren(...chips);
}

function showHelp() {
  const isIdle = !join(view.typed, view.filters).trim();
  help.hidden = !(isIdle || wantsHelp);
  helpButton.ariaExpanded = String(!help.hidden);
  if (help.hidden) return;
  const rows = EXAMPLES.flatMap((typed, index) => {
    const tryIt = () => {
      wantsHelp = false;
      go({ typed, filters: {}, page: 1 });
      box.focus();
    };
    const example = button("", tryIt, isolated(typed));
    return [make("dt", "", example), make("dd", "", labels.examples[index])];
  });
  find("dl", "examples").replaceChildren(...rows);
  const size = find("p", "size");
  ask("archive", {}).then(
    ({ messages }) => size.replaceChildren(labels.size(messages)),
    (error) => size.replaceChildren(...explain(error).flatMap((line) => [...line.childNodes, " "])),
  );
}

function show() {
  clearTimeout(timer);
  if (box.value !== view.typed) box.value = view.typed;
  turnBox();
  const query = join(view.typed, view.filters);
  document.title = query.trim() ? `${query.slice(0, 100)} – ${labels.name}` : labels.name;
  const before = shown;
  shown = { search: JSON.stringify([view.typed, query, view.sort, view.page]), around: view.around };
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
find("form", "search").onsubmit = (event) => {
  event.preventDefault();
  forget();
  go({ typed: box.value, page: 1 }, "typing");
  // Enter ends the run of typing, so the next query is a step of its own.
  go({});
};
helpButton.onclick = () => {
  wantsHelp = Boolean(help.hidden);
  showHelp();
  scrollTo(0, 0);
};

applySettings(() => {
  forget();
  show();
});
listenToKeys();
onChange(show);
show();
