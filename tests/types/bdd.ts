// Every form of arguments. bdd_test.ts also runs this file, and checks the names that it declares.

import { assertEquals } from "rhum";
import {
  after,
  before,
  beforeEach,
  describe,
  type DescribeArgs,
  type DescribeDefinition,
  it,
  type ItArgs,
  type ItDefinition,
  test,
  type TestSuite,
} from "rhum/bdd";

interface Context {
  count: number;
}

function named(this: Context, t: Deno.TestContext): void {
  assertEquals([this.count, typeof t.step], [1, "function"]);
}
function body(): void {
  it("in", named);
}

before(function (this: Context) {
  this.count = 0;
});
beforeEach<Context>(function () {
  this.count++;
});
after(() => {}, 1000);

const definition: ItDefinition<Context> = { name: "1", fn: named, sanitizeOps: false };
it(definition);
it("2", { fn: named });
it("3", named);
it(named);
it("5", { ignore: false, permissions: "none" }, named);
it({ name: "6", only: false }, named);
it({ timeout: 1000 }, named);
test("8", named, 1000);

const group: DescribeDefinition<Context> = { name: "A", fn: body, afterAll: [() => {}] };
describe(group);
describe("B", { fn: body });
describe("C", body);
describe(body);
describe("E", { ignore: false }, body);
describe({ name: "F" }, body);
describe({ retry: 0 }, body);
describe("H", body, 1000);

const flat: TestSuite<Context> = describe("flat");
it(flat, "1", { fn: named });
it(flat, "2", function () {
  const count: number = this.count;
  // @ts-expect-error the handle types `this`
  assertEquals(this.other ?? count, 1);
});
it(flat, named);
it(flat, "4", {}, named);
it(flat, { name: "5" }, named);
it(flat, {}, named);
it({ suite: flat, name: "7", fn: named });
it(describe(flat, "A"), named);
describe(flat, "B", { fn: body });
describe(flat, "C", body);
describe(flat, body);
describe(flat, "E", {}, body);
describe(flat, { name: "F" }, body);
describe(flat, {}, body);
describe({ suite: flat, name: "H", fn: body });

const ignored = <T>(...args: ItArgs<T>): void => it.ignore(...args);
const skipped = <T>(...args: DescribeArgs<T>): TestSuite<T> => describe.skip(...args);
ignored("ignored", named);
skipped("skipped", body);

it.each([[1, "a"], [2, "b"]])("row %i", (n, text) => assertEquals(text.repeat(n).length, n));
it.each([[1, "a"]] as const)("const %i", (n, text) => assertEquals([n, text], [1, "a"]));
it.each([{ n: 1 }])("field $n", ({ n }) => assertEquals(n.toFixed(), "1"));
describe.runIf(1).each(["x"])("group %s", (text) => it(text.toUpperCase(), named));
it.skipIf(0).fails.each`
  a    | b
  ${1} | ${2}
`("$a is not $b", ({ a, b }) => assertEquals(a, b));

export function misuse(): void {
  // @ts-expect-error a case needs a function
  it("name");
  // @ts-expect-error hooks belong to groups
  it("name", { beforeEach() {} }, named);
  // @ts-expect-error the row is typed
  it.each([[1]])("name", (text: string) => text);
  // @ts-expect-error no such option
  describe("name", { timout: 1 }, body);
}
