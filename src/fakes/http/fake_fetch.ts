import { unswallowable } from "../../cleanup/scope.ts";
import { listOf } from "../../doubles/functions/call_record.ts";
import { MockError } from "../../cleanup/mock_error.ts";
import type { Restorable } from "../../cleanup/patcher.ts";
import { format } from "../../values/format.ts";
import { fromCaller, withMessage } from "../../values/stack.ts";
import { exchange } from "./exchange.ts";
import { install, rethrow, Routes } from "../install.ts";

type Target = string | URL | RegExp | URLPattern;
/** A `Response`, an `Error` to reject with, or data to send as JSON. */
type Reply = object | string | number | boolean | null;
type Handler = (request: Request) => Reply | PromiseLike<Reply>;

/** A `fetch` that answers from routes, and never reaches the network. */
export interface FakeFetch extends Restorable {
  /** What was sent, in order. The bodies can be read. */
  readonly requests: Request[];
  /** Adds a route. An exact URL beats a pattern, and otherwise the last one added wins. */
  on(method: string, url: Target, reply: Handler | Reply): this;
}

interface Route {
  readonly method: string;
  readonly target: string | RegExp | URLPattern;
  readonly reply: Handler | Reply;
}

function routeOf(method: string, url: Target, reply: Handler | Reply): Route {
  const refuse = (fault: string): never => {
    throw new MockError(`Cannot add the route ${format(method)} ${format(url, 200)}: ${fault}`);
  };
  if (typeof method !== "string" || !/^[a-z-]+$/i.test(method) || reply === undefined) {
    refuse('pass (method, url, reply), as in on("GET", "/users", []).');
  }
  if (reply instanceof Response && reply.bodyUsed) {
    refuse("its body has been read. Pass a new Response.");
  }
  let target = url as Route["target"];
  if (!(url instanceof RegExp || url instanceof URLPattern)) {
    const isPath = typeof url === "string" && url.startsWith("/");
    if (!isPath && !URL.canParse(String(url))) {
      refuse('pass a whole URL, or a path that starts with "/".');
    }
    const parsed = new URL(String(url), "http://localhost");
    target = (isPath ? parsed.pathname + parsed.search : parsed.href).split("#")[0]!;
  }
  return { method: method.toUpperCase(), target, reply };
}

function matches({ method, target }: Route, request: Request): boolean {
  if (method !== request.method.toUpperCase()) return false;
  const url = request.url.split("#")[0]!;
  if (target instanceof RegExp) return url.search(target) >= 0;
  if (typeof target !== "string") return target.test(url);
  const { pathname, search } = new URL(url);
  return target === url || target === pathname + search;
}

function describe({ method, target }: Route): string {
  if (!(target instanceof URLPattern)) return `${method} ${target}`;
  const port = target.port && `:${target.port}`;
  return `${method} ${target.protocol}://${target.hostname}${port}${target.pathname}`;
}

async function answer({ reply }: Route, request: Request): Promise<Response> {
  // With no function to read it, a streamed body is drained here, as a server would.
  if (typeof reply !== "function") await request.body?.pipeTo(new WritableStream());
  const result = typeof reply === "function" ? await reply(request) : reply;
  if (result instanceof Error) throw result;
  if (result === reply && result instanceof Response) return result.clone();
  const isSpent = result instanceof Response && (result.bodyUsed || result.body?.locked);
  if (result !== undefined && !isSpent) {
    return result instanceof Response ? result : Response.json(result);
  }
  const fault = isSpent ? "a Response that has been read" : "nothing";
  throw unswallowable(
    new MockError(
      `Cannot answer ${request.url}: its route returned ${fault}. Return a new Response.`,
    ),
  );
}

/**
 * Replaces `fetch`. A request that no route matches rejects, and fails the case even if swallowed.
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
export function fakeFetch(): FakeFetch {
  const routes = new Routes<Route>();
  const requests: Request[] = [];
  const real = globalThis.fetch;

  const fetch = async (input: RequestInfo | URL, init?: RequestInit): Promise<Response> => {
    const first = new Request(input, init);
    const origin = fromCaller(new MockError(), fetch);
    return await exchange(first, (request) => {
      const found = routes.all.filter((route) => matches(route, request));
      const route = found.find(({ target }) => typeof target === "string") ?? found[0];
      if (!route && /^(data|blob|file):/.test(request.url)) return real(request);
      requests.push(request.clone());
      if (route) return answer(route, request).catch(rethrow);
      const known = routes.all.length > 0 ? ` The routes are:${listOf(routes.all, describe)}` : "";
      const message =
        `Cannot fetch ${request.method} ${request.url}: no route matches. Add one with on(): a string must match exactly, query and all, and a URLPattern need not.`;
      throw unswallowable(withMessage(origin, message + known));
    });
  };

  const fake: FakeFetch = {
    ...install([globalThis, { fetch }]),
    requests,
    on(method, url, reply) {
      routes.add(routeOf(method, url, reply));
      return fake;
    },
  };
  return fake;
}
