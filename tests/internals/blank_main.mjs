// A preload that replaces the test file, in a package whose type is CommonJS.

import { registerHooks } from "node:module";

const COPY = "probe:copy";
const compiling = registerHooks({
  resolve: (url, { parentURL }) => ({
    url: parentURL === COPY ? "node:module" : url,
    shortCircuit: true,
  }),
  load: (url, context, next) =>
    url === COPY ? (next(Deno.mainModule, context), {}) : next(url, context),
});
const unlinkable = `data:text/javascript,import { missing } from "${COPY}"`;
await import(unlinkable).catch(() => {});
compiling.deregister();

const source = 'console.log("@replaced");';
registerHooks({
  load: (url, context, next) =>
    url === Deno.mainModule ? { source, format: "module", shortCircuit: true } : next(url, context),
});
