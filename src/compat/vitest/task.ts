// What Vitest tells a test of its file, its groups and itself.

import type { Case, Group } from "../../runner/tree.ts";
import { Object, WeakMap } from "../../runtime/globals.ts";
import { declared, defaultTimeout, fileConfig } from "../api/runner.ts";
import { testName, testPath } from "../api/test_path.ts";
import { closed } from "../api/unsupported.ts";

const suites = new WeakMap<Group, object>();

function commonFields(
  node: Case | Group,
  path: readonly string[],
  above: readonly Group[],
): object {
  const { meta, shuffle } = declared.get(node) ?? {};
  const { tags = [], concurrent } = node.options;
  const parent = above.at(-1);
  return {
    id: `${testName()}_${node.serial}`,
    name: path.at(-1),
    fullName: [testName(), ...path].join(" > "),
    fullTestName: path.join(" > "),
    suite: parent?.path.length ? suiteOf(parent) : undefined,
    file: parent && suiteOf(above[0]!),
    mode: "run",
    meta: { ...meta },
    tags,
    concurrent: concurrent ? true : undefined,
    shuffle,
  };
}

/** The task of a group, or of the file if the group is that one's. */
export function suiteOf(group: Group): object {
  if (suites.has(group)) return suites.get(group)!;
  const suite = { type: "suite", ...commonFields(group, group.path, group.suites.slice(0, -1)) };
  if (group.path.length === 0) {
    const projectName = fileConfig.name;
    Object.assign(suite, { name: testName(), filepath: testPath(), projectName, file: suite });
  }
  suites.set(group, closed("suite", suite));
  return suite;
}

/** The task of a case. */
export function makeTask(testCase: Case, result: () => object, context: () => object): object {
  const { name, group, options: { fails, retry, repeats } } = testCase;
  return closed("task", {
    type: "test",
    ...commonFields(testCase, [...group!.path, name], group!.suites),
    fails,
    retry,
    repeats,
    timeout: declared.get(testCase)?.timeout ?? defaultTimeout(fileConfig),
    annotations: [],
    get result() {
      return result();
    },
    get context() {
      return context();
    },
  });
}
