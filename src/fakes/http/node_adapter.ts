// Hands each request of node:http a socket in memory, whose other end is a server that never
// listens. That happens before its agent looks in its pool, so no real socket serves a faked
// request, and no fake socket is kept.

import type { Agent, ClientRequest, IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { patchValue, type Restorable } from "../../cleanup/patcher.ts";
import type { Callable } from "../../values/kinds.ts";
import { afterRealTime } from "../../values/real_timers.ts";
import { makeRefusal } from "../install.ts";
import { builtin, requireSeam } from "../runtime.ts";
import type { Router } from "./router.ts";

/** For how many milliseconds an unanswered request keeps a test from ending. */
const KEEP_ALIVE = 30_000;

interface Destination {
  host?: string;
  port?: number | string;
  socketPath?: string;
}

/** Sends the requests of `node:http` and `node:https` to the router. */
export function fakeNodeHttp(router: Router): Restorable {
  requireSeam("fakeFetch", () => "onSocket" in builtin("http").ClientRequest.prototype);
  const agents = builtin("http").Agent.prototype;
  const real: Callable = Reflect.get(agents, "addRequest");

  const addRequest = function (this: Agent, request: ClientRequest, to: Destination): void {
    const url = urlOf(request, to);
    if (router.letsThrough(request.method, url)) {
      router.requests.push(new Request(url, { method: request.method }));
      return Reflect.apply(real, this, arguments);
    }
    const refusal = makeRefusal();
    const [client, served] = socketPair(url.startsWith("https:"));
    const server = builtin("http").createServer((incoming, outgoing) => {
      const answer = (sent: Request): Promise<Response> => router.answer(sent, refusal);
      respond(url, incoming, outgoing, answer).catch((error) => client.destroy(error));
    });
    server.keepAliveTimeout = 0;
    server.emit("connection", served);
    // As a real socket would, it keeps the event loop alive for a client's unreferenced timeout.
    client.once("close", afterRealTime(KEEP_ALIVE, () => {}));
    client.once("free", () => client.destroy());
    request.once("socket", () => queueMicrotask(() => connect(client)));
    request.onSocket(client as never);
    const timeout = Reflect.get(request, "timeout") ?? Reflect.get(this, "options")?.timeout;
    if (timeout && this !== builtin("http").globalAgent) Reflect.get(client, "setTimeout")(timeout);
  };
  return patchValue("fake", agents, "addRequest", addRequest);
}

function urlOf(
  { protocol, path }: ClientRequest,
  { host = "localhost", port, socketPath }: Destination,
): string {
  // A request to a proxy names its real destination in place of a path.
  if (/^https?:\/\//.test(path)) return path;
  const name = host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
  const origin = `${protocol}//${name}${port && !socketPath ? `:${port}` : ""}`;
  return new URL(origin + (path.startsWith("/") ? path : `/${path}`)).href;
}

async function respond(
  url: string,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
  answer: (request: Request) => Promise<Response>,
): Promise<void> {
  const { method = "GET", headersDistinct } = incoming;
  const headers = Object.entries(headersDistinct)
    .flatMap(([name, values]) => values!.map((value): [string, string] => [name, value]));
  const hasBody = !/^(GET|HEAD)$/.test(method) &&
    ("content-length" in headersDistinct || "transfer-encoding" in headersDistinct);
  const { Readable } = builtin("stream");
  const body = hasBody ? Readable.toWeb(incoming) as unknown as ReadableStream : null;
  const aborter = new AbortController();
  outgoing.once("close", () => outgoing.writableFinished || aborter.abort());

  const response = await answer(
    new Request(url, { method, headers, body, signal: aborter.signal }),
  );
  outgoing.sendDate = false;
  outgoing.writeHead(
    response.status,
    response.statusText || undefined,
    [...response.headers].flat(),
  );
  outgoing.flushHeaders();
  const write = (chunk: Uint8Array): Promise<void> =>
    new Promise((resolve) => outgoing.write(chunk, () => resolve()));
  if (method !== "HEAD") {
    await response.body?.pipeTo(new WritableStream({ write }), { signal: aborter.signal });
  }
  outgoing.end();
}

/** A client's socket and a server's, joined, with the members of `net.Socket` that clients use. */
function socketPair(encrypted: boolean): [client: Duplex, server: Duplex] {
  const ends = [0, 1].map((side) => {
    const other = (): Duplex => ends[1 - side]!;
    let idle: ReturnType<typeof setTimeout> | undefined;
    const touch = (): void => void (idle as { refresh?(): void } | undefined)?.refresh?.();
    const socket: Duplex = new (builtin("stream").Duplex)({
      allowHalfOpen: false,
      read(): void {},
      write(chunk, _encoding, done): void {
        queueMicrotask(() => {
          touch();
          other().emit("activity");
          other().push(chunk);
          done();
        });
      },
      final(done): void {
        other().push(null);
        done();
      },
      destroy(error, done): void {
        clearTimeout(idle);
        if (!socket.writableEnded) queueMicrotask(() => other().push(null));
        done(error);
      },
    });
    const self = (): Duplex => socket;
    return Object.assign(socket.on("activity", touch).on("error", () => {}), {
      connecting: side === 0,
      remoteAddress: "127.0.0.1",
      ...encrypted ? { encrypted, authorized: true, getPeerCertificate: () => ({}) } : {},
      address: () => ({ address: "127.0.0.1", family: "IPv4", port: 0 }),
      setNoDelay: self,
      setKeepAlive: self,
      ref: self,
      unref: self,
      destroySoon: () => socket.end(),
      setTimeout(milliseconds: number, listener?: () => void): Duplex {
        clearTimeout(idle);
        idle = milliseconds > 0
          ? setTimeout(() => socket.emit("timeout"), milliseconds)
          : undefined;
        return listener && milliseconds > 0 ? socket.once("timeout", listener) : socket;
      },
    });
  }) as Duplex[];
  return ends as [Duplex, Duplex];
}

function connect(client: Duplex): void {
  Reflect.set(client, "connecting", false);
  client.emit("lookup", null, "127.0.0.1", 4);
  client.emit("connect");
  if ("encrypted" in client) client.emit("secureConnect");
}
