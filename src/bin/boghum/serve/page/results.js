// Running the view's query, and showing its hits a page at a time.

import { go, view } from "./address.js";
import { Refusal, ask } from "./api.js";
import { showChart } from "./chart.js";
import { find } from "./dom.js";
import { join } from "./filters.js";
import { hitItem } from "./message.js";
import { explain } from "./problem.js";
import { labels } from "./settings.js";

/** @import { Answers, Message } from "./api.js" */

const PAGE = 20;

const results = find("section", "results");
const list = find("ol", "hits");
const problem = find("div", "problem");
const box = find("input", "query");
const [previous, next] = [find("button", "previous"), find("button", "next")];

previous.onclick = () => go({ page: view.page - 1 });
next.onclick = () => go({ page: view.page + 1 });
find("button", "by-relevance").onclick = () => go({ sort: "relevance", page: 1 });
find("button", "by-date").onclick = () => go({ sort: "date", page: 1 });

let running = new AbortController();
/** The query and the count that the chart is drawn for, which paging and sorting do not change. */
let charted = "";

/** @param {HTMLElement[]} explanation None if all is well. */
function showProblem(explanation) {
  problem.replaceChildren(...explanation);
  box.ariaInvalid = String(explanation.length > 0);
}

/** @param {Answers["search"]} answer */
function showHits({ count, hits }) {
  const pages = Math.ceil(count / PAGE);
  const hadFocus = document.activeElement?.closest("#hits, #pages, #bars");
  find("p", "count").textContent = labels.hits(count);
  find("p", "nothing").hidden = count > 0;
  find("div", "sort").hidden = count < 2;
  find("button", "by-relevance").ariaPressed = String(view.sort === "relevance");
  find("button", "by-date").ariaPressed = String(view.sort === "date");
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
 * A fault in what was typed is pointed out there, and not among the filters that follow it.
 * @param {unknown} error
 * @param {string} query
 * @param {AbortSignal} signal
 */
async function explanationOf(error, query, signal) {
  const { typed } = view;
  if (!(error instanceof Refusal && error.status === 400) || !typed || typed === query) {
    return explain(error, query);
  }
  return ask("search", { q: typed, limit: 0 }, signal).then(
    () => explain(error, query),
    (own) => explain(own, typed),
  );
}

/**
 * Drops any search that is under way, and runs the view's.
 * @returns {Promise<Message[]>} The hits that it shows.
 */
export async function search() {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  const q = join(view.typed, view.filters);
  /** @param {unknown} error */
  const fail = async (error) => {
    const explanation = await explanationOf(error, q, signal);
    if (!signal.aborted) showProblem(explanation);
  };
  if (!q.trim()) {
    results.hidden = true;
    showProblem([]);
    return [];
  }
  results.ariaBusy = "true";
  try {
    const offset = (view.page - 1) * PAGE;
    const answer = await ask("search", { q, sort: view.sort, offset, limit: PAGE }, signal);
    if (answer.hits.length === 0 && view.page > 1) {
      go({ page: Math.max(1, Math.ceil(answer.count / PAGE)) }, "correction");
      return [];
    }
    showProblem([]);
    showHits(answer);
    chart(q, answer.count, signal).catch(fail);
    return answer.hits;
  } catch (error) {
    if (signal.aborted) return [];
    await fail(error);
    if (!signal.aborted) results.hidden = true;
    return [];
  } finally {
    if (!signal.aborted) results.ariaBusy = "false";
  }
}

/**
 * The chart reads the date of every hit, so it follows the hits and does not hold them up.
 * @param {string} q
 * @param {number} count
 * @param {AbortSignal} signal
 */
async function chart(q, count, signal) {
  const subject = JSON.stringify([q, count, labels.chart]);
  if (subject === charted) return;
  const figure = find("figure", "chart");
  // Until it is redrawn, its bars are another query's.
  [charted, figure.ariaBusy, figure.inert] = ["", "true", true];
  showChart(count < 2 ? [] : (await ask("dates", { q }, signal)).dates);
  [charted, figure.ariaBusy, figure.inert] = [subject, "false", false];
}
