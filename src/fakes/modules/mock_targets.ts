// Finds the files behind a mock: the real module, and one in `__mocks__`.

import { SCRIPT } from "../../runtime/extensions.ts";
import { Math, Set, URL } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { scanImports } from "../../runtime/scan_imports.ts";
import { builtin } from "../runtime.ts";
import { loader, mayRead } from "./loader.ts";
import { isOwn, isProject, packageName, packageOf } from "./module_kinds.ts";

const EXTENSIONS = ["ts", "tsx", "mts", "js", "jsx", "mjs", "cjs", "cts"];

/** Whether a file URL names a file. */
export function isFile(url: string): boolean {
  return builtin("fs").statSync(new URL(url), { throwIfNoEntry: false })?.isFile() === true;
}

/** Why the module that a specifier has resolved to cannot be mocked, and the mend. */
export function faultInTarget(specifier: string, url: string | null): string | undefined {
  if (url && isOwn(url, specifier)) return "it is part of Rhum. Mock the module that uses it.";
  if (url?.startsWith("file:")) {
    if (mayRead(url) ? isFile(url) : packageOf(url) || loader().read(url) !== undefined) return;
  } else if (url && (/^(https?|data):/.test(url) || builtin("module").isBuiltin(url))) return;
  const path = url?.startsWith("file:") && /^(\.{0,2}\/|file:)/.test(specifier);
  return path
    ? `there is no module at ${url}${mayRead(url!) ? "" : " among those that the test imports"}. ` +
      "Write the path as this file would import it."
    : "it resolves to nothing. Write it as this file would import it, and if no module of yours " +
      "imports it, as import(specifier).";
}

/** Whether `root` or a project module beneath it has an import of `url`, even one that has not run. */
export function isImportedBeneath(root: string, url: string): boolean {
  const reached = new Set([root]);
  for (const parent of reached) {
    const text = isProject(parent) && loader().read(parent) || "";
    for (const { specifier, start } of scanImports(text).imports) {
      const isSpecifier = /\bmockModule\(\s*$/.test(text.slice(Math.max(start - 80, 0), start));
      if (!isSpecifier) reached.add(loader().resolve(specifier, parent) ?? "");
    }
  }
  return reached.has(url);
}

/** The module in `__mocks__` beside a project's module, or for a package in the folder `root`. */
export function findMocksFile(
  specifier: string,
  url: string,
  refuse: (fault: string) => never,
  root: string = urlOfPath("./"),
): string | undefined {
  const name = (packageName(specifier, url) ?? specifier).replace(/^node:/, "");
  const file = isProject(url)
    ? url.replace(/[^/]*$/, "__mocks__/$&")
    : urlOfPath(`${builtin("url").fileURLToPath(root)}__mocks__/${name}`);
  const stem = file.replace(SCRIPT, "");
  if (!mayRead(new URL(".", file).href)) {
    refuse(
      "Rhum may not look for it in __mocks__. Run the tests with --allow-read, or pass the factory " +
        "async (real) => mockObject(await real()).",
    );
  }
  const endings = ["", "/index"].flatMap((index) => EXTENSIONS.map((each) => `${index}.${each}`));
  return [file, ...endings.map((ending) => stem + ending)].find(isFile);
}
