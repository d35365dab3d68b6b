// Logs the last frames of a stack that is taken while a module is evaluated.

import { createRequire } from "node:module";

globalThis.logSites = () => {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, sites) => sites;
  const sites = new Error().stack;
  Error.prepareStackTrace = prepareStackTrace;
  const frames = sites.map((site) => [site.getScriptNameOrSourceURL(), site.getFunctionName()]);
  const below = frames.findIndex(([script, name]) =>
    script === "node:module" && /_compile$/.test(name)
  );
  const [script, name] = (below < 0 ? frames : frames.slice(0, below))
    .findLast(([script]) => !/^(ext|node):/.test(script) && script !== import.meta.url);
  console.log(`@${script.replace(/.*[\\/]/, "")}:${below < 0 ? name : "_compile"}`);
};

await import(`${import.meta.url}/../imported.js`);
createRequire(import.meta.url)("./required.cjs");
