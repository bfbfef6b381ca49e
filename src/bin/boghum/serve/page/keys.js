// Using the page from the keyboard.

import { find } from "./dom.js";

const box = find("input", "query");
const dialog = find("dialog", "conversation");
const reader = find("section", "reader");

const ROWS = "#results:not([hidden]) #hits > li, #browse:not([hidden]) #names button";

/**
 * Moves the focus among `selector`'s elements.
 * @param {string} selector
 * @param {1 | -1} step
 * @returns {boolean} Whether there was one to move to.
 */
function move(selector, step) {
  const items = [...document.querySelectorAll(selector)];
  const current = items.findIndex((item) => item.contains(document.activeElement));
  // A long thread is entered at what is in sight, and not at its first message.
  const top = items[0]?.closest("#history")?.getBoundingClientRect().top;
  const target =
    current < 0 && top !== undefined
      ? items.find((item) => item.getBoundingClientRect().top >= top)
      : items[current + step];
  if (!(target instanceof HTMLElement)) return false;
  target.focus();
  return true;
}

/**
 * Letters are known by their place, so that the keys work on a Uyghur layout too.
 * @param {KeyboardEvent} event
 * @returns {boolean} Whether the key meant something.
 */
function obey({ key, code, shiftKey, target }) {
  const inBox = target === box;
  if (!inBox && target instanceof HTMLInputElement) return false;
  const down = key === "ArrowDown" || (!inBox && code === "KeyJ");
  const up = !inBox && (key === "ArrowUp" || code === "KeyK");
  const thread = dialog.open ? "#messages" : !reader.hidden && "#lines";
  // The arrows scroll a thread, since a message may be taller than the window.
  if (thread && (down || up)) return !key.startsWith("Arrow") && move(`${thread} > li`, down ? 1 : -1);
  if (dialog.open) return false;
  if (down) return move(ROWS, 1);
  if (inBox) return false;
  if (up && move(ROWS, -1)) return true;
  if (key === "ArrowLeft" || key === "ArrowRight") {
    const inChart = target instanceof Element && target.matches("#bars > button");
    return inChart && move("#bars > button", key === "ArrowRight" ? 1 : -1);
  }
  const onSlash = code === "Slash" && key !== "/";
  if (key === "?" || (onSlash && shiftKey)) {
    find("button", "show-help").click();
    return true;
  }
  if (!(up || onSlash || key === "/" || key === "Escape")) return false;
  box.focus();
  if (!up) box.select();
  return true;
}

/** For when the focused element is about to go. On a phone it would bring up the keyboard. */
export function returnToBox() {
  if (!matchMedia("(pointer: coarse)").matches) box.focus();
}

export function listenToKeys() {
  addEventListener("keydown", (event) => {
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey || event.isComposing);
    if (isPlain && !event.defaultPrevented && obey(event)) event.preventDefault();
  });
}
