// Hits over time, as bars that each filter by their period.

import { filter } from "./address.js";
import { button, find, isolated, make } from "./dom.js";
import { labels } from "./settings.js";

/** @import { Period } from "./api.js" */

const MAX_BARS = 62;
const DAY = 24 * 60 * 60 * 1000;

const chart = find("figure", "chart");
const bars = find("div", "bars");
const axis = find("div", "axis");
const reading = find("span", "reading");

/**
 * A way to divide time: into periods with consecutive numbers, which `date:` knows by their names.
 * @typedef {{number: (date: string) => number, name: (number: number) => string}} Unit
 */

/** @param {number} number */
const year = (number) => String(Math.min(number, 9999)).padStart(4, "0");

/** @type {Unit} */
const DAYS = {
  number: (date) => Date.parse(date) / DAY,
  name: (number) => new Date(number * DAY).toISOString().slice(0, 10),
};

/** @type {Unit} */
const MONTHS = {
  number: (date) => Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7)) - 1,
  name: (number) => `${year(Math.floor(number / 12))}-${String((number % 12) + 101).slice(1)}`,
};

/** @type {Unit[]} */
const YEARS = [1, 10, 200].map((span) => ({
  number: (date) => Math.floor(Number(date.slice(0, 4)) / span),
  name: (number) =>
    span === 1 ? year(number) : `${year(number * span)}..${year(number * span + span - 1)}`,
}));

/**
 * Every period from the first date to the last, in the finest unit that fits.
 * @param {Period[]} dates Not empty.
 * @returns {Period[]}
 */
function periods(dates) {
  const [first, last] = [dates[0].date, dates[dates.length - 1].date];
  const units = [DAYS, MONTHS, ...YEARS];
  const unit =
    units.find((unit) => unit.number(last) - unit.number(first) < MAX_BARS) ??
    units[units.length - 1];
  const start = unit.number(first);
  const all = Array.from({ length: unit.number(last) - start + 1 }, (_, index) => ({
    date: unit.name(start + index),
    count: 0,
  }));
  for (const { date, count } of dates) all[unit.number(date) - start].count += count;
  return all;
}

/** @param {Period} period */
function read({ date, count }, lead = "") {
  reading.replaceChildren(lead, isolated(date, "ltr"), " · ", labels.hits(count));
}

/** @param {Period[]} dates */
export function showChart(dates) {
  chart.hidden = dates.length < 2;
  if (chart.hidden) return;
  const all = periods(dates);
  const peak = all.reduce((peak, period) => (period.count > peak.count ? period : peak));
  /** @param {Period} period */
  const bar = (period) => {
    if (period.count === 0) return make("span", "");
    const fill = make("span", "");
    fill.style.height = `${(100 * period.count) / peak.count}%`;
    const element = button("", () => filter("date", period.date), fill);
    element.ariaLabel = `${period.date}: ${labels.hits(period.count)}`;
    // The chart is one stop for the Tab key, and the arrows move within it.
    element.tabIndex = period === peak ? 0 : -1;
    element.onpointerenter = element.onfocus = () => read(period);
    return element;
  };
  bars.replaceChildren(...all.map(bar));
  const readPeak = () => read(peak, `${labels.peak}: `);
  bars.onpointerleave = readPeak;
  readPeak();
  axis.replaceChildren(...[all[0], all[all.length - 1]].map(({ date }) => make("span", "", date)));
}
