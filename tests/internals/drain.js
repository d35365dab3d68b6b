// A preload that leaves work running, and hides it from Deno's wait for an empty event loop.

import net from "node:net";

const { core } = Deno[Deno.internal];

/** Each starts its work, and gives what hides it. */
const kinds = {
  timer() {
    setInterval(() => {}, 1000);
    return (model) => {
      const key = Object.getOwnPropertySymbols(model).find((key) => key.description === "refed");
      const timer = { [key]: true };
      core.unrefTimer(timer);
      return () => core.refTimer(timer);
    };
  },
  operation() {
    Deno.listen({ hostname: "127.0.0.1", port: 0 }).accept();
    return () => {
      const promises = Array.from({ length: 1000 }, (_, id) => id)
        .filter((id) => core.hasPromise(id)).map((id) => ({ [core.promiseIdSymbol]: id }));
      for (const promise of promises) core.unrefOpPromise(promise);
      return () => promises.forEach((promise) => core.refOpPromise(promise));
    };
  },
  async handle() {
    await new Promise((resolve) => net.createServer().listen(0, "127.0.0.1", resolve));
    return () => {
      const handles = process._getActiveHandles().flatMap(({ _handle }) => _handle ?? []);
      for (const handle of handles) handle.unref();
      return () => handles.forEach((handle) => handle.ref());
    };
  },
};

const hide = await kinds[Deno.args[0]]();
let undo;
const timer = core.createSystemTimer(() => undo = hide(timer), 20, false);
const deadline = core.createSystemTimer(
  () => {
    throw new Error("Deno is still waiting for the work.");
  },
  30_000,
  false,
);
addEventListener("load", () => {
  core.cancelTimer(deadline);
  undo?.();
  console.log(`@${core.eventLoopHasMoreWork() ? "busy" : "idle"}`);
});
