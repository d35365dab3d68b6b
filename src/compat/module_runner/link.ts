// Asks the toolchain, and blocks until it has answered: `require` cannot wait, and a fake clock must
// not matter. A worker holds the connection, since Deno has no socket that blocks.

import {
  Deno,
  Error,
  JSON,
  Object,
  original,
  Promise,
  Proxy,
  Uint8Array,
} from "../../runtime/globals.ts";
import { ownModule } from "../../runtime/own_source.ts";
import { LINK_VARIABLE } from "../../runtime/protocol.ts";
import type { Answer, Asked } from "../../runtime/suite.ts";

const { parse, stringify } = JSON;
const { store, wait, notify } = original("Atomics");
const decoder = new (original("TextDecoder"))();

/** The first word is 1 while a piece waits. The second is its length, which is negative if more follow. */
const state = new (original("Int32Array"))(new (original("SharedArrayBuffer"))(8));
const piece = new Uint8Array(new (original("SharedArrayBuffer"))(1 << 20));
let send: (line: string) => void;

/** Connects. Nothing can be asked until that has settled. */
export function openLink(): Promise<void> {
  const url = ownModule("compat/module_runner/link_worker");
  const worker = new (original("Worker"))(url, { type: "module" });
  send = worker.postMessage.bind(worker);
  worker.postMessage({ link: Deno.env.get(LINK_VARIABLE), state, piece });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => data ? reject(new Error(data)) : resolve();
  });
}

function ask(kind: string, args: unknown[]): unknown {
  send(`${stringify({ kind, args })}\n`);
  let text = "";
  for (let hasMore = true; hasMore;) {
    wait(state, 0, 0);
    const length = state[1]!;
    hasMore = length < 0;
    text += decoder.decode(piece.slice(0, hasMore ? -length : length), { stream: hasMore });
    store(state, 0, 0);
    notify(state, 0);
  }
  const { value, error }: Answer = parse(text);
  if (!error) return value;
  // The toolchain's own frames would say nothing to the user.
  const thrown = Object.assign(new Error(error.message), error.code ? { code: error.code } : {});
  throw Object.defineProperty(thrown, "name", {
    value: error.name,
    configurable: true,
    writable: true,
  });
}

/** The toolchain's `answers`, as functions that block. An `undefined` argument arrives as `null`. */
export function linkTo<Answers>(): Asked<Answers> {
  return new Proxy({} as Asked<Answers>, {
    get: (_, kind: string) => (...args: unknown[]) => ask(kind, args),
  });
}
