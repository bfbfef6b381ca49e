// Asking the server. docs/page.md describes its answers.

/**
 * @typedef {[start: number, end: number]} Range Bytes of a text in UTF-8.
 *
 * @typedef {object} Match
 * @property {number} number
 * @property {Range[]} [ranges]
 * @property {Range} [snippet]
 * @property {Record<string, [before: number, after: number] | undefined>} [cut]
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
 *
 * @typedef {object} Answers
 * @property {{count: number, hits: Message[]}} search
 * @property {{count: number, dates: Period[]}} dates
 * @property {{messages: Message[]}} conversation
 * @property {{language: string, messages: number}} archive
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

/**
 * Throws once `signal` is aborted, so an answer that comes too late is never shown.
 * @template {keyof Answers} Route
 * @param {Route} route
 * @param {Record<string, string | number>} parameters
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Route]>}
 */
export async function ask(route, parameters, signal) {
  const pairs = Object.entries(parameters).map(([name, value]) => [name, String(value)]);
  const address = `/api/${route}?${new URLSearchParams(pairs)}`;
  if (address.length > MAX_ADDRESS) throw new Refusal(TOO_LONG, "");
  const response = await fetch(address, { signal }).catch(() => undefined);
  const body = await response?.json().catch(() => undefined);
  signal?.throwIfAborted();
  if (!response || !body) throw new Refusal(0, "");
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}
