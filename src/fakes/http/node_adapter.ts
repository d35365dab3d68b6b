// Hands each request of node:http a socket in memory. That happens before its agent looks in its
// pool or calls a proxy, so no real socket serves a faked request, and no fake socket is kept.

import type { Agent, ClientRequest } from "node:http";
import {
  Object,
  Proxy,
  queueMicrotask,
  Reflect,
  URL,
  WeakMap,
  WeakSet,
} from "../../runtime/globals.ts";
import { afterRealTime } from "../../runtime/real_timers.ts";
import { defineValue, patch, patchValue, type Restorable } from "../../scope/patcher.ts";
import { append, currentScope } from "../../scope/scope.ts";
import { type Callable, isObject } from "../../values/kinds.ts";
import { makeRefusal, together } from "../install.ts";
import { builtin, requireInternals } from "../runtime.ts";
import { anyRequest, serve } from "./node_server.ts";
import type { Call, Router } from "./router.ts";
import { connect, type FakeSocket, socketPair } from "./sockets.ts";

/** For how many milliseconds an unanswered request keeps a test from ending. */
const KEEP_ALIVE = 30_000;
/** The methods with which agent-base 6, tunnel and global-agent open their own connections. */
const CONNECTORS = ["callback", "createSocket", "createConnection"];

interface Destination {
  host?: string;
  port?: number | string;
  socketPath?: string;
}

/** Sends the requests of `node:http` and `node:https` to the router. */
export function fakeNodeHttp(router: Router): Restorable {
  requireInternals("fakeFetch", () => "onSocket" in builtin("http").ClientRequest.prototype);
  const { Agent, ClientRequest } = builtin("http");
  const real: Callable = Reflect.get(Agent.prototype, "addRequest");
  const calls = new WeakMap<ClientRequest, Call>();
  const passed = new WeakSet<ClientRequest>();

  /** Serves a request unless it passes through, and says whether it did. */
  const take = (agent: object, request: ClientRequest, to: Destination): boolean => {
    if (passed.has(request)) return false;
    const call = calls.get(request) ?? router.begin(makeRefusal());
    const { method } = request;
    const url = urlOf(request, to);
    // A tunnel does not say which scheme it will carry.
    const urls = method === "CONNECT" ? [url, `https://${request.path}`] : [url];
    if (!urls.some((each) => call.letsThrough(method, each))) {
      plugIn(request, url, call, timeoutOf(agent, request));
      return true;
    }
    passed.add(request);
    call.record(anyRequest(url, { method }));
    return false;
  };

  function addRequest(this: Agent, request: ClientRequest, to: Destination): void {
    if (!take(this, request, to)) Reflect.apply(real, this, arguments);
  }

  // A proxy agent need not extend Node's. The one thing that every request does with its agent is to
  // store it, and then call its addRequest. Until that call, a Proxy is stored in its place.
  const watchAgent = (request: ClientRequest, agent: unknown, given: unknown): void => {
    defineValue(request, "agent", agent, true);
    if (!isObject(agent)) return;
    calls.set(request, router.begin(makeRefusal()));
    if (agent instanceof Agent || !CONNECTORS.some((name) => name in agent)) return;
    const divert = (_: ClientRequest, to: Destination): void => {
      defineValue(request, "agent", given, true);
      if (!take(agent, request, to)) (agent as { addRequest: Callable }).addRequest(request, to);
    };
    const get = (_: object, key: PropertyKey): unknown =>
      key === "addRequest" ? divert : Reflect.get(agent, key);
    defineValue(request, "agent", new Proxy(agent, { get }), true);
  };

  return together(
    patchValue("fake", Agent.prototype, "addRequest", addRequest),
    patch("fake", ClientRequest.prototype, "agent", (beneath) => ({
      set(this: ClientRequest, agent: unknown): void {
        beneath?.set?.call(this, agent);
        watchAgent(this, beneath?.set ? Reflect.get(this, "agent") : agent, agent);
      },
    })),
  );
}

function urlOf(
  { protocol, path, method }: ClientRequest,
  { host = "localhost", port, socketPath }: Destination,
): string {
  // A request to a proxy names its real destination in place of a path.
  if (/^https?:\/\//i.test(path)) {
    return Object.assign(new URL(path), { username: "", password: "" }).href;
  }
  if (method === "CONNECT" && !path.startsWith("/")) return new URL(`http://${path}`).href;
  const name = host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
  const origin = `${protocol}//${name}${port && !socketPath ? `:${port}` : ""}`;
  return new URL(origin + (path.startsWith("/") ? path : `/${path}`)).href;
}

/** Gives the idle time after which a request emits `timeout`, once its listeners have been added. */
function timeoutOf(agent: object, request: ClientRequest): () => number {
  const own: number | undefined = Reflect.get(request, "timeout");
  // The default agent's timeout would be one more timer on a fake clock, so it needs a listener.
  const isIdle = (): boolean =>
    agent === builtin("http").globalAgent && request.listenerCount("timeout") === 0;
  return () => own ?? (isIdle() ? 0 : Reflect.get(agent, "options")?.timeout ?? 0);
}

function plugIn(request: ClientRequest, url: string, call: Call, timeout: () => number): void {
  const [client, socket] = socketPair(new URL(url));
  serve({ call, socket, locate: () => url, fail: (error) => client.destroy(error as Error) });
  keepAlive(client);
  client.once("free", () => client.destroy());
  request.prependOnceListener("socket", () => {
    client.setTimeout(timeout());
    queueMicrotask(() => connect(client));
  });
  request.onSocket(client as never);
}

/** As a real socket would, keeps the event loop alive for a client's unreferenced timeout. */
function keepAlive(client: FakeSocket): void {
  const release = afterRealTime(KEEP_ALIVE, () => {});
  client.once("close", release);
  append(currentScope()?.cleanups, () => (release(), client.unref()));
}
