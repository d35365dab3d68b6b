// The runners' globs have braces, classes and groups. Deno's have only `*`, `**` and `?`.

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** A pattern is no path, so it is compared as text. */
const startsIn = (root: string, pattern: string): boolean => `${pattern}/`.startsWith(`${root}/`);

/** A glob without the folder that it starts with, whose name is only text. */
export function below(root: string, glob: string): string {
  return (startsIn(root, glob) ? glob.slice(root.length + 1) : glob).replace(/^\.\//, "");
}

/** Deno's globs for one of a runner's. What they cannot express becomes `*`. */
export function expandGlob(glob: string): string[] {
  const found = /\{([^{}]*)\}|([?*+@!]?)\(([^()]*)\)|\[([^\]]+)\]/.exec(glob);
  if (!found) {
    return [glob.replace(/[^/]+/g, (part) => part === "**" ? part : part.replace(/\*+/g, "*"))];
  }
  const [whole, braces, kind, group, letters] = found;
  const choices = braces?.split(",") ??
    (letters ? /^\w+$/.test(letters) ? [...letters] : ["?"] : kind === "!" ? ["*"] : [
      ...kind === "?" || kind === "*" ? [""] : [],
      ...group!.split("|"),
    ]);
  const [before, after] = [glob.slice(0, found.index), glob.slice(found.index + whole.length)];
  return [...new Set(choices.flatMap((choice) => expandGlob(before + choice + after)))];
}

/** A glob for a regular expression over paths, if it is simple enough to have one. */
export function globOfRegExp(root: string, source: string): string | undefined {
  const text = source.replace(/^\^/, "").replace(escapeRegExp(root), root);
  const isRooted = startsIn(root, text);
  const rest = isRooted ? text.slice(root.length) : text;
  let isSimple = true;
  const glob = rest.replace(
    /\\([^\w])|(\.[*+])|(\w|\([\w|]+\)|\[\w+\])\?|\((?:\?:)?|(\$)|[\\?*+{^]/g,
    (token, escaped, any, optional, end) => {
      if (optional) return `?(${optional.replace(/^\((.*)\)$/, "$1")})`;
      if (token[0] === "(") return "@(";
      if (!escaped && !any && !end) isSimple = false;
      return escaped ?? (any ? "*" : "");
    },
  ).replaceAll("/*", "/**/*");
  if (!isSimple || glob.replace(/\((?:[^()]|\([^()]*\))*\)/g, "").includes("|")) return;
  const start = isRooted ? "" : /^@?\(?\//.test(glob) ? "/**" : "/**/*";
  const whole = `${start}${glob}${rest.endsWith("$") ? "" : glob.endsWith("/") ? "**/*" : "*"}`;
  return root + whole.replace(/^\/\*\*(?=@)/, "/**/*");
}
