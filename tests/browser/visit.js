// Tests that each use the page in a tab of their own, and the steps that they share.

import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

/**
 * Gives a function that declares a test in a new tab. Such a test also fails on a script's error, a
 * breach of the content security policy, an alert, or a request to anywhere else.
 * @param {Browser} browser
 * @param {string} address
 * @returns {(name: string, steps: (page: Page) => Promise<void>, options?: BrowserContextOptions) => void}
 */
export function visitor(browser, address, timezoneId = "UTC") {
  return (name, steps, options) =>
    test(name, async () => {
      const page = await browser.newPage({ locale: "en", timezoneId, ...options });
      page.setDefaultTimeout(20_000);
      /** @type {string[]} */
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("dialog", (dialog) => faults.push(dialog.message()));
      page.on("console", (line) => /Policy|Trusted/.test(line.text()) && faults.push(line.text()));
      page.on("request", (request) => {
        if (new URL(request.url()).hostname !== "127.0.0.1") faults.push(request.url());
      });
      try {
        await page.goto(address);
        await steps(page);
      } finally {
        await page.close();
        assert.deepEqual(faults, []);
      }
    });
}

/**
 * Waits for the page to come to a state.
 * @template T
 * @param {() => T | Promise<T>} read
 * @param {T} expected
 */
export async function sees(read, expected) {
  for (const deadline = Date.now() + 20_000; ; await sleep(25)) {
    try {
      return assert.deepEqual(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** @type {(page: Page, selector: string) => () => Promise<string[]>} */
export const texts = (page, selector) => () => page.locator(`${selector}:visible`).allTextContents();
/** @type {(page: Page, name: string) => () => string | null} */
export const parameter = (page, name) => () => new URL(page.url()).searchParams.get(name);
/** @type {(page: Page, name: string) => Promise<void>} */
export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();
