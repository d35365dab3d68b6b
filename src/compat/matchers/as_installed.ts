// Under a toolchain, makes `expect` accept and refuse what the installed runner's does. Only its
// equality stays Rhum's.

import { addMatcher, Assertion } from "../../expect/assertion.ts";
import { expect } from "../../expect/expect.ts";
import { type Failure, manner } from "../../expect/manner.ts";
import { Error, Object, Reflect, String } from "../../runtime/globals.ts";
import type { Runner } from "../../runtime/protocol.ts";
import { withMessage } from "../../runtime/stack.ts";
import { defineValue } from "../../scope/patcher.ts";
import type { Fields } from "../../values/kinds.ts";
import { matcherState } from "../api/expect_state.ts";
import { runnerOptions, runnerVersion } from "../options.ts";
import { looseMatchers } from "./loose_matchers.ts";
import { asPlainObject } from "./plain_assertion.ts";
import { adaptStatics } from "./statics.ts";

const RHUMS = "toHaveAlwaysBeenCalledWith toBeExhausted";
const VITESTS = `toHaveBeenCalledOnce toHaveBeenCalledExactlyOnceWith toHaveBeenCalledBefore
  toHaveResolved toHaveResolvedWith toBeTypeOf toBeOneOf toSatisfy toMatchFileSnapshot soft poll fail
  unreachable`;
const ALIASES = `toThrowError toBeCalled toBeCalledTimes toBeCalledWith lastCalledWith nthCalledWith
  toReturn toReturnTimes toReturnWith lastReturnedWith nthReturnedWith`;

/** The matchers and members of `expect` that a runner lacks, from one major version to another. */
const MISSING: Record<Runner, [from: number, to: number, names: string][]> = {
  jest: [
    [0, Infinity, `${RHUMS} ${VITESTS}`],
    [0, 28, "addEqualityTesters"],
    [0, 29, "arrayOf"],
    [30, Infinity, ALIASES],
  ],
  vitest: [
    [0, Infinity, `${RHUMS} arrayOf`],
    [
      0,
      1,
      `poll toHaveResolved toHaveResolvedWith toHaveResolvedTimes toHaveLastResolvedWith
      toHaveNthResolvedWith`,
    ],
    [
      0,
      2,
      "toBeOneOf toHaveBeenCalledExactlyOnceWith toHaveBeenCalledBefore toHaveBeenCalledAfter",
    ],
    [0, 3, "toBeNullable schemaMatching"],
    [0, 4, "toHaveBeenExhausted"],
  ],
};

/** Takes away what the installed runner lacks. Call it once all matchers have been added. */
function removeMissing(runner: Runner): void {
  const version = runnerVersion();
  for (const [from, to, names] of MISSING[runner]) {
    for (const name of from <= version && version <= to ? names.split(/\s+/) : []) {
      for (const owner of [Assertion.prototype, expect, expect.not]) {
        Reflect.deleteProperty(owner, name);
      }
    }
  }
}

/** The fields are hidden, since Deno would print them after the message. */
function describeFailure(runner: Runner, error: Error, failure: Failure): void {
  const { matcher, received, args, verdict } = failure;
  const { actual, expected } =
    (verdict?.result ?? { actual: received, expected: args[0] }) as Fields;
  // A library's own tests compare the messages of its matchers.
  if (verdict?.result) withMessage(error, verdict.message(""));
  const fields = runner === "vitest" ? { actual, expected } : {
    matcherResult: {
      ...verdict?.result ?? { actual, expected, name: matcher, pass: verdict?.pass },
      message: error.message,
    },
  };
  for (const [name, value] of Object.entries(fields)) defineValue(error, name, value);
}

function refuseMessage(given: unknown): undefined {
  if (given === undefined) return;
  throw new Error("Cannot give expect() a second argument: Jest takes only one. Remove it.");
}

/** Call it after `prepareExpect`. */
export function expectAsInstalled(runner: Runner): void {
  manner.allowsUncalled = true;
  manner.resolvesFunctions = runner === "jest" && runnerVersion() >= 30;
  manner.extendError = (error, failure) => describeFailure(runner, error, failure);
  manner.extendContext = (context) => void Object.assign(context, matcherState(runner));
  if (runner === "jest") {
    manner.allowsUnknownWords = true;
    manner.unawaited = "leave";
    manner.readMessage = refuseMessage;
    manner.present = asPlainObject;
  } else {
    const { timeout = 1000, interval = 50 } = runnerOptions().expect?.poll ?? {};
    manner.polling = { timeout, interval };
    manner.countsSubjects = manner.allowsAnyPass = true;
    manner.unawaited = runnerVersion() < 5 ? "wait" : "fail";
    manner.readMessage = (given) => typeof given === "object" || !given ? undefined : String(given);
  }
  for (const [name, matcher] of Object.entries(looseMatchers(runner))) addMatcher(name, matcher);
  removeMissing(runner);
  adaptStatics(runner);
}
