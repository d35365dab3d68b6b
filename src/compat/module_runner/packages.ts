// Under `--no-isolate` a package is evaluated once, for many test files. Each of those must still get
// the hooks and matchers that the package declares as it loads, as Testing Library does its clean-up.

import { Map, Promise, Set } from "../../runtime/globals.ts";

/** What each package did as it loaded, by its key. */
const declared = new Map<string, (() => void)[]>();
/** What has been done for the file that is loading. */
let done = new Set<() => void>();
const loading: string[] = [];
let watcher: (() => (exports: unknown) => void) | undefined;

/** Has `watch` called as project code first loads each package, and its result with the exports. */
export function watchPackages(watch: typeof watcher): void {
  watcher = watch;
}

/** Starts a test file, which has none of the packages' declarations yet. */
export function startFile(): void {
  done = new Set();
}

/** Notes a declaration for the packages that are loading. `again` repeats it for a later file. */
export function noteDeclaration(again: () => void): void {
  done.add(again);
  for (const key of loading) declared.get(key)!.push(again);
}

/** Calls `load`, which gives a package that the isolate keeps, or the promise of one. */
export function loadPackage<T>(key: string, load: () => T): T {
  const known = declared.get(key);
  if (known) {
    for (const again of known) {
      for (const outer of loading) if (outer !== key) declared.get(outer)!.push(again);
      if (done.has(again)) continue;
      done.add(again);
      again();
    }
    return load();
  }
  declared.set(key, []);
  const onLoad = loading.length === 0 ? watcher?.() : undefined;
  loading.push(key);
  const end = (exports?: unknown): void => {
    loading.splice(loading.lastIndexOf(key), 1);
    onLoad?.(exports);
  };
  let result: T | undefined;
  try {
    return result = load();
  } finally {
    // A module's namespace may have a `then`, or throw for a name that it lacks.
    if (result instanceof Promise) result.then(end, () => end());
    else end(result);
  }
}
