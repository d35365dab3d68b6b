// It is only type-checked.

import { fn } from "rhum";
import { hoisted, importWith, mockModule } from "rhum/fakes";

type Greeting = typeof import("../../example_tests/greeting.ts");

export async function declarations(module: Promise<Greeting>): Promise<void> {
  mockModule(module, () => ({ greet: fn(() => "a") }));
  mockModule(module, async (real) => ({ ...await real(), greet: () => "a" }));
  mockModule(module, { spy: true });
  mockModule("./any.ts", () => ({ anything: 1 }));
  mockModule(new URL("file:///any.ts"));
  mockModule<Greeting>("./greeting.ts", async (real) => ({ greet: (await real()).greet }));
  hoisted(() => ({ count: 1 })).count satisfies number;
  (await hoisted(() => Promise.resolve("a"))) satisfies string;
  (await importWith<Greeting>("file:///greeting.ts", {})).greet() satisfies string;

  // @ts-expect-error: greet() returns a string.
  mockModule(module, () => ({ greet: () => 1 }));
  // @ts-expect-error: it has no such export.
  mockModule(module, () => ({ great: () => "a" }));
  // @ts-expect-error: the type argument types the factory too.
  mockModule<Greeting>("./greeting.ts", () => Promise.resolve({ greet: 1 }));
  // @ts-expect-error: a factory returns the exports.
  mockModule("./any.ts", () => {});
  // @ts-expect-error: there is no such option.
  mockModule("./any.ts", { spi: true });
  // @ts-expect-error: it takes a function.
  hoisted(1);
}
