// The language and the theme, which the browser remembers.

import { find } from "./dom.js";
import { LABELS } from "./labels.js";

const root = document.documentElement;

/**
 * @param {string} name
 * @param {string} [value] Stored first, if given.
 */
function remembered(name, value) {
  try {
    if (value) localStorage.setItem(name, value);
    return localStorage.getItem(name);
  } catch {
    // Where storage is turned off, a choice lasts as long as the page.
    return null;
  }
}

export let labels = LABELS.en;

/** @param {keyof typeof LABELS} language */
function speak(language) {
  labels = LABELS[language];
  [root.lang, root.dir] = [language, language === "ug" ? "rtl" : "ltr"];
  /** @type {Record<string, unknown>} */
  const words = labels;
  for (const element of document.querySelectorAll("[data-label], [data-name]")) {
    if (!(element instanceof HTMLElement)) continue;
    const { label, name } = element.dataset;
    if (label) element.textContent = String(words[label]);
    if (name) element.ariaLabel = String(words[name]);
    if (name && element instanceof HTMLButtonElement) element.title = String(words[name]);
  }
  find("button", "language").lang = language === "ug" ? "en" : "ug";
}

/** @param {() => void} relabel Redraws whatever holds labels of the language before. */
export function applySettings(relabel) {
  const readsUyghur = navigator.languages.some((tag) => /^ug\b/.test(tag));
  const language = remembered("language") ?? (readsUyghur ? "ug" : "en");
  speak(language === "ug" ? "ug" : "en");
  find("button", "language").onclick = () => {
    const other = root.lang === "ug" ? "en" : "ug";
    remembered("language", other);
    speak(other);
    relabel();
  };

  root.dataset.theme = remembered("theme") ?? "system";
  find("button", "theme").onclick = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const now = root.dataset.theme === "system" ? system : root.dataset.theme;
    const other = now === "dark" ? "light" : "dark";
    // Going back to the system's theme is following it again.
    root.dataset.theme = other === system ? "system" : other;
    remembered("theme", root.dataset.theme);
  };
}
