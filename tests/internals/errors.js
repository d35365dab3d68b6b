// Probes of how Deno raises the errors that nothing catches. Each export is the body of one test.

import assert from "node:assert/strict";

const RAISE = {
  error: () =>
    setTimeout(() => {
      throw new Error("stray");
    }),
  unhandledrejection: () => void Promise.reject(new Error("stray")),
};

/** Raises a stray error, and gives what the listener makes of its event. */
function hear(type, listener) {
  return new Promise((resolve) => {
    addEventListener(type, (event) => resolve(listener(event)), { once: true });
    RAISE[type]();
  });
}

export async function raisingFrames() {
  Error.stackTraceLimit = 13;
  for (const type of Object.keys(RAISE)) {
    const { stack } = await hear(type, (event) => (event.preventDefault(), new Error()));
    assert.match(stack, /\b(reportException|processUnhandledPromiseRejection) \(ext:/);
  }
}

export async function lastRead() {
  for (const type of Object.keys(RAISE)) {
    await hear(type, (event) =>
      new Promise((resolve) => {
        const get = () => {
          if (event.eventPhase !== Event.NONE) return false;
          event.preventDefault();
          resolve();
          return true;
        };
        Object.defineProperty(event, "defaultPrevented", { get });
      }));
  }
}

export async function asyncId() {
  const { createHook, executionAsyncId } = process.getBuiltinModule("node:async_hooks");
  const timers = [];
  createHook({ init: (id, type) => type === "Timeout" && timers.push(id) }).enable();
  const id = await hear("error", (event) => (event.preventDefault(), executionAsyncId()));
  assert.deepEqual(timers, [id]);
}
