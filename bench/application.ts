// A project like those that people test: 100 modules that import each other, and 70 test files of
// 10 cases, with mocks, `expect` and a few snapshots. It is written once for each runner.

const MODULES = 100;
const FILES = 70;

/** How many cases the project has. */
export const APPLICATION_CASES: number = FILES * 10;

const HEADS = {
  rhum: `import { expect, fn, spyOn } from "rhum";
import { beforeEach, describe, it } from "rhum/bdd";`,
  vitest: `import { beforeEach, describe, expect, it, vi } from "vitest";
const { fn, spyOn } = vi;`,
  jest: "const fn = jest.fn, spyOn = jest.spyOn;",
  bun: 'import { beforeEach, describe, expect, it, mock as fn, spyOn } from "bun:test";',
  mocha: 'import { expect } from "expect";\nimport { fn, spyOn } from "jest-mock";',
  bare: `import { expect, fn } from "deno-std/expect/mod.js";
let before, suite;
const beforeEach = (hook) => before = hook, describe = (name, body) => (suite = name, body());
const it = (name, body) => Deno.test(suite + " › " + name, (t) => (before(), body(t)));
const spyOn = (object, key) => object[key] = fn(object[key].bind(object));`,
};

/** A runner that the project is written for. */
export type Runner = keyof typeof HEADS;

/** Mocha has no snapshots, so there the same value is compared. */
const SNAPSHOTS: Partial<Record<Runner, string>> = {
  mocha: "expect(order).toEqual(structuredClone(order))",
  bare: "await t.assertSnapshot(order)",
};

function moduleSource(n: number): string {
  const below = [...new Set([n - 1, n - 2, n - 3].map((each) => each >> 1))]
    .filter((each) => each >= 0);
  return `${
    below.map((each) => `import { price as price${each} } from "./service${each}.ts";`).join("\n")
  }
export interface Line { sku: string; cents: number; count: number }
export interface Order { id: number; lines: Line[]; total: number; placed: Date }
export interface Store { save(order: Order): Promise<void> }

export function price(lines: Line[]): number {
  if (lines.some(({ count }) => count < 1)) throw new RangeError("A count must be positive");
  return ${
    below.length > 0
      ? `price${below[0]}(lines)`
      : "lines.reduce((sum, line) => sum + line.cents * line.count, 0)"
  };
}
export const prices = [${below.map((each) => `price${each}`)}];

export class Service {
  readonly #store: Store;
  #next = ${n};
  constructor(store: Store) { this.#store = store; }
  nextId(): number { return this.#next++; }
  async place(lines: Line[]): Promise<Order> {
    const order = { id: this.nextId(), lines, total: price(lines), placed: new Date(0) };
    await this.#store.save(order);
    return order;
  }
}
`;
}

function testSource(runner: Runner, file: number): string {
  const snapshot = SNAPSHOTS[runner] ?? "expect(order).toMatchSnapshot()";
  const cases = [1, 2, 3].map((count) => `
  it("saves ${count}", async () => {
    const order = await service.place(lines(${count}));
    expect(order).toEqual({ id: expect.any(Number), lines: lines(${count}), total: ${
    750 * count
  }, placed: new Date(0) });
    expect(save).toHaveBeenCalledWith(order);
  });
  it("numbers ${count}", async () => {
    const spy = spyOn(service, "nextId");
    await service.place(lines(${count}));
    expect(spy).toHaveBeenCalledTimes(1);
  });
  it("refuses -${count}", async () => {
    expect(() => price(lines(-${count}))).toThrow("positive");
    expect(save).not.toHaveBeenCalled();
  });`);
  return `// @ts-nocheck
${HEADS[runner]}
import { price, Service } from "../src/service${MODULES - 1 - file}.ts";
const lines = (count: number) => [100, 250, 400].map((cents) => ({ sku: "s" + cents, cents, count }));
describe("service ${file}", () => {
  let save, service: Service;
  beforeEach(() => { save = fn(() => Promise.resolve()); service = new Service({ save }); });
  ${cases.join("")}
  it("keeps its shape", async (${runner === "bare" ? "t" : ""}) => {
    const order = await service.place(lines(1));
    ${file % 7 === 0 ? snapshot : "expect(order).toMatchObject({ total: 750 })"};
  });
});
`;
}

/** Writes the project into a new folder, and returns the path of its tests. */
export function writeApplication(runner: Runner): string {
  const folder = `app_${runner}`;
  for (const part of ["src", "tests"]) {
    Deno.mkdirSync(`${folder}/${part}`, { recursive: true });
  }
  for (let n = 0; n < MODULES; n++) {
    Deno.writeTextFileSync(`${folder}/src/service${n}.ts`, moduleSource(n));
  }
  for (let file = 0; file < FILES; file++) {
    Deno.writeTextFileSync(
      `${folder}/tests/f${file}.test.ts`,
      testSource(runner, file),
    );
  }
  return `./${folder}/tests`;
}

/** Writes 200 cases on the DOM, spread over that many files, and returns their folder. */
export function writeDomSuite(
  runner: "rhum" | "vitest",
  files: number,
): string {
  const folder = `dom_${runner}_${files}`;
  const source = `// @ts-nocheck
${HEADS[runner]}
describe("list", () => {
  beforeEach(() => { document.body.innerHTML = "<ul></ul><button>Add</button>"; });
  for (let c = 0; c < ${200 / files}; c++) it("case " + c, () => {
    const [list, button] = document.body.children;
    button.onclick = fn(() => list.insertAdjacentHTML("beforeend", "<li>" + c));
    button.click();
    expect(button.onclick).toHaveBeenCalledTimes(1);
    expect(list.firstChild.getBoundingClientRect().height).toBeGreaterThan(0);
  });
});
`;
  Deno.mkdirSync(folder, { recursive: true });
  for (let i = 0; i < files; i++) {
    Deno.writeTextFileSync(`${folder}/f${i}.test.browser.ts`, source);
  }
  return `./${folder}`;
}
