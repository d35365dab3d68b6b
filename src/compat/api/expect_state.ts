import { builtin } from "../../fakes/runtime.ts";
import type { Case } from "../../runner/tree.ts";
import { Deno, Error, Object } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { currentScope } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";

/** What `expect.getState()` gives. */
export interface ExpectState {
  /** The running case's name, after those of its groups. */
  currentTestName?: string;
  /** The test file's path. */
  testPath?: string;
  /** How many assertions the case has made. */
  assertionCalls: number;
  [custom: string]: unknown;
}

/** The members of `expect` that both runners add. */
export interface StateMembers {
  /** Tells of the running case. */
  getState(): ExpectState;
  /** Adds fields of your own to that. */
  setState(state: Record<string, unknown>): void;
}

const RUNNERS_OWN =
  /^(currentTestName|testPath|assertionCalls|(isExpecting|expected)Assertions.*)$/;

function testPath(): string {
  const { pageFile, sharedFile } = commandSettings();
  if (pageFile) return pageFile.path;
  const url = sharedFile?.url ?? Deno.mainModule;
  return url.startsWith("file:") ? builtin("url").fileURLToPath(url) : url;
}

/** Makes them. `separator` joins the parts of a case's name. */
export function stateMembers(separator: string): StateMembers {
  const custom = {};
  return {
    getState() {
      const scope = currentScope();
      const testCase = scope?.testCase as Case | undefined;
      return {
        ...custom,
        assertionCalls: scope?.assertions ?? 0,
        currentTestName: testCase && [...testCase.group!.path, testCase.name].join(separator),
        testPath: testPath(),
      };
    },
    setState(state) {
      const own = Object.keys(state).find((key) => RUNNERS_OWN.test(key));
      if (own) {
        throw new Error(`Cannot set ${format(own)} with expect.setState(): it is read-only.`);
      }
      Object.assign(custom, state);
    },
  };
}
