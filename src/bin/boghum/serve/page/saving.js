// Links that save hits or a chat as a file.

import { addressOf } from "./api.js";
import { zone } from "./clock.js";
import { make } from "./dom.js";
import { labels } from "./settings.js";

/** A longer name is refused by some file systems, at up to four bytes a character. */
const NAME_CHARACTERS = 50;

/**
 * @param {HTMLElement} place
 * @param {string} title What is saved, for the file's name and heading.
 * @param {import("./api.js").Parameters} parameters Which messages, and in what order.
 */
export function offerToSave(place, title, parameters) {
  const short = [...title].slice(0, NAME_CHARACTERS).join("");
  const name = short.replace(/[^\p{L}\p{M}\p{N}-]+/gu, " ").trim() || "boghum";
  const links = ["csv", "html"].map((kind) => {
    const link = make("a", "", kind.toUpperCase());
    link.href = addressOf("export", { ...parameters, as: kind, title: short, tz: zone });
    link.download = `${name}.${kind}`;
    link.title = link.ariaLabel = labels.saveAs(kind.toUpperCase());
    return link;
  });
  place.replaceChildren(make("span", "", labels.save), ...links);
}
