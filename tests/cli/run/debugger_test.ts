import assert from "node:assert/strict";
import { includes } from "../../support/checks.ts";
import { debug } from "../../support/inspector.ts";
import { projectTest } from "../../support/project.ts";

const BDD = `import { it } from "rhum/bdd";`;
const STARTS = {
  "with no settings": [{}, BDD, "a_test.ts"],
  "with a set-up module and PATH:LINE": [{ setup: ["./setup.ts"] }, BDD, "a_test.ts:4"],
  "under compat": [{ compat: "vitest" }, `import { it } from "rhum/vitest";`, "a_test.ts"],
  "in a file that mocks a module": [
    {},
    `${BDD} import { mockModule } from "rhum/fakes"; import "./setup.ts";`,
    "a_test.ts",
    `mockModule("./setup.ts", () => ({}));`,
  ],
} as const;

for (const [name, [rhum, imports, path, last = ""]] of Object.entries(STARTS)) {
  projectTest(`--inspect-brk first stops in the test file, ${name}`, async (project) => {
    project.link(Object.keys(rhum).length > 0 ? { rhum } : {}).write({
      "setup.ts": "export {};",
      "a_test.ts":
        `${imports}\ntype Count = number;\nconst count: Count = 1;\nit("a", () => {\n  debugger;\n});\n${last}`,
    });
    const session = await debug(project, "--inspect-brk", [path]);
    await session.call("Runtime.runIfWaitingForDebugger");
    for (const place of ["a_test.ts:3", "a_test.ts:5"]) {
      assert.equal(await session.paused(), place);
      await session.call("Debugger.resume");
    }
    await session.printed(/^a \.\.\. ok/m);
    const { code, output } = await session.detach();
    assert.equal(code, 0, output);
  });
}

projectTest("--inspect-brk runs a file whose imports are all that it has", async (project) => {
  project.write({
    "cases.js": `Deno.test("a", () => {});`,
    "a_test.js": `#!/usr/bin/env deno\nimport "./cases.js";`,
  });
  const session = await debug(project, "--inspect-brk", []);
  await session.call("Runtime.runIfWaitingForDebugger");
  assert.equal(await session.paused(), "a_test.js:2");
  await session.call("Debugger.resume");
  await session.printed(/a \.\.\. ok/);
  assert.equal((await session.detach()).code, 0);
});

const SLOW = `export async function slow(): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, 5));
  await new Promise((resolve) => setTimeout(resolve, 5));
}`;
const TIMEOUTS = {
  "cases, hooks and fixtures": [
    { timeout: 50 },
    7,
    `
    import { fixture, Rhum } from "rhum";
    const made = fixture(async () => (await slow(), { [Symbol.asyncDispose]: slow }), { timeout: 50 });
    Deno.test("plain", { timeout: 50 }, slow);
    Rhum.testPlan("plan", () => {
      Rhum.testSuite("suite", { use: [made] }, () => {
        Rhum.beforeAll(slow, { timeout: 50 });
        Rhum.testCase("own", { timeout: 50 }, slow);
      });
      Rhum.testSuite("other", { concurrent: true }, () => Rhum.testCase("setting", slow));
    });
    Rhum.testPlan("end", () => Rhum.testSuite("end", () => Rhum.testCase("last", slow)));
    Rhum.run();`,
  ],
  "compat's cases and hooks": [
    { compat: "vitest" },
    2,
    `
    import { beforeEach, it } from "rhum/vitest";
    beforeEach(() => slow(), 50);
    it("last", () => slow(), 50);`,
  ],
} as const;

for (const [name, [rhum, pauses, source]] of Object.entries(TIMEOUTS)) {
  projectTest(`a pause at a breakpoint outlasts the timeouts of ${name}`, async (project) => {
    project.link({ rhum })
      .write({ "slow.ts": SLOW, "a_test.ts": `import { slow } from "./slow.ts";${source}` });
    const session = await debug(project, "--inspect-wait", []);
    await session.call("Debugger.setBreakpointByUrl", { urlRegex: "/slow\\.ts$", lineNumber: 1 });
    await session.call("Runtime.runIfWaitingForDebugger");
    for (let i = 0; i < pauses; i++) {
      assert.equal(await session.paused(), "slow.ts:2");
      await new Promise((resolve) => setTimeout(resolve, 150));
      await session.call("Debugger.resume");
    }
    await session.printed(/last \.\.\. \w+/);
    const { code, output } = await session.detach();
    assert.equal(code, 0, output);
  });
}

projectTest("no timeout runs under --inspect, and one does without it", async (project) => {
  project.plans({ "a_test.ts": `Deno.test("a", { timeout: 20 }, () => sleep(300));` });
  includes((await project.rhum(["--no-check", "--inspect=127.0.0.1:0"])).all, "1 passed");
  includes((await project.rhum(["--no-check"])).all, "timed out", "1 failed");
});
