// @ts-nocheck: these tests are untyped.
import { join } from "node:path";

export const read = (project, path) => Deno.readTextFileSync(join(project.dir, path));
export const report = (project, path = "r.json") => JSON.parse(read(project, path));

/** A test that passes on its second attempt. */
export const FLAKY = `let n = 0;
Deno.test({ name: "shaky", retry: 1, fn() { if (n++ === 0) throw new Error("once"); } });`;
