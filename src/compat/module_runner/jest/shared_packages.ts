// Under `--no-isolate` a test file takes over the packages that an earlier one evaluated, as long as
// evaluating them anew would have given them the same dependencies.

import { Map, Set } from "../../../runtime/globals.ts";
import { loadPackage } from "../packages.ts";
import type { Request } from "./mock_choices.ts";

/** One evaluation of a file. */
export interface Instance {
  path: string;
  module: { exports: unknown; loaded: boolean };
  /** Set if it is a package's, and has used nothing that belongs to one test file. */
  offer?: Offer;
}

/** What another file must know to take over an instance. */
interface Offer {
  key: string;
  /** The registry that evaluated it. */
  owner: object;
  /** What it has required, by name. One of Node's modules has no instance, nor has a failure. */
  needs: Map<string, [Request, Instance?]>;
}

/** The file that looks for an instance. */
export interface Taker {
  owner: object;
  instances: Map<string, Instance>;
  /** Whether the file would get something else than the module that `request` got. */
  replaces(request: Request): boolean;
}

/** By path. Files that mock different modules may need different ones. */
const offered = new Map<string, Set<Instance>>();
let count = 0;

/** Calls `evaluate`, and offers the instance to later files. */
export function evaluateShared(instance: Instance, owner: object, evaluate: () => void): void {
  const { path, module } = instance;
  const { key } = instance.offer = { key: `${count++} ${path}`, owner, needs: new Map() };
  loadPackage(key, () => (evaluate(), module.exports));
  if (!offered.get(path)?.add(instance)) offered.set(path, new Set([instance]));
}

/** The instances that come with `first`, each after those that it needs, unless one does not fit. */
function reachOf(first: Instance, taker: Taker): Instance[] | undefined {
  const seen = new Set<Instance>();
  const reach: Instance[] = [];
  const fits = (instance: Instance): boolean => {
    const own = taker.instances.get(instance.path);
    if (own) return own === instance;
    if (seen.has(instance)) return true;
    seen.add(instance);
    const { offer, module } = instance;
    if (!offer) offered.get(first.path)!.delete(first);
    if (!offer || !module.loaded || offer.owner === taker.owner) return false;
    for (const [request, needed] of offer.needs.values()) {
      if (taker.replaces(request) || (needed && !fits(needed))) return false;
    }
    return reach.push(instance) > 0;
  };
  return fits(first) ? reach : undefined;
}

/** Adds an instance of this file to the taker's, with all that it needs, if one fits. */
export function takeShared(path: string, taker: Taker): Instance | undefined {
  for (const instance of offered.get(path) ?? []) {
    const reach = reachOf(instance, taker);
    if (!reach) continue;
    for (const each of reach) taker.instances.set(each.path, each);
    for (const { offer, module } of reach) loadPackage(offer!.key, () => module.exports);
    return instance;
  }
}
