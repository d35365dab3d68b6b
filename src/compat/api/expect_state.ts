import type { Case } from "../../runner/tree.ts";
import { Error, Map, Object } from "../../runtime/globals.ts";
import { commandSettings, type Runner } from "../../runtime/protocol.ts";
import { currentScope } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { hasToolchain, isBefore } from "../options.ts";
import { snapshotStateOf } from "../snapshots/snapshot_state.ts";
import { runningTask } from "../vitest/tries.ts";
import { testName, testPath } from "./test_path.ts";
import type { ExpectState, StateMembers } from "./types.ts";

const RUNNERS_OWN =
  /^(currentTestName|testPath|assertionCalls|(isExpecting|expected)Assertions.*)$/;

const customs = new Map<unknown, object>();

/** The fields that the running file has set. */
function custom(): object {
  const file = hasToolchain() ? commandSettings().sharedFile : undefined;
  return customs.get(file) ?? customs.set(file, {}).get(file)!;
}

function stateOf(runner: Runner): ExpectState {
  const scope = currentScope();
  const testCase = scope?.testCase as Case | undefined;
  const lead = isBefore("vitest", 2) ? [testName()] : [];
  const names = testCase && [...lead, ...testCase.group!.path, testCase.name];
  return {
    ...hasToolchain() && { snapshotState: snapshotStateOf(runner) },
    ...custom(),
    assertionCalls: scope?.assertions ?? 0,
    currentTestName: names?.join(runner === "jest" ? " " : " > "),
    testPath: testPath(),
  };
}

/** What that runner adds to the `this` of a custom matcher. */
export function matcherState(runner: Runner): object {
  return runner === "jest" ? stateOf(runner) : { ...stateOf(runner), task: runningTask() };
}

/** Makes them. */
export function stateMembers(runner: Runner): StateMembers {
  return {
    getState: () => stateOf(runner),
    setState(state) {
      const { assertionCalls, ...others } = state;
      const scope = currentScope();
      // Libraries that retry a check put the count back.
      const setsCount = hasToolchain() && scope && typeof assertionCalls === "number";
      if (setsCount) scope.assertions = assertionCalls;
      const now = stateOf(runner);
      const own = Object.keys(setsCount ? others : state)
        .find((key) => RUNNERS_OWN.test(key) && !(hasToolchain() && state[key] === now[key]));
      if (own) {
        throw new Error(`Cannot set ${format(own)} with expect.setState(): it is read-only.`);
      }
      Object.assign(custom(), others);
    },
  };
}
