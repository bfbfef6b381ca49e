// A `boghum serve` with an archive of its own, and a Chromium to look at it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

const { BOGHUM, CHROMIUM } = process.env;
assert(BOGHUM && CHROMIUM, "tests/browser/run sets BOGHUM and CHROMIUM");
const binary = BOGHUM;

const SAMPLE = fileURLToPath(new URL("../../index_data/sample.jsonl", import.meta.url));

export function launch() {
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  return chromium.launch({ executablePath: CHROMIUM, args });
}

/** Serves a new archive of the sample. */
export async function serve() {
  const folder = mkdtempSync(join(tmpdir(), "boghum-"));
  const archive = join(folder, "chats");
  execFileSync(binary, ["index", archive, SAMPLE], { stdio: "pipe" });
  const server = spawn(binary, ["serve", archive, "--port", "0"]);
  const exited = once(server, "exit");
  const [address] = await Promise.race([once(createInterface(server.stdout), "line"), exited]);
  assert.match(String(address), /^http:\/\/127\.0\.0\.1:\d+\/$/);
  return {
    address: String(address),

    /** @param {object[]} messages */
    add(messages) {
      const input = messages.map((message) => JSON.stringify(message)).join("\n");
      execFileSync(binary, ["index", archive, "-", "--format", "jsonl"], { input, stdio: "pipe" });
    },

    /**
     * The texts that the command finds, which the page has to agree with.
     * @param {string} query
     * @returns {string[]}
     */
    texts(query, sort = "relevance") {
      const args = ["search", "--json", "--limit", "0", "--sort", sort, query, archive];
      const lines = execFileSync(binary, args, { encoding: "utf8" }).trim().split("\n");
      return lines.map((line) => JSON.parse(line).text);
    },

    async stop() {
      server.kill("SIGINT");
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
