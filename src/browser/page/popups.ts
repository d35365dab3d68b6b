// The host hears of a popup only some time after it opens, which may be during the next case.

import { globalThis, live, Proxy, Reflect } from "../../runtime/globals.ts";

const popups: Window[] = [];

/** Keeps each window that `open()` makes. */
export function watchPopups(): void {
  globalThis.open = new Proxy(live.open, {
    apply(...args) {
      const opened = Reflect.apply(...args) as Window | null;
      if (opened && opened.top !== globalThis as unknown) popups.push(opened);
      return opened;
    },
  });
}

/** Closes them. */
export function closePopups(): void {
  for (const popup of popups.splice(0)) popup.close();
}
