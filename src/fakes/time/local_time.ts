// Notices each use of the local time zone, which no fake can change.

import {
  globalThis,
  Intl,
  live,
  Number,
  Object,
  original,
  Proxy,
  Reflect,
  Set,
  WeakMap,
} from "../../runtime/globals.ts";
import { stackAbove } from "../../runtime/stack.ts";
import { patch, type Restorable } from "../../scope/patcher.ts";
import type { Callable } from "../../values/kinds.ts";
import { together } from "../install.ts";

type Options = { timeZone?: unknown } | null | undefined;

const { parse } = live.Date;
const { getTime } = live.Date.prototype;
const { DateTimeFormat } = Intl;

// Every current UTC offset is in whole minutes, so the methods for seconds are left out.
const LOCAL_METHOD =
  /^([gs]et(FullYear|Year|Month|Date|Day|Hours|Minutes|TimezoneOffset)|to(Date|Time)?String)$/;
const UTC_DAY = /^([+-]\d{6}|\d{4})(-\d\d){0,2}$/;
const ZONE = /(?<![a-z])(z|utc?|gmt|[ecmp][sd]t)(?![a-z])|:\d\d?(\.\d+)?\s*([ap]m\s*)?[+-]\d/i;

/** The stack when V8's console stringifies a date for the inspector. Deno prints it in UTC. */
const FOR_INSPECTOR =
  /toPrimitive\] .*\n.*\b(log|debug|info|warn|error|dir|dirxml|table|trace|assert|group|groupCollapsed|timeLog)( \[as .*\])? \(<anonymous>\)/;

/** Listeners for each use of local time, which get the name of the API. They may throw. */
const watchers = new Set<(use: string) => void>();

function note(use: string): void {
  for (const watcher of watchers) watcher(use);
}

function isLocalText(text: unknown): boolean {
  return typeof text === "string" && !UTC_DAY.test(text) &&
    !ZONE.test(text.replace(/\([^()]*\)/g, "")) && !Number.isNaN(parse(text));
}

/** Notes a call of `Date` that uses local time. A fake `Date` must call this. */
export function noteDateCall(args: unknown[], isNew: boolean): void {
  if (watchers.size === 0) return;
  if (!isNew) note("Date()");
  else if (args.length > 1) note("new Date(year, month)");
  else if (isLocalText(args[0])) note("new Date() of text with no offset");
}

/** Whether `zone` names the zone that the process is in. */
export function isLocalZone(zone: string): boolean {
  const nameOf = (timeZone?: string): string =>
    new DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  try {
    // As for the system, a leading colon means nothing, and an empty name means UTC.
    return nameOf(zone.replace(/^:/, "") || "UTC") === nameOf();
  } catch {
    return false;
  }
}

/** A formatter is bound to the local zone when it is made, but it may never show a time. */
function watchFormatter(formatter: Intl.DateTimeFormat, [, options]: unknown[]): object {
  if ((options as Options)?.timeZone !== undefined) return formatter;
  const use = "an Intl.DateTimeFormat with no timeZone";
  const inherited = (name: string, args: unknown[]): object =>
    Reflect.get(Object.getPrototypeOf(formatter), name, formatter).apply(formatter, args);
  const define = (name: string, value: Callable): unknown =>
    Object.defineProperty(formatter, name, { value, writable: true, configurable: true });
  for (const name of ["format", "formatToParts", "formatRange", "formatRangeToParts"]) {
    define(name, (...args: unknown[]) => (note(use), inherited(name, args)));
  }
  define("resolvedOptions", () =>
    new Proxy(inherited("resolvedOptions", []), {
      get: (target, key) => (key === "timeZone" && note(use), Reflect.get(target, key)),
    }));
  return formatter;
}

/** Wraps a class in a Proxy, both as `owner[name]` and as its instances' `constructor`. */
function watchClass(owner: object, name: string, traps: ProxyHandler<Callable>): Restorable[] {
  const proxies = new WeakMap<object, object>();
  const change = (beneath?: PropertyDescriptor): PropertyDescriptor => {
    const real = beneath!.value;
    if (!proxies.has(real)) proxies.set(real, new Proxy(real, traps));
    return { ...beneath, value: proxies.get(real) };
  };
  const { prototype } = Reflect.get(owner, name);
  return [patch("fake", owner, name, change), patch("fake", prototype, "constructor", change)];
}

function watchMethod(
  owner: object,
  name: string,
  isLocal: (args: unknown[], self: unknown) => boolean,
): Restorable {
  const apply = (real: Callable, self: unknown, args: unknown[]): unknown => {
    if (isLocal(args, self) && !(name === "toString" && FOR_INSPECTOR.test(stackAbove(apply, 2)))) {
      note(`${name}()`);
    }
    return Reflect.apply(real, self, args);
  };
  return patch("fake", owner, name, (beneath) => ({
    ...beneath,
    value: new Proxy(beneath!.value, { apply }),
  }));
}

/** Calls `watcher` before each use of local time through `Date`, `Intl` or `Temporal`. */
export function watchLocalTime(watcher: (use: string) => void): () => void {
  const lacksZone = ([, options]: unknown[]): boolean =>
    (options as Options)?.timeZone === undefined;
  const isValid = (date: unknown): boolean => !Number.isNaN(getTime.call(date));
  const dateMethods = Object.getOwnPropertyNames(live.Date.prototype).flatMap((name) => {
    const isLocale = name.startsWith("toLocale");
    if (!isLocale && !LOCAL_METHOD.test(name)) return [];
    return watchMethod(
      live.Date.prototype,
      name,
      (args, date) => (name.endsWith("Year") || isValid(date)) && (!isLocale || lacksZone(args)),
    );
  });
  const temporal = original("Temporal");
  const temporalMethods = !temporal ? [] : [
    watchMethod(temporal.Instant.prototype, "toLocaleString", lacksZone),
    watchMethod(temporal.Now, "timeZoneId", () => true),
    ...Object.getOwnPropertyNames(temporal.Now).filter((name) => name.endsWith("ISO"))
      .map((name) => watchMethod(temporal.Now, name, ([zone]) => zone === undefined)),
  ];
  const patches = together(
    ...dateMethods,
    ...temporalMethods,
    watchMethod(live.Date, "parse", ([text]) => isLocalText(text)),
    ...watchClass(globalThis, "Date", {
      apply: (real, self, args) => (noteDateCall(args, false), Reflect.apply(real, self, args)),
      construct(real, args, target): object {
        noteDateCall(args, true);
        return Reflect.construct(real, args, target);
      },
    }),
    ...watchClass(Intl, "DateTimeFormat", {
      apply: (real, self, args) => watchFormatter(Reflect.apply(real, self, args), args),
      construct: (real, args, target) =>
        watchFormatter(Reflect.construct(real, args, target), args),
    }),
  );
  watchers.add(watcher);
  return () => {
    watchers.delete(watcher);
    patches.restore();
  };
}
