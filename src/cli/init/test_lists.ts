import { defaultGlobs } from "../project/test_paths.ts";
import { isFile, isFolder, pathFrom, SCRIPT } from "../system/files.ts";
import { below, denoMatcher, expandGlob } from "./globs.ts";
import type { Suite } from "./suite.ts";

/**
 * The `test.include` and `test.exclude` with which Deno finds exactly `wanted` among `files`. The
 * suites' patterns are translated, for files that come later, and single paths mend the difference.
 */
export function testLists(
  suites: Suite[],
  files: string[],
  wanted: string[],
): { include?: string[]; exclude?: string[] } {
  const { root, runner } = suites[0]!;
  const expanded = (globs: string[]): string[] => [
    ...new Set(
      globs.flatMap((glob) =>
        isFolder(glob) ? glob : expandGlob(below(root, glob)).map((each) => `${root}/${each}`)
      ),
    ),
  ];
  const anyOf = (entries: string[]): (file: string) => boolean => {
    const matchers = entries.map(denoMatcher);
    return (file) => matchers.some((matches) => matches(file));
  };

  const include = expanded(suites.flatMap((suite) => suite.include)).filter((entry) =>
    // Deno refuses a single path that is not there.
    /[*?]/.test(entry)
      ? SCRIPT.test(entry) || /[*?]$/.test(entry)
      : isFolder(entry) || isFile(entry)
  );
  const isIncluded = anyOf(
    include.flatMap((each) => isFolder(each) ? defaultGlobs(each, runner) : each),
  );
  const exclude = expanded(suites.flatMap((suite) => suite.exclude))
    .map((entry) =>
      entry.replace(
        /\/\*\*(\/\*)?$/,
        (end) => /[*?]/.test(entry.slice(0, -end.length)) ? "/**/*" : "",
      )
    )
    .filter((entry) =>
      !/\/(node_modules|\.git)(\/|$)/.test(entry.slice(root.length)) &&
      !wanted.some(denoMatcher(entry))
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
  const excluded = listed([...exclude, ...extra]);
  return {
    include: included.join() === "." ? undefined : included,
    exclude: excluded.length > 0 ? excluded : undefined,
  };
}
