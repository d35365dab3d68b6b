// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect } from "../../mod.ts";
import { green, red, thrown } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const PROBES = [
  `if (typeof expect(1).foo !== "undefined" || "foo" in expect(1)) throw new Error();`,
  `expect(1).foo?.();`,
  `if (expect(0).not.foo) throw new Error();`,
  `expect(expect(1).foo).toBeUndefined();`,
  `const m = (expect("é😀") as any).foo;`,
  `const { foo } = expect(1);`,
  `for (const name of ["foo"]) if (expect(1)[name]) throw new Error();`,
  `const m = Reflect.get(expect(1), "foo");`,
  `expect(1).foo && expect(1).foo();`,
  `return !expect(1)\n.foo;`,
  `const m = expect(1).toBe.called;`,
  `expect(() => expect(1).foo()).toThrow();`,
];
const CHECKS = [
  `expect(1).toBeTrue;`,
  `return expect(fn()).calledOnce;`,
  `[1].forEach((n) => expect(n).not.ok);`,
  `await expect(Promise.resolve(1)).resolves.foo;`,
  `try { void (expect(1) as any).foo!; } catch {}`,
  `expect(1).foo, 1;`,
  `true && expect(1)?.foo;`,
  `for (const name of ["foo"]) expect(1)[name];`,
  `if (!expect(1).foo) expect(1).foo;`,
  `eval("const m = expect(1).foo");`,
  `expect(1).foo();`,
  `expect(1).to.equal(1);`,
];
const casesOf = (bodies) =>
  `import { expect, fn } from "rhum";\n` +
  bodies.map((body, i) => `it("${i}", async () => { ${body} });`).join("\r\n");

projectTest("a program may read an unknown word to see whether it exists", async (project) => {
  const plain = `Deno.test("plain", () => { ${PROBES.join(" } ); Deno.test('p', () => { ")} });`;
  green(await project.runSpec(casesOf(PROBES) + plain), `${PROBES.length * 2} passed`);
});

projectTest("an assertion that ends in an unknown word fails, and says why", async (project) => {
  const run = await project.runSpec(casesOf([...CHECKS, "expect(1).toBe.true;"]));
  red(run, `0 passed | ${CHECKS.length + 1} failed`, "toBe is a function");
  assert.equal(run.all.match(/^error: .*no such matcher/gm).length, CHECKS.length, run.all);
  const plain = `import { expect } from "rhum"; Deno.test("a", () => { expect(1).toBeTrue; });`;
  red(await project.runSpec(plain), "no such matcher");
});

for (const compat of ["vitest", "jest"]) {
  projectTest(`under ${compat}, a probe is told from a check beside a mock`, async (project) => {
    project.link({ rhum: { compat, globals: true } }).write({
      "dep.js": "export const a = 1;",
      "a.test.js": `import { a } from "./dep.js";
        ${compat === "jest" ? "jest" : "vi"}.mock("./dep.js", () => ({ a: 2 }));
        it("probe", () => { expect(a).toBe(2); if (expect(a).foo) throw new Error(); });
        it("check", () => { expect(a).foo; });`,
    });
    red(await project.rhum([]), "1 passed | 1 failed", "check ... FAILED", "no such matcher");
  });
}

Deno.test("an assertion can be awaited, printed and compared", async () => {
  const assertion = expect(1);
  assert.equal(await assertion, assertion);
  for (const print of [Deno.inspect, JSON.stringify]) assert.match(print(assertion), /received/);
  expect(assertion).toEqual(expect(1));
  thrown(() => expect(assertion).toBe(2), "received: 1");
});

Deno.test("expect.fail and expect.unreachable throw an AssertionError", () => {
  assert.equal(thrown(() => expect.fail("why"), "why").name, "AssertionError");
  thrown(() => expect.fail(1, 2, "third"), "third");
  thrown(() => expect.fail(), "expect.fail()");
  thrown(() => expect.unreachable("here"), '"here" not to be reached');
});

projectTest("a matcher that is never called fails its case", async (project) => {
  const run = await project.runSpec(`import { expect } from "rhum";
    if (typeof expect(1).toBeOdd !== "function") {
      expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1 }) });
    }
    it("own", () => { expect(0).toBeTruthy; expect(1).toBeTruthy(); });
    it("added", () => { expect(2).not.toBeOdd; });
    it("probed", () => {
      expect(typeof expect(1).toBeOdd).toBe("function");
      expect(expect(1).toBeNull).toBeDefined();
    });
    it("argument throws", () => { try { expect(1).toBe(JSON.parse("{")); } catch {} });
    it("nested", () => expect(() => expect(1).toBeNull()).toThrow());`);
  red(run, "3 passed | 2 failed", "expect(0).toBeTruthy was never", "expect(2).toBeOdd was never");
  red(
    await project.runSpec(`import { expect } from "rhum"; expect(1).toBeTrue;`),
    "no such matcher",
  );
});

projectTest("under Vitest, sinon-chai's words check a mock", async (project) => {
  project.link({ rhum: { compat: "vitest", globals: true } }).write({
    "a.test.js": `it("a", () => {
      const mock = vi.fn(() => 2);
      for (const word of ["called", "calledOnce", "calledTwice", "calledThrice"]) {
        expect(() => expect(mock)[word]).toThrow("toHaveBeenCalled");
        expect(mock).not[word];
      }
      mock(1);
      expect(mock).calledOnce.calledWith(1).returned(2).callCount(1);
      expect(() => expect(mock).calledWith(3)).toThrow("toHaveBeenCalledWith");
      expect(() => expect.element(1)).toThrow("does not support");
    });`,
  });
  green(await project.rhum([]), "1 passed");
});
