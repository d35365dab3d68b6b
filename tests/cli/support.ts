const mayRead = (["read", "env"] as const).every((name) =>
  Deno.permissions.querySync({ name }).state === "granted"
);

/** Options for a test that reads files or variables, and starts no program. */
export const READS = { ignore: !mayRead };

/** The variables that move the temporary folder, on Unix and on Windows. */
export const temporaryFolder = (path: string) => ({ TMPDIR: path, TMP: path, TEMP: path });
