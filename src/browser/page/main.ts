/// <reference lib="dom" />
// The runtime that each page loads before its test file.

import { dispatchEvent, globalThis, live, Object, Symbol } from "../../runtime/globals.ts";
import {
  INLINE_SNAPSHOTS_KEY,
  type InlineSnapshot,
  PAGE_EVENTS_KEY,
  PAGE_KEY,
  PAGE_LIMIT_KEY,
  REGISTRY_KEY,
  SETTINGS_KEY,
  STORED_SNAPSHOTS_KEY,
} from "../../runtime/protocol.ts";
import type { PageMethods, PageRuntime, Thrown } from "../protocol.ts";
import { perform } from "./actions.ts";
import { forwardConsole } from "./console.ts";
import { defineDeno } from "./deno_global.ts";
import { host, pageMethods } from "./host_link.ts";
import { watchPopups } from "./popups.ts";
import { closeRegistration, pageRegistry, test, tests } from "./registration.ts";
import { endFile, finishTest, mustAwait, runTest } from "./test_run.ts";
import { describeThrown } from "./thrown.ts";
import { pageEvents, takeUncaught, watchUncaught } from "./uncaught.ts";
import { keepListening } from "./windows.ts";

const inlineSnapshots: InlineSnapshot[] = [];

function define(key: string, value: unknown): void {
  Object.defineProperty(globalThis, Symbol.for(key), { value });
}

function report(errors: unknown[]): Thrown[] {
  if (inlineSnapshots.length > 0) host.tell("inlineSnapshots", inlineSnapshots.splice(0));
  return errors.map((error) => describeThrown(error));
}

Object.assign(
  pageMethods,
  {
    async load(bundle, { settings, writesSnapshots, isListing, storedSnapshots, deno }) {
      defineDeno({ ...deno, test });
      Object.assign(globalThis, { name: "" });
      define(SETTINGS_KEY, settings);
      define(REGISTRY_KEY, pageRegistry(isListing));
      if (writesSnapshots) define(INLINE_SNAPSHOTS_KEY, inlineSnapshots);
      define(STORED_SNAPSHOTS_KEY, storedSnapshots);
      const errors: unknown[] = [];
      // Deno fires `load` when the test file has loaded, and the runner waits for that.
      await import(bundle).then(
        () => dispatchEvent(new live.Event("load")),
        (error) => errors.push(error),
      );
      closeRegistration();
      return { tests, errors: report([...errors, ...await takeUncaught()]) };
    },
    leaveOut(indexes) {
      for (const index of indexes) tests[index]!.note.isLeftOut = true;
    },
    async run(index) {
      const { errors, isFinal } = await runTest(index);
      return { errors: report(errors), isFinal };
    },
    abandon: async () => report(await finishTest()),
    end: async () => report(await endFile()),
    ping() {},
  } satisfies PageMethods,
);

define(PAGE_KEY, { perform, mustAwait } satisfies PageRuntime);
define(PAGE_LIMIT_KEY, (milliseconds: number) => host.tell("limit", milliseconds));

watchPopups();
forwardConsole();
watchUncaught();
define(PAGE_EVENTS_KEY, pageEvents);
// A navigation takes a while, and the case that starts one may have passed by then.
keepListening({
  type: "beforeunload",
  capture: true,
  listener: ({ isTrusted }) => {
    if (isTrusted) host.tell("leaving");
  },
});
