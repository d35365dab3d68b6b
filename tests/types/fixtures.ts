import { type CaseResult, currentCase, fixture, Rhum, RhumRunner, tempDir } from "rhum";
import { beforeAll, describe, it } from "rhum/bdd";

const counter = fixture(() => ({ count: 1 }));
const later = fixture(async () => String(await counter().count), { scope: "file", timeout: 10 });

export const inferred: [number, Promise<string>, string] = [counter().count, later(), tempDir()];
// @ts-expect-error the value has no such field
counter().size;
// @ts-expect-error an async fixture gives a promise
export const unawaited: string = later();
// @ts-expect-error no such scope
fixture(() => 1, { scope: "worker" });

Rhum.testSuite("S", { use: [counter, later, tempDir], tags: ["db"], concurrent: 4 }, () => {
  Rhum.beforeAll(() => {}, { timeout: 5 });
  [() => {}].forEach(Rhum.afterEach);
  // @ts-expect-error a hook's timeout is in an object
  Rhum.beforeAll(() => {}, 5);
  Rhum.testEach([{ n: 1 }], "row", { retry: 1 }, (row, t) => row.n + t.name.length);
  // @ts-expect-error the row has no such field
  Rhum.testEach([{ n: 1 }], "row", { retry: 1 }, (row) => row.m);
  // @ts-expect-error tags are a list
  Rhum.testCase("c", { tags: "db" }, () => {});
  Rhum.testCase("c", () => currentCase().signal.aborted && currentCase().skip("why"));
});

describe("D", { use: [counter], tags: ["db"], concurrent: true }, () => {
  beforeAll(() => {}, { timeout: 5 });
  const row = { name: "a", tags: "x y", use: 3 };
  it({ ...row, fn() {} });
  // @ts-expect-error between a name and a function, they are options
  it("a", { tags: "x y" }, () => {});
});

export class Reporting extends RhumRunner {
  protected override async onCaseEnd({ path, status }: CaseResult): Promise<void> {
    await Promise.resolve(`${path.join()} ${status}`);
  }
}
