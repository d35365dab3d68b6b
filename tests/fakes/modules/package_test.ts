import { green, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const PLAN = `import { expect, fn } from "rhum";
import { it } from "rhum/bdd";
import { mockModule } from "rhum/fakes";
import { app } from "./app.ts";
mockModule(import("./db.ts"), () => ({ db: fn(() => "fake") }));
it("a", () => expect(app()).toBe("fake"));`;

projectTest("the installed package mocks modules, under each command and with types", async (p) => {
  await p.clone("rhum");
  p.write({
    "app/package.json": '{ "type": "module" }',
    "app/db.ts": 'export const db = (): string => "real";',
    "app/app.ts": 'import { db } from "./db.ts"; export const app = (): string => db();',
    "app/a_test.ts": PLAN,
    "app/wrong.ts": PLAN.replace('() => "fake"', "() => 1"),
  });
  green(
    await p.shell(`cd rhum; deno task build; npm pack --ignore-scripts --pack-destination ..
      cd ../app; npm install --prefer-offline --no-audit --no-fund ../rhum-*.tgz`),
  );
  const preload = "--preload=./node_modules/rhum/dist/src/fakes/modules/preload.js";
  for (
    const command of [
      "npx rhum",
      "deno run -A ../rhum/src/cli/main.ts --no-check",
      `deno test --no-check ${preload}`,
    ]
  ) green(await p.shell(`cd app; ${command}`), "1 passed");
  red(await p.shell("cd app; deno check wrong.ts"), "No overload matches", "wrong.ts:5");
}, { ignoreOnWindows: "it needs bash, git and npm" });
