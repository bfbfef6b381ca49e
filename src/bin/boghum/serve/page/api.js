// Asking the server. docs/page.md describes its answers.

import { useOffset, zone } from "./clock.js";

/**
 * @typedef {[start: number, end: number]} Range Bytes of a text in UTF-8.
 *
 * @typedef {object} Match
 * @property {number} number
 * @property {Range[]} [ranges]
 * @property {Range} [snippet]
 * @property {Record<string, [before: number, after: number] | undefined>} [cut]
 * @property {{number?: number, from?: string, text?: string}} [reply]
 *
 * @typedef {object} Message
 * @property {string} id
 * @property {string} text
 * @property {string} [from]
 * @property {string} [chat]
 * @property {string} [date]
 * @property {Match} match
 *
 * @typedef {{date: string, count: number}} Period
 * @typedef {{name: string, cut?: boolean, count: number}} Counted
 * @typedef {Counted & {message: Message | null}} Listed
 * @typedef {Record<string, string | number | boolean | undefined>} Parameters
 *
 * @typedef {object} Stretch Part of a chat.
 * @property {number} count
 * @property {string | null} first
 * @property {string | null} last
 * @property {number} offset
 * @property {Message[]} messages
 *
 * @typedef {object} Answers
 * @property {{count: number, hits: Message[]}} search
 * @property {{count: number, dates: Period[]}} dates
 * @property {{count: number, chats: Names<Counted>, senders: Names<Counted>}} counts
 * @property {{suggestions: {typed: string, word: string}[]}} suggestions
 * @property {Names<Listed>} chats
 * @property {Names<Listed>} senders
 * @property {Stretch} chat
 * @property {{messages: Message[]}} conversation
 * @property {{language: string, messages: number}} archive
 */

/**
 * @template Name
 * @typedef {{count: number, names: Name[]}} Names
 */

/** The server's no. A status of 0 means that it did not answer at all. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** The status for a longer address than the server reads, and that length. */
export const TOO_LONG = 414;
const MAX_ADDRESS = 65_534;
/** The routes that need to know where a day begins. */
const ZONED = ["search", "dates", "counts", "suggestions", "chat"];

/**
 * @param {string} route
 * @param {Parameters} parameters Those without a value are left out.
 */
export function addressOf(route, parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return `/api/${route}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

/**
 * Throws once `signal` is aborted, so an answer that comes too late is never shown.
 * @template {keyof Answers} Route
 * @param {Route} route
 * @param {Parameters} parameters
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Route]>}
 */
export async function ask(route, parameters, signal) {
  const tz = ZONED.includes(route) ? zone : undefined;
  const address = addressOf(route, { ...parameters, tz });
  if (address.length > MAX_ADDRESS) throw new Refusal(TOO_LONG, "");
  const response = await fetch(address, { signal }).catch(() => undefined);
  const body = await response?.json().catch(() => undefined);
  signal?.throwIfAborted();
  if (!response || !body) throw new Refusal(0, "");
  if (body.error?.startsWith("bad parameter: tz:")) {
    useOffset();
    if (zone !== tz) return ask(route, parameters, signal);
  }
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}
