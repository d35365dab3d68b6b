import { Object } from "../../runtime/globals.ts";
import * as vitest from "./mod.ts";

const NAMES = `suite test describe it chai expect assert expectTypeOf assertType vitest vi beforeAll
  afterAll beforeEach afterEach onTestFinished onTestFailed aroundEach aroundAll`.split(/\s+/);

/** What the `globals` setting makes global. */
export const globals: object = Object.fromEntries(
  Object.entries(vitest).filter(([name]) => NAMES.includes(name)),
);
