// Times in the browser's zone, which the server is told with every query.

/** The zone as the server takes it. */
export let zone = Intl.DateTimeFormat().resolvedOptions().timeZone || "unknown";
/** Minutes ahead of UTC, once the zone has had to become an offset. */
let fixedOffset = NaN;

/**
 * For a server that does not know the zone by its name. Times are then shown by today's offset too,
 * so that a message still stands under the day that `date:` finds it on.
 */
export function useOffset() {
  fixedOffset = -new Date().getTimezoneOffset();
  const clock = new Date(Math.abs(fixedOffset) * 60_000).toISOString().slice(11, 16);
  zone = `UTC${fixedOffset < 0 ? "-" : "+"}${clock}`;
}

/**
 * @param {string} date In UTC, as the server sends it.
 * @returns {{day: string, minute: string}} Such as `2024-03-01` and `09:30`.
 */
export function local(date) {
  const moment = new Date(date);
  const shown = new Date(moment.getTime() + fixedOffset * 60_000);
  if (Number.isNaN(fixedOffset)) {
    shown.setUTCFullYear(moment.getFullYear(), moment.getMonth(), moment.getDate());
    shown.setUTCHours(moment.getHours(), moment.getMinutes());
  }
  const [day, time] = shown.toISOString().split("T");
  return { day, minute: time.slice(0, 5) };
}
