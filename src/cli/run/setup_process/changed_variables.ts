import type { SetupResults } from "../../../runtime/messages.ts";

const { get, set, delete: remove, toObject } = Deno.env;

function readAll(): Record<string, string> {
  try {
    return toObject();
  } catch {
    // Only some variables may be read.
    return {};
  }
}

/** Starts to follow the environment. What it returns gives the changes so far. */
export function followVariables(): () => SetupResults["variables"] {
  const written = new Map<string, string | null>();
  // `process.env` ends in these too. Comparing the whole finds the rest, as from `loadEnvFile`.
  Deno.env.set = (name, value) => void (set(name, value), written.set(name, get(name) ?? value));
  Deno.env.delete = (name) => void (remove(name), written.set(name, null));
  const before = readAll();
  return () => {
    const after = readAll();
    for (const name of Object.keys({ ...before, ...after })) {
      if (before[name] !== after[name]) written.set(name, after[name] ?? null);
    }
    return [...written];
  };
}
