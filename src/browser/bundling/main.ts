// The bundling process: it reads a job from the file that it is given, and prints the outcome.
// `deno bundle` would drop code that it takes to be unused, and has no flag against that. So this
// drives esbuild itself, apart from the project, whose lock file and node_modules stay as they are.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Esbuild, loadEsbuild, type Message, type PluginBuild } from "./esbuild.ts";
import { type Graph, importsOf, readGraph } from "./graph.ts";
import type { Job, Outcome } from "./job.ts";
import { Loader } from "./loader.ts";
import { Resolver } from "./resolver.ts";

function describe({ text, detail, location, notes }: Message): string {
  if (typeof detail === "string") {
    return `${location?.file ?? "The file"} imports ${detail}, which a browser lacks. ` +
      "Remove the import, or move the test to a file that Deno runs.";
  }
  if (detail instanceof Error) return detail.message;
  // Its other notes suggest options of esbuild, which the user cannot set.
  const causes = notes.filter((note) => note.location).map((note) => `\n${note.text}`);
  return `${text}${location ? `\n    in ${location.file}` : ""}${causes.join("")}`;
}

/** Gives a bundle Deno's meaning of a default import from CommonJS, and its stylesheet. */
function finish(stem: string): void {
  // A pattern, since `deno bundle` would make the same change in a string as it builds this file.
  let code = readFileSync(`${stem}.js`, "utf8")
    .replace(/isNodeMode \|\| !mod \|\| !mod\.__esModule \?/, "true ?");
  if (existsSync(`${stem}.css`)) {
    const textContent = JSON.stringify(readFileSync(`${stem}.css`, "utf8"));
    const style = `Object.assign(document.createElement("style"), { textContent: ${textContent} })`;
    // It goes on the banner's line, which the source map has allowed for.
    code = `globalThis.document?.head.append(${style});${code}`;
  }
  writeFileSync(`${stem}.js`, code);
}

async function bundle(esbuild: Esbuild, job: Job, graph: Graph): Promise<Outcome> {
  let loader!: Loader;
  const setup = (build: PluginBuild): void => {
    const resolver = new Resolver(build, job, graph);
    loader = new Loader(build, job, graph);
    build.onResolve({ filter: /^/ }, async (args) => {
      if (args.pluginData?.isSearch) return;
      if (args.kind === "entry-point") return { path: args.path, namespace: "entry" };
      const found = await resolver.resolve(args);
      if (args.kind !== "url-token" || !found?.path || found.external) return found;
      return { path: loader.serve(found.path) + found.suffix, external: true };
    });
    build.onLoad({ filter: /^/, namespace: "entry" }, ({ path }) => (
      { contents: importsOf([job.entries[Number(path)]!]) }
    ));
    for (const namespace of ["file", "remote"]) {
      build.onLoad({ filter: /^/, namespace }, (args) => loader.load(args));
    }
  };
  await esbuild.build({
    entryPoints: job.entries.map((_, i) => ({ in: String(i), out: String(i) })),
    outdir: job.folder,
    bundle: true,
    format: "esm",
    platform: "browser",
    conditions: job.conditions,
    // Tree shaking then drops only what has no effect. Without it, CommonJS would run out of order.
    ignoreAnnotations: true,
    keepNames: true,
    supported: { decorators: false, using: false },
    tsconfigRaw: {},
    banner: { js: ";" },
    sourcemap: "external",
    sourcesContent: false,
    logLevel: "silent",
    plugins: [{ name: "rhum", setup }],
  });
  job.entries.forEach((_, i) => finish(join(job.folder, String(i))));
  return { named: [...loader.named] };
}

const job: Job = JSON.parse(readFileSync(Deno.args[0]!, "utf8"));
const outcome = await Promise.all([loadEsbuild(), readGraph(job)])
  .then(([esbuild, graph]) => bundle(esbuild, job, graph))
  .catch((error) => ({ error: error.errors?.map(describe).join("\n") ?? error.message }));
console.log(JSON.stringify(outcome));
