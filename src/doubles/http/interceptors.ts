// msw 3, nock 15 and undici's MockAgent count on `fetch` using undici and Node's sockets. Deno's uses
// neither, so it would pass them by and reach the real server.

import { denoCore } from "../../runtime/deno_core.ts";
import { globalThis, live, Map, Object, Proxy, Reflect, Symbol } from "../../runtime/globals.ts";
import { FETCH_ROUTED_KEY } from "../../runtime/protocol.ts";
import type { Callable } from "../../values/kinds.ts";
import { exchange } from "./exchange.ts";
import { type Dispatcher, overDispatcher, overSockets, type Transport } from "./transports.ts";

/** Where every copy of @mswjs/interceptors, which msw and nock use, keeps its interceptors. */
const REGISTRY = "__MSW_INTERCEPTORS_REGISTRY";
const DISPATCHERS = [2, 1].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

type Registry = Map<symbol, { readyState: string }>;

let registry: Registry | undefined;

function areSocketsIntercepted(): boolean {
  if (!registry) return false;
  return Map.prototype.get.call(registry, Symbol.for("socket-interceptor"))?.readyState ===
    "ACTIVE";
}

/** Merely loading undici installs a plain agent, which is no reason to leave Deno's `fetch`. */
function isCustom(dispatcher: Dispatcher | undefined): boolean {
  if (typeof dispatcher?.request !== "function") return false;
  return !/^(Agent|Dispatcher1Wrapper)$/.test(dispatcher.constructor.name) ||
    dispatcher.dispatch !== Object.getPrototypeOf(dispatcher).dispatch;
}

function transportFor(init?: { dispatcher?: Dispatcher }): Transport | undefined {
  const globals = DISPATCHERS.map((key) => Reflect.get(globalThis, key));
  const dispatcher = [init?.dispatcher, ...globals].find(isCustom);
  if (dispatcher) return overDispatcher(dispatcher);
  if (areSocketsIntercepted()) return overSockets;
}

function wrapFetch(): void {
  const send = async (real: Callable, transport: Transport, args: unknown[]): Promise<unknown> => {
    const [input, init] = args as Parameters<typeof fetch>;
    const request = new live.Request(input, init);
    if (!/^https?:/.test(request.url)) return real(request);
    return await exchange(request, init, (error) => error, transport);
  };
  const value = new Proxy(globalThis.fetch as Callable, {
    apply(real, self, args): unknown {
      const transport = transportFor(args[1]);
      return transport ? send(real, transport, args) : Reflect.apply(real, self, args);
    },
  });
  Object.defineProperty(globalThis, "fetch", { value, writable: true, configurable: true });
}

/** To mock a TLS handshake, msw calls two methods that Node's handles have, and Deno's lack. */
function completeTlsHandles(): void {
  const { prototype } = live.process.getBuiltinModule("node:tls").TLSSocket;
  const init = Reflect.get(prototype, "_init");
  Reflect.set(prototype, "_init", function (this: { _handle?: object }, ...args: unknown[]) {
    const methods = this._handle && Object.getPrototypeOf(this._handle);
    if (methods?.getAlpnNegotiatedProtocol) {
      methods.onnewsession ??= (): void => {};
      methods.getALPNNegotiatedProtocol ??= function (this: typeof methods): string | false {
        const found = { alpnProtocol: "" };
        this.getAlpnNegotiatedProtocol(found);
        return found.alpnProtocol || false;
      };
    }
    return init.apply(this, args);
  });
}

function adopt(found: Registry): void {
  registry = found;
  Object.defineProperty(globalThis, REGISTRY, { value: found, writable: true, configurable: true });
  completeTlsHandles();
  if (!areSocketsIntercepted()) return;
  // It started before Rhum loaded, so stopping it will put Deno's own `fetch` back. Starting it
  // again reads the registry before it takes `fetch`.
  found.get = (key) => {
    if (!areSocketsIntercepted()) {
      Reflect.deleteProperty(found, "get");
      wrapFetch();
    }
    return Map.prototype.get.call(found, key);
  };
}

/** Sends `fetch` the way that it goes in Node, for as long as a library intercepts that way. */
export function routeFetchToInterceptors(): void {
  const once = Symbol.for(FETCH_ROUTED_KEY);
  if (!denoCore || once in globalThis || typeof globalThis.fetch !== "function") return;
  Object.defineProperty(globalThis, once, { value: true });
  wrapFetch();
  const found = Reflect.get(globalThis, REGISTRY);
  if (found) adopt(found);
  else Object.defineProperty(globalThis, REGISTRY, { set: adopt, configurable: true });
}
