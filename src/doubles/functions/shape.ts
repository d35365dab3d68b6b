import { Object } from "../../runtime/globals.ts";
import type { Callable } from "../../values/kinds.ts";
import type { Branch } from "./branch.ts";
import type { Engine } from "./engine.ts";

/**
 * Makes a function that calls `engine`, with the name and length of `model`. Redefining either on a
 * function costs more than all the rest of making a mock, so the usual lengths are written out, and
 * the name comes from a computed key.
 */
export function shapeLike(model: Callable | undefined, engine: Engine | Branch): Callable {
  const name = typeof model?.name === "string" ? model.name : "mock";
  const length = typeof model?.length === "number" ? model.length : 0;
  const mock: Callable = (length === 1
    ? {
      [name]: function (this: unknown, _a: unknown): unknown {
        return engine.call(mock, this, arguments, new.target);
      },
    }
    : length === 2
    ? {
      [name]: function (this: unknown, _a: unknown, _b: unknown): unknown {
        return engine.call(mock, this, arguments, new.target);
      },
    }
    : {
      [name]: function (this: unknown): unknown {
        return engine.call(mock, this, arguments, new.target);
      },
    })[name]!;
  if (length > 2) Object.defineProperty(mock, "length", { value: length });
  return mock;
}
