// Turns the suites of one folder into its Deno config and its generated set-up module.

import type { Json } from "../project/config_files.ts";
import { SPECIFIERS } from "../project/link_runner.ts";
import { installed } from "../system/files.ts";
import { aliasEntries } from "./import_map.ts";
import type { Notes, Suite } from "./suite.ts";
import { testLists } from "./test_lists.ts";
import { readTsconfig } from "./tsconfig.ts";

export const SETUP = "rhum.setup.mjs";

function setupModule({ runner, statements }: Suite): string | undefined {
  if (statements.length === 0) return;
  const body = statements.join("\n");
  const names = ["beforeAll", "beforeEach", "expect", "jest", "vi"]
    .filter((name) => new RegExp(`(^|void )${name}[.(]`, "m").test(body));
  return [
    "// Written by rhum --init, for the options that have no setting in deno.json.",
    ...names.length > 0 ? [`import { ${names.join(", ")} } from "${SPECIFIERS[runner]}";`] : [],
    `\n${body}\n`,
  ].join("\n");
}

function compilerOptionsOf(root: string, given: Json[], hasJsx: boolean): Json | undefined {
  const options = Object.fromEntries(
    given.flatMap(Object.entries).filter(([, value]) => value !== undefined),
  );
  if (hasJsx && (!options.jsxFactory || options.jsxImportSource)) {
    // Code for React's classic transform also runs on the automatic one, which Babel or SWC may have chosen.
    options.jsxImportSource ??= ["react", "preact"].find((name) =>
      installed(root, `${name}/jsx-runtime`) ?? installed(root, `${name}/jsx-runtime.js`)
    );
    if (options.jsxImportSource) options.jsx = "react-jsx";
  }
  return Object.values(options).some((value) => value !== undefined) ? options : undefined;
}

/**
 * @param files The scripts that belong to this folder, and not to a project inside it.
 * @param wanted The files that the old runner runs, in any folder.
 */
export function folderConfig(
  root: string,
  all: Suite[],
  files: string[],
  wanted: string[],
  top: string,
  notes: Notes,
): { json: Json; setup?: string } {
  const suites = all.filter((suite) => suite.root === root);
  // A folder has one set of settings, so the project with the most files decides.
  const [main, ...others] = suites.map((suite) => ({
    suite,
    size: files.filter(suite.runs).length,
  }))
    .sort((a, b) => b.size - a.size).map(({ suite }) => suite) as [Suite, ...Suite[]];
  const settings = { ...main.settings };
  const timeouts = new Set(suites.map((suite) => suite.settings.timeout ?? 5000));
  if (timeouts.size > 1) {
    settings.timeout = timeouts.has(0) ? 0 : Math.max(...timeouts);
    notes.add(`${main.source}: each project's own timeout (all get the longest)`);
  }
  if (settings.timeout === null) settings.timeout = 0; // Infinity, in JSON.
  for (const other of others) {
    const parts = (suite: Suite): Json => ({
      ...suite.settings,
      timeout: 0,
      "set-up options": suite.statements,
    });
    for (const [key, value] of Object.entries(parts(other))) {
      if (JSON.stringify(value || false) === JSON.stringify(parts(main)[key] || false)) continue;
      notes.add(
        `${other.source}: a project has ${JSON.stringify(value ?? false)} as its ${key}, ` +
          "but projects in one folder share their settings",
      );
    }
  }

  const setup = setupModule(main);
  settings.setup = [...setup ? [`./${SETUP}`] : [], ...settings.setup];
  const tsconfig = readTsconfig(root, top, notes);
  const imports = Object.assign(
    {},
    ...[...others, main].map((suite) => aliasEntries(suite, tsconfig, files, notes)),
  );
  const test = testLists(suites, files, wanted);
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
    ),
    test: test.include || test.exclude ? test : undefined,
  };
  return { json, setup };
}
