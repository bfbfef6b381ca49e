// The search page, used as a person uses it.

import assert from "node:assert/strict";
import { after } from "node:test";

import { launch, serve } from "./site.js";
import { parameter, press, sees, texts, visitor } from "./visit.js";

/** @import { Page } from "playwright-core" */

const MARKUP = `<img src=x onerror="alert(1)"><script>alert(2)</script> <b>kawap</b> &amp; </p>`;
const NAME = `<i>O'Neil</i> "the \\ boss" «x» OR`;

const browser = await launch();
const site = await serve();
after(() => Promise.all([browser.close(), site.stop()]));
site.add([
  { text: MARKUP, from: NAME, chat: `<svg onload=alert(3)>"`, subject: "<h1>hello</h1>" },
  { text: "kawap", from: "Neil", chat: "other" },
  { text: "PDF ھۆججەتنى ساڭا ئەۋەتتىم" },
  ...Array.from({ length: 80 }, (_, index) => ({ text: `line ${index}`, chat: "long" })),
  { text: `${"گەپ ".repeat(9000)}نىشان ${"گەپ ".repeat(9000)}`, from: "w".repeat(3000) },
]);

const visit = visitor(browser, site.address);

/** @type {(page: Page, query: string) => Promise<unknown>} */
const open = (page, query) => page.goto(`${site.address}?${new URLSearchParams({ q: query })}`);

/**
 * Waits for the hits that the command gives for `query`, and for that query in the address.
 * @param {Page} page
 * @param {string} query
 */
async function seesHits(page, query, sort = "relevance", offset = 0) {
  await sees(parameter(page, "q"), query);
  const isUnfinished = parameter(page, "prefix")() !== null;
  const meant = isUnfinished ? query.replace(/\p{L}+(?=$| \) from:)/u, "($& OR $&*)") : query;
  const all = site.texts(meant, sort);
  await sees(texts(page, "#count"), [`${all.length} ${all.length === 1 ? "hit" : "hits"}`]);
  const areShown = async () =>
    (await texts(page, "#hits .text")()).map((shown, index) =>
      all[offset + index]?.includes(shown.replace(/^… | …$/g, "")),
    );
  await sees(areShown, Array(Math.min(20, all.length - offset)).fill(true));
}

visit("typing shows hits, with their matches marked in every script", async (page) => {
  await page.keyboard.type("كىتاب");
  await seesHits(page, "كىتاب");
  const marks = await texts(page, "#hits mark")();
  assert(
    marks.length >= 20 && marks.every((mark) => /^(كىتاب|kitab|кита[бп])\p{L}*$/iu.test(mark)),
  );
  await page.fill("#query", "🌹 OR 合同 OR яқти");
  await sees(async () => (await texts(page, "mark")()).sort(), ["яқти", "合同", "合同", "🌹"]);
});

visit("Arabic letters stay joined across a mark", async (page) => {
  await open(page, '"كىتابلىرىمىزنى"');
  await page.locator("mark").waitFor();
  const [whole, split, parted] = await page.locator("#hits .text").evaluate((paragraph) => {
    const mark = document.createElement("mark");
    mark.append("غغ");
    // Letters take other widths when they join, and U+200C keeps them from it.
    return [["غغغغ"], ["غ", mark, "غ"], ["غ\u200cغغ\u200cغ"]].map((parts) => {
      const word = paragraph.appendChild(document.createElement("div"));
      word.style.width = "max-content";
      word.append(...parts);
      return word.getBoundingClientRect().width;
    });
  });
  assert(
    Math.abs(split - whole) < 0.5 && Math.abs(parted - whole) > 2,
    `${[whole, split, parted]}`,
  );
});

visit("each message reads in its own direction", async (page) => {
  await open(page, '"ھۆججەتنى" OR printer OR favourite');
  const directions = () =>
    page.locator("#hits .text").evaluateAll((all) => {
      const pairs = all.map((p) => [p.textContent.split(" ")[0], getComputedStyle(p).direction]);
      return Object.fromEntries(pairs);
    });
  const expected = { PDF: "rtl", The: "ltr", My: "ltr" };
  await sees(directions, expected);
  await press(page, "ئۇيغۇرچە");
  await sees(texts(page, "#count"), ["3 نەتىجە"]);
  await page.reload();
  await sees(texts(page, "#count"), ["3 نەتىجە"]);
  assert.equal(await page.getAttribute("html", "dir"), "rtl");
  await sees(directions, expected);
});

visit("a sender, a chat, a bar and a date each filter, and going back undoes it", async (page) => {
  await page.keyboard.type("kitab OR chay");
  await seesHits(page, "kitab OR chay");
  await press(page, "گۈلنار");
  const from = '( kitab OR chay ) from:="گۈلنار"';
  await seesHits(page, from);
  await press(page, "كىتاب كۇلۇبى");
  const chat = `${from} chat:="كىتاب كۇلۇبى"`;
  await seesHits(page, chat);
  await press(page, "2024-11: 2 hits");
  await seesHits(page, `${chat} date:2024-11`);
  await page.goBack();
  await press(page, "2024-04-23 05:00");
  await seesHits(page, `${chat} date:2024-04-23`);

  await page.goto(page.url().replace("/?", "/?sort=relevance&"));
  await sees(texts(page, ".chip bdi"), ["گۈلنار", "كىتاب كۇلۇبى", "2024-04-23"]);
  assert.equal(await page.inputValue("#query"), "kitab OR chay");
  await page.locator(".chip").last().click();
  await seesHits(page, chat);
});

visit("a run of typing is one step of the history", async (page) => {
  for (const query of ["nan", "nan OR chay"]) {
    await page.fill("#query", query);
    await seesHits(page, query);
  }
  await page.keyboard.press("Enter");
  await page.fill("#query", "kitab");
  await seesHits(page, "kitab");
  await page.goBack();
  await seesHits(page, "nan OR chay");
  await page.goBack();
  await sees(() => page.inputValue("#query"), "");
  await sees(texts(page, "#hits li"), []);
  await press(page, "How to search");
  await press(page, "كىتاب*");
  await seesHits(page, "كىتاب*");
});

visit("hits are sorted and paged", async (page) => {
  await open(page, "kitab");
  await press(page, "Newest first");
  await seesHits(page, "kitab", "date");
  await press(page, "Next");
  await seesHits(page, "kitab", "date", 20);
  await press(page, "Oldest first");
  await seesHits(page, "kitab", "oldest");
  await page.goto(`${site.address}?q=line&page=99`);
  await seesHits(page, "line", "relevance", 60);
  assert(await page.isDisabled("#next"));
});

visit("a conversation opens around its hit, and grows both ways", async (page) => {
  /** @type {(from: number, to: number) => string[]} */
  const lines = (from, to) => Array.from({ length: to - from }, (_, at) => `line ${from + at}`);
  await open(page, "line 25");
  await press(page, "Conversation");
  await sees(texts(page, "#messages .text"), lines(10, 41));
  await sees(texts(page, "#messages [aria-current] mark"), ["line", "25"]);
  await page.reload();
  await press(page, "Earlier messages");
  await press(page, "Later messages");
  await sees(texts(page, "#messages .text"), lines(0, 56));
  assert(await page.isHidden("#earlier"));
  await page.goBack();
  await page.locator("dialog").waitFor({ state: "hidden" });
  await seesHits(page, "line 25");
});

visit("markup in a message, a name or a query stays text", async (page) => {
  const injected = page.locator("body :is(b, i, script, [onerror], [onload]), .subject h1");
  await page.keyboard.type("onerror OR kawap");
  await seesHits(page, "onerror OR kawap");
  await press(page, NAME);
  await sees(texts(page, "#hits .text"), [MARKUP]);
  await page.click("#hits .chat");
  await sees(texts(page, ".chip bdi"), [NAME, `<svg onload=alert(3)>"`]);
  await page.goto(page.url().replace("/?", "/?page=1&"));
  await sees(texts(page, ".chip bdi"), [NAME, `<svg onload=alert(3)>"`]);
  await press(page, "Conversation");
  await sees(texts(page, "#messages :is(.from, .subject, .text)"), [
    NAME,
    "<h1>hello</h1>",
    MARKUP,
  ]);
  assert.equal(await injected.count(), 0);

  await press(page, "Open the chat");
  await sees(texts(page, "#chat-name, #lines .text"), [`<svg onload=alert(3)>"`, MARKUP]);
  assert.equal(await injected.count(), 0);
  await press(page, "Back to the chats");
  await page.fill("#find-name", "<svg");
  await sees(texts(page, "#names bdi:not(.when *)"), [`<svg onload=alert(3)>"`, NAME, MARKUP]);
  assert.equal(await injected.count(), 0);

  await open(page, "<b>a</b> (<i>b");
  await sees(texts(page, "#problem p:last-child"), ["<b>a</b> (<i>b"]);
  assert.equal(await injected.count(), 0);
});

visit("an error is shown in place, and goes when it is put right", async (page) => {
  await open(page, 'nan from:="ئالىم"');
  await page.fill("#query", '🌹 "ياخشى');
  await sees(texts(page, "#problem bdi"), [
    "This query cannot be read",
    "this quote is never closed",
    '🌹 "ياخشى',
  ]);
  await sees(texts(page, ".fault"), ['"']);
  await sees(texts(page, "#hits li"), []);
  await page.fill("#query", "书".repeat(9000));
  await sees(texts(page, "#problem"), ["This query is too long"]);
  await page.fill("#query", "yoqsoz");
  await page.locator("#nothing").waitFor();
  await sees(texts(page, "#problem"), []);
});

visit("a late answer does not replace a newer one", async (page) => {
  // The old answer has wholly arrived when the new query starts, so aborting it is not enough.
  await page.evaluate(() => {
    const fetchNow = fetch;
    const release = new Promise((resolve) => addEventListener("release", resolve));
    window.fetch = async (address, options) => {
      if (!String(address).includes("q=kitab")) return fetchNow(address, options);
      const body = await (await fetchNow(address)).json();
      document.body.dataset.held = "";
      await release;
      return Object.assign(new Response(), { json: async () => body });
    };
  });
  await page.fill("#query", "kitab");
  await page.locator("body[data-held]").waitFor();
  await page.fill("#query", "printer");
  await seesHits(page, "printer");
  await page.evaluate(() => dispatchEvent(new Event("release")));
  assert.deepEqual(await texts(page, "#count")(), ["1 hit"]);
});

visit("the keyboard is enough", async (page) => {
  const focus = () =>
    page.evaluate(() => document.activeElement?.querySelector(".text")?.textContent ?? "the box");
  const [first, second] = site.texts("مۇبارەك");
  await page.keyboard.type("مۇبارەك\n");
  await seesHits(page, "مۇبارەك");
  for (const [key, text] of [
    ["ArrowDown", first],
    ["j", second],
    ["Enter", second],
  ]) {
    await page.keyboard.press(key);
    await sees(focus, text);
  }
  await sees(texts(page, "#messages :focus .text"), [second]);
  await page.keyboard.press("Escape");
  await sees(parameter(page, "around"), null);
  await page.keyboard.press("ArrowUp");
  await sees(focus, first);
  await page.keyboard.press("?");
  await page.locator("#help").waitFor();
  await page.keyboard.press("/");
  await page.keyboard.type("printer");
  await seesHits(page, "printer");
});

visit(
  "on a phone even a huge message fits, and dark is dark",
  async (page) => {
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth > 360);
    const scheme = () => page.evaluate(() => getComputedStyle(document.documentElement).color);
    assert.equal(await overflow(), false);
    await open(page, "نىشان");
    await press(page, "Show all");
    await page.locator("#hits .note").waitFor();
    assert.deepEqual([await texts(page, "mark")(), await overflow()], [["نىشان"], false]);
    assert.equal(await scheme(), "rgb(230, 234, 234)");
    await press(page, "Light or dark");
    assert.equal(await scheme(), "rgb(29, 36, 38)");
  },
  { viewport: { width: 360, height: 700 }, colorScheme: "dark", isMobile: true, hasTouch: true },
);

visit("a new import is found, and a stopped server is reported", async (page) => {
  const own = await serve();
  try {
    await page.goto(`${own.address}?q=yéngiliq`);
    await sees(texts(page, "#count"), ["0 hits"]);
    own.add([{ text: "بىر يېڭىلىق بار" }]);
    await page.press("#query", "Enter");
    await sees(texts(page, "mark"), ["يېڭىلىق"]);
  } finally {
    await own.stop();
  }
  await page.press("#query", "Enter");
  await page.getByText("The server does not answer").waitFor();
});
