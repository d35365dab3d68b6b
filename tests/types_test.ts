import { readdirSync } from "node:fs";
import { green } from "./support/checks.ts";
import { projectTest, ROOT } from "./support/project.ts";

projectTest("the source and the type tests compile under a user's own options", async (project) => {
  const files = readdirSync(`${ROOT}/tests/types`).map((name) => `${ROOT}/tests/types/${name}`);
  project.link({ compilerOptions: { lib: ["dom", "deno.ns"] } });
  green(await project.deno(["check", "--config=deno.json", ...files]));
  project.link({ compilerOptions: { noUncheckedIndexedAccess: true, noUnusedLocals: true } });
  green(await project.deno(["check", "--config=deno.json", `${ROOT}/mod.ts`]));
});

projectTest("what compiles against our mocks' types compiles against Jest's", async (project) => {
  const table = Deno.readTextFileSync(`${ROOT}/tests/types/jest_mock.ts`);
  project.link().write({ "table.ts": table.replace('from "rhum"', 'from "jest-mock"') });
  green(await project.deno(["check", "table.ts"]));
});
