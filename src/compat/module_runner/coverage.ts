// Hands what an isolate has counted to the toolchain, as the isolate ends.

import { builtin } from "../../fakes/runtime.ts";
import { globalThis, Object, original } from "../../runtime/globals.ts";
import { OWN_SOURCE } from "../../runtime/own_source.ts";
import type { IsolateCoverage, Job } from "../../runtime/suite.ts";
import type { Environment } from "../../runtime/vite_modules.ts";
import { linkTo } from "./link.ts";

type Counts = Pick<IsolateCoverage, "counters" | "profiles">;
type Take = (hand: (counts: Counts) => void) => void;

const toolchain = linkTo<{ addCoverage(coverage: IsolateCoverage): void }>();

function countIn(variable: string): Take {
  const counters = {};
  // Behind a getter, it is not taken for a global that one file of a shared isolate has changed.
  Object.defineProperty(globalThis, variable, { get: () => counters });
  return (hand) => hand({ counters });
}

function countInV8(): Take {
  const process = original("process");
  const { nextTick } = process;
  const session = new (builtin("inspector").Session)();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  const isWanted = ({ url }: { url: string }): boolean =>
    url.startsWith("file:") && !url.includes("/node_modules/") && !url.startsWith(OWN_SOURCE);
  return (hand) => {
    // The answer comes by way of it, and a test may have left a fake one.
    process.nextTick = nextTick;
    session.post("Profiler.takePreciseCoverage", (error, coverage) => {
      if (!error) hand({ profiles: coverage.result.filter(isWanted) });
    });
  };
}

/** Starts counting. Call it before the first module is compiled, and once the link is open. */
export function collectCoverage({ coverage, project, files, settings }: Job): void {
  const take = coverage!.variable ? countIn(coverage!.variable) : countInV8();
  const hand = (counts: Counts): void => {
    const { compiler } = settings.options?.environment as Environment ?? {};
    toolchain.addCoverage({ ...counts, project, compiler, url: files[0]!.url });
  };
  // Deno fires it even for an isolate that an uncaught error has ended.
  original("addEventListener").call(globalThis, "unload", () => take(hand));
}
