import { SCRIPT } from "../../runtime/extensions.ts";
import { matches, readGlob } from "../project/globs.ts";
import { defaultGlobs } from "../project/test_paths.ts";
import { isFile, isFolder, pathFrom, pathOf } from "../system/files.ts";
import { below, expandGlob, globOfRegExp } from "./globs.ts";
import type { Notes, Suite } from "./suite.ts";

/** The folders and globs by which a suite finds its files, as far as there are globs for its patterns. */
function includesOf({ root, source, include, includePatterns }: Suite, notes: Notes): string[] {
  const globs = includePatterns.map((pattern) => globOfRegExp(root, pattern));
  if (globs.every((glob) => glob !== undefined)) return [...include, ...globs];
  notes.lost.add(`${source}: testRegex, for files that are added later`);
  return [root];
}

/**
 * The `test.include` and `test.exclude` with which Deno finds exactly `wanted` among `files`. The
 * suites' patterns are translated, for files that come later, and single paths mend the difference.
 * @param hidden The `exclude` that the config has already, for all of Deno's commands.
 */
export function testLists(
  suites: Suite[],
  files: string[],
  wanted: string[],
  hidden: unknown,
  notes: Notes,
): { include?: string[]; exclude?: string[] } {
  const { root, runner } = suites[0]!;
  const expanded = (globs: string[]): string[] => [
    ...new Set(
      globs.flatMap((glob) =>
        isFolder(glob)
          ? pathOf(glob)
          : expandGlob(below(root, glob)).map((each) => `${root}/${each}`)
      ),
    ),
  ];
  const anyOf = (entries: string[]): (file: string) => boolean => {
    const globs = entries.map((entry) => readGlob(below(root, entry), root));
    return (file) => globs.some((glob) => matches(glob, file));
  };

  const include = expanded(suites.flatMap((suite) => includesOf(suite, notes))).filter((entry) =>
    // Deno refuses a single path that is not there.
    /[*?]/.test(entry)
      ? SCRIPT.test(entry) || /[*?]$/.test(entry)
      : isFolder(entry) || isFile(entry)
  );
  const isIncluded = anyOf(
    include.flatMap((each) => isFolder(each) ? defaultGlobs(each, runner) : each),
  );
  const exclude = expanded(suites.flatMap(({ exclude, excludePatterns }) => [
    ...exclude,
    ...excludePatterns.flatMap((pattern) => globOfRegExp(root, pattern) ?? []),
  ]))
    .map((entry) =>
      entry.replace(
        /\/\*\*(\/\*)?$/,
        (end) => /[*?]/.test(entry.slice(0, -end.length)) ? "/**/*" : "",
      )
    )
    .filter((entry) =>
      !/\/(node_modules|\.git)(\/|$)/.test(entry.slice(root.length)) &&
      !wanted.some(anyOf([entry]))
    );
  const isExcluded = anyOf(exclude);

  const isWanted = new Set(wanted);
  const extra = files.filter((file) =>
    !isWanted.has(file) && isIncluded(file) && !isExcluded(file)
  );
  const listed = (paths: string[]): string[] =>
    [...new Set(paths)].map((path) => pathFrom(root, path).replace(/^\.\/(?!!)/, ""));
  const included = listed([
    ...include,
    ...files.filter((file) => isWanted.has(file) && !isIncluded(file)),
  ]);
  // A negation takes an entry back for tests alone.
  const takenBack = [hidden].flat().filter((entry) =>
    typeof entry === "string" && !entry.startsWith("!") && wanted.some(anyOf([entry]))
  ).map((entry) => `!${entry}`);
  const excluded = [...takenBack, ...listed([...exclude, ...extra])];
  return {
    include: included.join() === "." ? undefined : included,
    exclude: excluded.length > 0 ? excluded : undefined,
  };
}
