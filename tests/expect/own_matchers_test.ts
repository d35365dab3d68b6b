// @ts-nocheck: these tests are untyped.
import { green } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const NAMES = `toBeTypeOf toBeOneOf toSatisfy toHaveBeenCalledOnce toHaveBeenCalledExactlyOnceWith
  toHaveResolved toHaveResolvedWith toMatchInlineSnapshot toThrowErrorMatchingSnapshot
  toThrowErrorMatchingInlineSnapshot`.split(/\s+/);

projectTest("a user's matcher wins over a newer one of ours, in types too", async (project) => {
  const each = (line) => NAMES.map(line).join("\n");
  project.link().write({
    "a_test.ts": `import { expect } from "rhum";
    declare module "rhum" {
      interface CustomMatchers<R> { ${each((name) => `${name}(a: 1, b: 2, c: 3): R;`)} }
    }
    const own = (x: unknown, a: number, b: number, c: number) => ({ pass: x === a + b + c });
    expect.extend({ ${each((name) => `${name}: own,`)} });
    Deno.test("own", async () => { ${
      each((name) =>
        `expect(6).${name}(1, 2, 3);
        await expect(Promise.resolve(7)).resolves.not.${name}(1, 2, 3);
        expect([6, 7]).toEqual([expect.${name}(1, 2, 3), expect.not.${name}(1, 2, 3)]);`
      )
    } });
    export function refused() {
      // @ts-expect-error ours is gone
      expect(1).toBeTypeOf("number");
      // @ts-expect-error ours is gone
      expect.toBeOneOf([1]);
    }`,
  });
  green(await project.deno(["test"]), "1 passed");
});
