// Browsing an archive, narrowing a search and saving it, six hours east of UTC.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after } from "node:test";

import { launch, serve } from "./site.js";
import { parameter, press, sees, texts, visitor } from "./visit.js";

/** @import { Page } from "playwright-core" */

const SENDERS = ["Erkin", "Erkin Memet", "Ana"];

const browser = await launch();
const site = await serve();
after(() => Promise.all([browser.close(), site.stop()]));
const visit = visitor(browser, site.address, "Asia/Urumqi");

// One message a day from 1 January 2025, at 20:30 in UTC, which in Urumqi is 02:30 on the next day.
// They are stored newest first, as Facebook's are.
const diary = Array.from({ length: 300 }, (_, day) => ({
  id: `d${day}`,
  text: `${day % 10 === 0 ? "harvest" : "weather"} report ${day}`,
  from: SENDERS[day % 3],
  chat: "Orchard",
  date: new Date(Date.UTC(2025, 0, 1 + day, 20, 30)).toISOString(),
  reply_to: { 297: "gone", 298: "d3", 299: "d296" }[day],
}));
site.add(diary.toReversed());
site.add([
  { text: "=1+1 harvest", from: "Erkin", chat: "Orchard news", date: "2025-02-01T00:00:00Z" },
  { text: "a letter in no chat", date: "2020-01-01T00:00:00Z" },
  ...Array.from({ length: 60 }, (_, at) => ({ text: "hello", chat: `room ${at}`, date: "2021-01-01" })),
]);

/**
 * The day and the text of the first message that is wholly in sight in the chat.
 * @param {Page} page
 */
const topLine = (page) => () =>
  page.locator("#history").evaluate((scroller) => {
    const { top } = scroller.getBoundingClientRect();
    const line = [...scroller.querySelectorAll("li")].find((li) => li.getBoundingClientRect().top >= top);
    return [line?.dataset.day, line?.querySelector(".text")?.textContent];
  });

/** @type {(page: Page) => () => Promise<string | undefined>} */
const lastLine = (page) => async () => (await texts(page, "#lines .text")()).at(-1);

/** @type {(page: Page, kind: string) => Promise<{name: string, content: string}>} */
async function save(page, kind) {
  const started = page.waitForEvent("download");
  await page.getByRole("link", { name: `Save as ${kind}` }).click();
  const download = await started;
  return { name: download.suggestedFilename(), content: readFileSync(await download.path(), "utf8") };
}

visit("pick a chat, jump to a date, search, filter, follow a suggestion and save", async (page) => {
  const orchard = ["Orchard", "2025-10-28 02:30", "Ana", "weather report 299"];
  await sees(texts(page, "#names li:nth-child(2) bdi"), orchard);
  await page.click("#names li:nth-child(2) button");
  await sees(lastLine(page), "weather report 299");

  await page.fill("#day", "2025-03-01");
  await sees(topLine(page), ["2025-03-01", "weather report 58"]);
  await page.reload();
  await sees(topLine(page), ["2025-03-01", "weather report 58"]);

  await page.locator("#query").pressSequentially("harv");
  await sees(texts(page, "#count, .chip bdi"), ["Orchard", "30 hits"]);
  await sees(texts(page, ".by-from bdi"), ["Ana", "Erkin", "Erkin Memet"]);
  await press(page, "Erkin: 10 hits");
  await sees(texts(page, "#hits .from"), Array(10).fill("Erkin"));

  await page.fill("#query", "harvset");
  await sees(texts(page, "#count"), ["0 hits"]);
  await press(page, "harvest");
  await sees(texts(page, "#count"), ["10 hits"]);
  assert.equal(await page.inputValue("#query"), "harvest");

  await press(page, "Oldest first");
  await page.locator("#by-oldest[aria-pressed=true]").waitFor();
  const { name, content } = await save(page, "CSV");
  const rows = content.trimEnd().split("\r\n");
  assert.equal(name, "harvest from Erkin chat Orchard.csv");
  assert.deepEqual(rows.slice(0, 3), [
    "\ufeffid,date,chat,from,text",
    "d0,2025-01-02 02:30:00,Orchard,Erkin,harvest report 0",
    "d30,2025-02-01 02:30:00,Orchard,Erkin,harvest report 30",
  ]);
  assert.equal(rows.length, 11);
});

visit("a chat is read from its start to its end by scrolling, and saved whole", async (page) => {
  await page.goto(`${site.address}?chat=Orchard`);
  await press(page, "Start");
  await sees(topLine(page), ["2025-01-02", "harvest report 0"]);
  const scrolled = async () => {
    await page.locator("#history").evaluate((scroller) => scroller.scrollBy(0, 1e6));
    return texts(page, "#lines .text")();
  };
  await sees(scrolled, diary.map(({ text }) => text));
  await page.fill("#day", "2026-01-01");
  await sees(async () => (await texts(page, "#lines .text")()).length, 50);
  await sees(lastLine(page), "weather report 299");

  const { name, content } = await save(page, "HTML");
  assert.deepEqual([name, content.match(/<article/g)?.length], ["Orchard.html", 300]);
  assert(content.includes("Asia/Urumqi") && !content.includes("Orchard news"));
});

visit("the lists reach every chat, every sender and the messages in no chat", async (page) => {
  await press(page, "More");
  await page.getByText("room 0", { exact: true }).waitFor();
  await press(page, "Senders");
  await press(page, "Largest first");
  await sees(texts(page, "#names li:first-child .title"), ["Erkin"]);
  await page.click("#names li:first-child button");
  await sees(texts(page, "#count"), [`${site.texts("from:=Erkin").length} hits`]);
  await page.goto(site.address);
  await page.click(".everything button");
  await press(page, "Start");
  await sees(topLine(page), ["2020-01-01", "a letter in no chat"]);
});

visit("a reply shows what it answers, and leads there", async (page) => {
  await page.goto(`${site.address}?chat=Orchard`);
  await sees(texts(page, "#lines .quote > bdi"), [
    "Answers a message that is not in the archive",
    "weather report 3",
    "weather report 296",
  ]);
  await page.locator("button.quote").last().click();
  await sees(texts(page, "#lines :focus .text"), ["weather report 296"]);
  await page.locator("button.quote").first().click();
  await sees(texts(page, "#messages [aria-current] .text"), ["weather report 3"]);
  // The conversation is in order of time, and so is what it adds.
  const reports = diary.map(({ text }) => text);
  await sees(texts(page, "#messages .text"), reports.slice(0, 19));
  await page.click("#later");
  await sees(texts(page, "#messages .text"), reports.slice(0, 34));
});

visit("times, the chart and date: agree on the day", async (page) => {
  await page.fill("#query", "report date:2025-02-01..2025-02-02");
  await press(page, "2025-02-01: 1 hit");
  await sees(texts(page, "#hits :is(time, .text)"), ["2025-02-01 02:30", "harvest report 30"]);
});

visit("a zone that the server does not know is sent as its offset", async (page) => {
  await page.addInitScript(() => {
    const options = Intl.DateTimeFormat().resolvedOptions();
    Intl.DateTimeFormat.prototype.resolvedOptions = () => ({ ...options, timeZone: "Asia/Newer" });
  });
  await page.goto(`${site.address}?q=report+date:2025-02-01`);
  await sees(texts(page, "#hits :is(time, .text)"), ["2025-02-01 02:30", "harvest report 30"]);
});

visit("a word is a prefix until Enter, and without hits a wider search is offered", async (page) => {
  await page.keyboard.type("harv");
  await sees(texts(page, "#count, #unfinished bdi"), ["31 hits", "harv"]);
  await page.keyboard.press("Enter");
  await sees(texts(page, "#count, #unfinished"), ["0 hits"]);

  await page.fill("#query", "harvest weather from:=Ana");
  await press(page, "Any of the words 100");
  await sees(texts(page, "#count"), ["100 hits"]);
  await page.reload();
  await press(page, "Any of the words");
  await sees(texts(page, "#count"), ["0 hits"]);

  await page.goto(`${site.address}?${new URLSearchParams({ q: 'harvest chat:="room 1"' })}`);
  await press(page, "Without the filters 31");
  await sees(parameter(page, "q"), "harvest");
});

visit("a newer search closes the request of the older", async (page) => {
  await page.route("**/api/search?q=weather*", () => {});
  const asked = page.waitForRequest(/q=weather/);
  await page.fill("#query", "weather");
  await asked;
  const closed = page.waitForEvent("requestfailed");
  await page.fill("#query", "harvest");
  assert.match((await closed).url(), /q=weather/);
  await sees(texts(page, "#count"), ["31 hits"]);
});
