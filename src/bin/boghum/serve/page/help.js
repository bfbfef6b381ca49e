// The query help, with examples that run on a click.

import { go } from "./address.js";
import { ask } from "./api.js";
import { zone } from "./clock.js";
import { button, find, isolated, make } from "./dom.js";
import { returnToBox } from "./keys.js";
import { OTHER_QUERIES, UYGHUR_QUERIES } from "./labels.js";
import { explain } from "./problem.js";
import { labels } from "./settings.js";

const help = find("section", "help");
const toggle = find("button", "show-help");
const size = find("p", "size");

let isWanted = false;

toggle.addEventListener("click", () => {
  isWanted = Boolean(help.hidden);
  showHelp();
  scrollTo(0, 0);
});

/** @param {boolean} isUyghur Whether the archive is. */
function showExamples(isUyghur) {
  const rows = (isUyghur ? UYGHUR_QUERIES : OTHER_QUERIES).flatMap((typed, index) => {
    const tryIt = () => {
      isWanted = false;
      go({ typed, filters: {}, prefix: false, any: false, chat: null, page: 1 });
      returnToBox();
    };
    const meaning = isUyghur || index > 0 ? labels.examples[index] : labels.plainWord;
    return [make("dt", "", button("", tryIt, isolated(typed))), make("dd", "", meaning)];
  });
  find("dl", "examples").replaceChildren(...rows);
}

export async function showHelp() {
  help.hidden = !isWanted;
  toggle.ariaExpanded = String(!help.hidden);
  if (help.hidden) return;
  try {
    const { language, messages } = await ask("archive", {});
    size.replaceChildren(labels.size(messages), " ", ...labels.zone(isolated(zone, "ltr")));
    showExamples(language === "ug");
  } catch (error) {
    size.replaceChildren(...explain(error).flatMap((line) => [...line.childNodes, " "]));
  }
}
