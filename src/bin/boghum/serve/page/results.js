// Running the view's query, and showing its hits a page at a time.

import { go, view } from "./address.js";
import { ask } from "./api.js";
import { showChart } from "./chart.js";
import { showCounts } from "./counts.js";
import { find, isolated } from "./dom.js";
import { join, lastWord, sought } from "./filters.js";
import { hitItem } from "./message.js";
import { showOffers } from "./offers.js";
import { explain } from "./problem.js";
import { offerToSave } from "./saving.js";
import { labels } from "./settings.js";

/** @import { Answers, Message } from "./api.js" */
/** @import { Sought } from "./filters.js" */

const PAGE = 20;
const SORTS = /** @type {const} */ (["relevance", "date", "oldest"]);

const results = find("section", "results");
const list = find("ol", "hits");
const problem = find("div", "problem");
const box = find("input", "query");
const [previous, next] = [find("button", "previous"), find("button", "next")];

previous.onclick = () => go({ page: view.page - 1 });
next.onclick = () => go({ page: view.page + 1 });
for (const sort of SORTS) find("button", `by-${sort}`).onclick = () => go({ sort, page: 1 });

let running = new AbortController();
/** The query and the count that the chart and the counts are for, which paging and sorting keep. */
let summarised = "";

/** @param {HTMLElement[]} explanation None if all is well. */
function showProblem(explanation) {
  problem.replaceChildren(...explanation);
  box.ariaInvalid = String(explanation.length > 0);
}

/** @param {Answers["search"]} answer */
function showHits({ count, hits }) {
  const pages = Math.ceil(count / PAGE);
  const hadFocus = document.activeElement?.closest("#hits, #pages, #bars, #counts");
  find("p", "count").textContent = labels.hits(count);
  find("div", "nothing").hidden = count > 0;
  find("div", "sort").hidden = count < 2;
  for (const sort of SORTS) find("button", `by-${sort}`).ariaPressed = String(view.sort === sort);
  const saving = find("div", "save-hits");
  saving.hidden = count === 0;
  offerToSave(saving, join(view.typed, view.filters), { ...sought(view), sort: view.sort });
  const unfinished = count > 0 && view.prefix && lastWord(view.typed);
  const note = unfinished ? labels.unfinished(isolated(unfinished)) : [];
  find("p", "unfinished").replaceChildren(...note);
  list.replaceChildren(...hits.map((hit) => hitItem(hit, () => go({ around: hit.match.number }))));
  find("nav", "pages").hidden = pages < 2;
  find("span", "place").textContent = `${view.page} / ${pages}`;
  previous.disabled = view.page <= 1;
  next.disabled = view.page >= pages;
  results.hidden = false;
  if (hadFocus) list.querySelector("li")?.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/**
 * Drops any search that is under way, which stops it in the server too, and runs the view's.
 * @param {boolean} isWanted Whether the view has a query.
 * @returns {Promise<Message[]>} The hits that it shows.
 */
export async function search(isWanted) {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const query = sought(view);
  /** @param {unknown} error */
  const fail = (error) => signal.aborted || showProblem(explain(error, query.q));
  if (!isWanted) {
    results.hidden = true;
    showProblem([]);
    return [];
  }
  results.ariaBusy = "true";
  try {
    const page = { sort: view.sort, offset: (view.page - 1) * PAGE, limit: PAGE, replies: true };
    const answer = await ask("search", { ...query, ...page }, signal);
    if (answer.hits.length === 0 && view.page > 1) {
      go({ page: Math.max(1, Math.ceil(answer.count / PAGE)) }, "correction");
      return [];
    }
    showProblem([]);
    showHits(answer);
    summarise(query, answer.count, signal).catch(fail);
    showOffers(answer.count === 0, signal).catch(fail);
    return answer.hits;
  } catch (error) {
    fail(error);
    if (!signal.aborted) results.hidden = true;
    return [];
  } finally {
    if (!signal.aborted) results.ariaBusy = "false";
  }
}

/**
 * The chart and the counts look at every hit, so they follow the hits and do not hold them up.
 * @param {Sought} query
 * @param {number} count
 * @param {AbortSignal} signal
 */
async function summarise(query, count, signal) {
  const subject = JSON.stringify([query, view.filters, count, labels.chart]);
  if (subject === summarised) return;
  summarised = "";
  const chart = async () => showChart(count < 2 ? [] : (await ask("dates", query, signal)).dates);
  await Promise.all([
    redraw(find("figure", "chart"), chart()),
    redraw(find("aside", "counts"), showCounts(count > 0 ? query : undefined, signal)),
  ]);
  summarised = subject;
}

/**
 * Until it is redrawn, what `part` shows is another query's, and must not be clicked.
 * @param {HTMLElement} part
 * @param {Promise<void>} drawing
 */
async function redraw(part, drawing) {
  [part.ariaBusy, part.inert] = ["true", true];
  await drawing;
  [part.ariaBusy, part.inert] = ["false", false];
}
