// @ts-nocheck: it runs in Deno, in simulated DOMs and in browsers.
// Finds the classes of a window whose instances pass for equal though a getter tells them apart.

const ARGUMENTS = [
  [[], []],
  [["a"], ["b"]],
  [["utf-8"], ["utf-16le"]],
  [[1, 1], [2, 2]],
  [[{ highWaterMark: 1 }], [{ highWaterMark: 2 }]],
  [["a", { bubbles: true }], ["a", { bubbles: false }]],
  [["a", { detail: 1, key: "a", data: "a" }], ["a", { detail: 2, key: "b", data: "b" }]],
  [[() => {}, { rootMargin: "1px" }], [() => {}, { rootMargin: "2px" }]],
];

/** Making one of these reaches the network or a device, starts a thread, or asks the user. */
const ACTIVE =
  /Worker|Socket|Transport|EventSource|Channel|^RTC|Audio|Speech|Notification|Presentation|Payment|Sensor|Window|^(Async|Generator)?Function$/;

/** A place in a pool of memory, and a clock, are no part of a value. */
const INCIDENTAL = /^(Buffer|DocumentTimeline)$/;

function attempt(work) {
  try {
    return work();
  } catch {
    // Most classes refuse most arguments.
  }
}

function readings(object) {
  const found = [];
  for (let at = object; at && Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (!get || key === "timeStamp" || key === "stack") continue;
      const value = attempt(() => object[key]);
      if (value instanceof Promise) value.catch(() => {});
      if (Object(value) !== value) found.push(`${key}=${String(value)}`);
    }
  }
  return found.join();
}

/** How many differing pairs were tried, and the classes of those that `isEqual` let pass. */
export function walk(window, isEqual) {
  const missed = new Set();
  let tried = 0;
  for (const name of Object.getOwnPropertyNames(window)) {
    if (!/^[A-Z]/.test(name) || ACTIVE.test(name) || INCIDENTAL.test(name)) continue;
    for (const pair of ARGUMENTS) {
      const [a, b] = pair.map((args) => attempt(() => new window[name](...args)));
      if (!a || !b || "nodeType" in a || readings(a) === readings(b)) continue;
      tried++;
      if (isEqual(a, b)) missed.add(name);
    }
  }
  return { tried, missed: [...missed] };
}

/** Pairs of makers. Each makes equal values, which differ from the other's at the named getter. */
export function samples(window) {
  const style = (text) => () => {
    const element = window.document.createElement("p");
    element.setAttribute("style", text);
    return element.style;
  };
  class Saved extends window.Event {
    id = 1;
  }
  const custom = (id) => () => new window.CustomEvent("a", { detail: { id } });
  const key = (key) => () => new window.KeyboardEvent("keydown", { key });
  return [
    [custom(1), custom(2), "detail.id"],
    [() => new Saved("a"), () => new Saved("b"), "type"],
    ...window.document
      ? [
        [key("a"), key("b"), "key"],
        [style("color: red"), style("color: blue"), ""],
        [style("--x: 1"), style("--x: 2"), ""],
      ]
      : [],
  ];
}
