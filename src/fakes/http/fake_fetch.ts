import { globalThis, live, Promise } from "../../runtime/globals.ts";
import { fromCaller } from "../../runtime/stack.ts";
import { MockError } from "../../scope/mock_error.ts";
import type { Restorable } from "../../scope/patcher.ts";
import { append, currentScope, requireSoleCase } from "../../scope/scope.ts";
import { install, together } from "../install.ts";
import { checkOptions, inBrowser } from "../runtime.ts";
import { afterSettling } from "../time/settling.ts";
import { exchange } from "../../doubles/http/exchange.ts";
import { fakeNodeHttp } from "./node_adapter.ts";
import type { Handler, Reply } from "./reply.ts";
import { type Call, Router, type Target } from "./router.ts";
import { fakeXhr } from "./xhr_adapter.ts";

/** A `fetch` that answers from routes, and reaches the network only where it is told that it may. */
export interface FakeFetch extends Restorable {
  /** What was sent, in order. The bodies can be read. */
  readonly requests: Request[];
  /** Adds a route. An exact URL beats a pattern, and otherwise the last one added wins. */
  on(method: string, url: Target, reply: Handler | Reply): this;
}

interface Options {
  /** Serves `node:http` and `node:https` too, and so most npm packages. */
  node?: boolean;
  /** The origins and patterns for which a request with no route goes to the real server. */
  passThrough?: readonly Target[];
}

/**
 * Replaces `fetch`, and with a DOM `XMLHttpRequest` and `sendBeacon`. A request that no route
 * matches rejects, and fails the case even if swallowed.
 *
 * ```ts
 * import { assertEquals } from "rhum";
 * import { fakeFetch } from "rhum/fakes";
 *
 * using server = fakeFetch().on("GET", "/users/1", { name: "ada" });
 * assertEquals(await (await fetch("http://localhost/users/1")).json(), { name: "ada" });
 * assertEquals(server.requests.length, 1);
 * ```
 */
export function fakeFetch(options: Options = {}): FakeFetch {
  requireSoleCase("use fakeFetch()");
  checkOptions("fakeFetch", options, ["node", "passThrough"]);
  const router = new Router(options.passThrough ?? []);
  const real = live.fetch;

  const send = (call: Call, first: Request, init?: RequestInit): Promise<Response> =>
    exchange(first, init, call.report, (request) => {
      if (!call.letsThrough(request.method, request.url)) return call.answer(request);
      if (request.url.startsWith("http")) call.record(request.clone());
      // Each hop of a redirect must be let through too. A browser does not show the hops.
      return real(request, inBrowser ? undefined : { ...init, ...HOP });
    });
  const fetch = async (input: RequestInfo | URL, init?: RequestInit): Promise<Response> => {
    const first = new live.Request(input, init);
    return await send(router.begin(fromCaller(new MockError(), fetch)), first, init);
  };

  const fake: FakeFetch = {
    ...together(
      options.node && fakeNodeHttp(router),
      install([globalThis, { fetch }]),
      fakeXhr(router, send),
    ),
    requests: router.requests,
    on(method, url, reply) {
      router.add(method, url, reply);
      return fake;
    },
  };
  // Many clients await something before they send. Such a call, if not awaited, must still find the
  // fake in place, and not the network.
  append(currentScope()?.cleanups, () => new Promise<void>(afterSettling));
  return fake;
}

/** Overrides `init` for one hop, keeping only what a `Request` does not hold, such as `client`. */
const HOP = { redirect: "manual", method: undefined, headers: undefined, body: undefined } as const;
