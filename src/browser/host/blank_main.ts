import { registerHooks } from "node:module";

const COPY = "rhum-probe:copy";

/**
 * Has Deno compile the main module without running it. Until Deno knows that a file of a CommonJS
 * package is an ES module, it loads that file without asking the hooks.
 */
async function compileMain(): Promise<void> {
  const hooks = registerHooks({
    resolve: (specifier, { parentURL }) => ({
      url: parentURL === COPY ? "node:module" : specifier,
      shortCircuit: true,
    }),
    // Given no source, Deno loads the URL that `next` was called with.
    load: (url, context, next) =>
      url === COPY ? (next(Deno.mainModule, context), {} as never) : next(url, context),
  });
  // Linking fails, so nothing is evaluated.
  const importer = `data:text/javascript,import { "no such export" as _ } from "${COPY}"`;
  await import(importer).catch(() => {});
  hooks.deregister();
}

/** Keeps Deno from running the test file, which is the page's to run. */
export async function blankMainModule(): Promise<void> {
  await compileMain();
  registerHooks({
    load: (url, context, next) =>
      url === Deno.mainModule
        ? { source: "", format: "module", shortCircuit: true }
        : next(url, context),
  });
}
