// Using the page from the keyboard.

import { find } from "./dom.js";

const box = find("input", "query");
const dialog = find("dialog", "conversation");

/**
 * Moves the focus among `selector`'s elements.
 * @param {string} selector
 * @param {1 | -1} step
 * @returns {boolean} Whether there was one to move to.
 */
function move(selector, step) {
  const items = [...document.querySelectorAll(selector)];
  const target = items[items.findIndex((item) => item.contains(document.activeElement)) + step];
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
  const down = key === "ArrowDown" || (!inBox && code === "KeyJ");
  const up = !inBox && (key === "ArrowUp" || code === "KeyK");
  if (dialog.open) {
    // The arrows scroll here, since a message may be taller than the sheet.
    return (code === "KeyJ" || code === "KeyK") && move("#messages > li", down ? 1 : -1);
  }
  if (down) return move("#results:not([hidden]) #hits > li", 1);
  if (inBox) return false;
  if (up && move("#hits > li", -1)) return true;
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
