// Under --no-isolate a module is evaluated once for many test files. What it declares goes through
// here, so that the command can give it to each file that imports the module, and to no other.

/** Changes a registry, such as that of the matchers, and returns what undoes the change. */
export type Change = () => () => void;

/** The command's record of who declared what. */
export interface FileDeclarations {
  /**
   * Calls `first` now, and `again` for each later file that imports the module that is loading.
   * `first` gives the `url:line:column` of what it declared, if it knows.
   */
  declare(first: () => string | undefined, again: () => void): void;
  /** Makes a change that holds only for this file, and for those later files. */
  change(change: Change): void;
}

/** The key, for `Symbol.for`, of the global that holds that record. */
export const DECLARATIONS_KEY = "rhum.fileDeclarations";

const UNSHARED: FileDeclarations = { declare: (first) => first(), change: (change) => change() };

/** Where a test file's hooks, tests, matchers, testers and serializers are declared. */
export function fileDeclarations(): FileDeclarations {
  return Reflect.get(globalThis, Symbol.for(DECLARATIONS_KEY)) ?? UNSHARED;
}
