import { Number, Object } from "../../runtime/globals.ts";
import type { Actions } from "../protocol.ts";
import { text, wrong } from "./arguments.ts";
import { emulate } from "./emulation.ts";
import { fill, select, type, upload } from "./fields.ts";
import { host } from "./host_link.ts";
import { clicking, drag, hover, wheel } from "./mouse.ts";

const isSide = (side: unknown): boolean =>
  Number.isInteger(side) && side as number > 0 && side as number <= 10_000;

/** What the methods of `user` and `page` do. */
const actions: Actions = {
  click: clicking(1),
  dblclick: clicking(2),
  hover,
  drag,
  wheel,
  type,
  fill,
  clear: (target) => fill(target, ""),
  select,
  upload,
  press: (key) => host.call("press", text(key, "key")),
  emulate,
  setViewport(size) {
    const { width, height } = Object(size);
    if (isSide(width) && isSide(height)) return host.call("setViewport", width, height);
    throw wrong("size", size, "{ width, height }, each from 1 to 10000");
  },
  screenshot: (name) => host.call("screenshot", text(name, "name")),
};

/** The end of the last action, while any is under way. */
let queue: Promise<unknown> | undefined;

/** See `PageRuntime`. */
export function perform(name: keyof Actions, args: unknown[]): Promise<unknown> {
  const start = async (): Promise<unknown> => await actions[name](...args as never[]);
  const work = queue ? queue.then(start) : start();
  const leave = (): void => void (queue === end && (queue = undefined));
  const end: Promise<void> = queue = work.then(leave, leave);
  return work;
}
