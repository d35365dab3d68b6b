// Turns the suites of one folder into its Deno config and its generated set-up module.

import { configIn, type Json } from "../project/config_files.ts";
import { installed } from "../system/files.ts";
import { aliasEntries } from "./import_map.ts";
import { readStrictly } from "./read_strictly.ts";
import { settingFor, SETUP, setupModule } from "./setup_modules.ts";
import type { Notes, Suite } from "./suite.ts";
import { testLists } from "./test_lists.ts";
import { readTsconfig } from "./tsconfig.ts";

/** Under `compat`, as in both runners. */
export const DEFAULT_TIMEOUT = 5000;

function compilerOptionsOf(
  root: string,
  given: Json[],
  hasJsx: boolean,
  present: Json = {},
): Json | undefined {
  const options = Object.fromEntries(
    given.flatMap(Object.entries).filter(([, value]) => value !== undefined),
  );
  if (hasJsx && !options.jsxFactory) {
    // Code for React's classic transform also runs on the automatic one, which Babel or SWC may have chosen.
    options.jsxImportSource ??= ["react", "preact"].find((name) =>
      installed(root, `${name}/jsx-runtime`) ?? installed(root, `${name}/jsx-runtime.js`)
    );
  }
  // Deno refuses a jsxImportSource with no `jsx`, or with the classic transform.
  if (options.jsxImportSource) options.jsx = "react-jsx";
  if (present.jsx === "react") delete options.jsxImportSource;
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
}

/**
 * @param files The scripts that belong to this folder, and not to a project inside it.
 * @param wanted The files that the old runner runs, in any folder.
 * @param variables What the set-up module must set, besides the variables of the config.
 */
export function folderConfig(
  suites: Suite[],
  files: string[],
  wanted: string[],
  variables: Record<string, string>,
  top: string,
  notes: Notes,
): { json: Json; setup?: string } {
  // A folder has one set of settings, so the project with the most files decides.
  const [main, ...others] = suites.toSorted((a, b) => b.files.length - a.files.length) as [
    Suite,
    ...Suite[],
  ];
  const { root } = main;
  const timeouts = new Set(suites.map((suite) => suite.settings.timeout ?? DEFAULT_TIMEOUT));
  const timeout = timeouts.has(0) ? 0 : Math.max(...timeouts);
  if (timeouts.size > 1) {
    notes.lost.add(`${main.source}: each project's own timeout (all get the longest)`);
  }
  const partsOf = (suite: Suite): Json => ({
    ...suite.settings,
    timeout: 0,
    setup: suite.setupFiles.map((path) => settingFor(root, path)),
    "set-up options": setupModule(suite, {}),
  });
  for (const other of others) {
    const [own, shared] = [partsOf(other), partsOf(main)];
    for (const key of Object.keys({ ...shared, ...own })) {
      if (JSON.stringify(own[key] || false) === JSON.stringify(shared[key] || false)) continue;
      const what = key === "set-up options"
        ? "other set-up options"
        : `${JSON.stringify(own[key] ?? false)} as its ${key}`;
      notes.lost.add(
        `${other.source}: a project has ${what}, ` +
          "but projects in one folder share their settings",
      );
    }
  }

  const setup = setupModule(main, variables);
  const settings = {
    ...main.settings,
    timeout: timeout === DEFAULT_TIMEOUT ? undefined : timeout,
    setup: [...setup ? [`./${SETUP}`] : [], ...partsOf(main).setup],
  };
  const present = readStrictly(configIn(root));
  const tsconfig = readTsconfig(root, top, notes);
  const imports = Object.assign(
    {},
    ...[...others, main].map((suite) => aliasEntries(suite, tsconfig, files, notes)),
  );
  const test = testLists(suites, files, wanted, present.exclude, notes);
  const isSet = (value: unknown): boolean =>
    Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
  const json = {
    rhum: {
      compat: main.runner,
      ...Object.fromEntries(Object.entries(settings).filter(([, value]) => isSet(value))),
    },
    imports: Object.keys(imports).length > 0 ? imports : undefined,
    compilerOptions: compilerOptionsOf(
      root,
      [tsconfig.compilerOptions, main.compilerOptions],
      files.some((file) => file.endsWith("x")),
      present.compilerOptions,
    ),
    test: test.include || test.exclude ? test : undefined,
  };
  return { json, setup };
}
