// The server end of a fake socket: a server that never listens, and answers from the routes.

import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import {
  AbortController,
  live,
  Number,
  Object,
  Promise,
  Uint8Array,
  URL,
} from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { builtin } from "../runtime.ts";
import { notBytes } from "../../doubles/http/delivery.ts";
import type { Call } from "./router.ts";

/** The first byte of a TLS handshake. */
const TLS_HANDSHAKE = 0x16;

/** One connection. */
interface Connection {
  readonly call: Call;
  /** The server's end. */
  readonly socket: Duplex;
  /** Destroys the client's end with an error. */
  fail(error: unknown): void;
  /** The URL of a request with this target. */
  locate(target: string): string;
}

/** A `Request`, even with what `fetch` forbids: TRACE, CONNECT, or a body with GET or HEAD. */
export function anyRequest(url: string, init: RequestInit & { method: string }): Request {
  const { method, body } = init;
  const isForbidden = /^(TRACE|TRACK|CONNECT)$/.test(method) ||
    (body && /^(GET|HEAD)$/.test(method));
  if (!isForbidden) return new live.Request(url, init);
  const withMethod = (request: Request): Request =>
    Object.defineProperties(request, {
      method: { value: method },
      clone: { value: () => withMethod(live.Request.prototype.clone.call(request)) },
    });
  return withMethod(new live.Request(url, { ...init, method: "POST" }));
}

/** Answers what comes over a connection. */
export function serve(connection: Connection): void {
  const { call, socket, fail, locate } = connection;
  // With its defaults, the server would reject some requests before any route saw them.
  const options = { requireHostHeader: false, maxHeaderSize: 2 ** 30 };
  const server = builtin("http").createServer(options);
  const onUnreadable = (error: Error & { code?: string; rawPacket?: Uint8Array }): void => {
    if (error.code === "HPE_INVALID_EOF_STATE") return void socket.destroy();
    const fault = error.rawPacket?.[0] === TLS_HANDSHAKE
      ? "TLS inside a CONNECT tunnel cannot be faked. Give the request a proxy agent instead"
      : `Node's server cannot read the request (${error.message}). Check its method and headers`;
    fail(call.report(new MockError(`Cannot answer ${locate("/")}: ${fault}.`)));
  };
  const onRequest = (incoming: IncomingMessage, outgoing: ServerResponse): void => {
    server.off("clientError", onUnreadable);
    respond(connection, incoming, outgoing).catch(fail);
  };
  server.on("clientError", onUnreadable).on("request", onRequest).on("checkExpectation", onRequest);
  server.on("connect", (incoming, _, head) => tunnel(connection, incoming, head).catch(fail));
  Object.assign(server, { keepAliveTimeout: 0, maxHeadersCount: 0 }).emit("connection", socket);
}

function headersOf({ headersDistinct }: IncomingMessage): [string, string][] {
  return Object.entries(headersDistinct)
    .flatMap(([name, values]) => values!.map((value): [string, string] => [name, value]));
}

/** Buffers the body eagerly, so that it is recorded in full even if the route does not read it. */
function bodyOf(incoming: IncomingMessage): ReadableStream<Uint8Array> {
  let isOpen = true;
  return new live.ReadableStream({
    start(controller): void {
      incoming.on("data", (chunk) => isOpen && controller.enqueue(new Uint8Array(chunk)));
      builtin("stream").finished(incoming, (error) => {
        if (error) controller.error(error);
        else if (isOpen) controller.close();
      });
    },
    cancel: () => void (isOpen = false),
  });
}

async function respond(
  { call, locate }: Connection,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const { method = "GET", headers: { "content-length": length, "transfer-encoding": coding } } =
    incoming;
  const hasBody = coding || (/^(GET|HEAD)$/.test(method) ? Number(length) > 0 : length);
  const body = hasBody ? bodyOf(incoming) : null;
  const aborter = new AbortController();
  const { signal } = aborter;
  outgoing.once("close", () => outgoing.writableFinished || aborter.abort());

  const url = locate(incoming.url!);
  const response = await call.answer(
    anyRequest(url, { method, headers: headersOf(incoming), body, signal }),
  );
  outgoing.sendDate = false;
  try {
    outgoing.writeHead(
      response.status,
      response.statusText || undefined,
      [...response.headers].flat(),
    );
  } catch (error) {
    throw call.report(new MockError(`Cannot answer ${url}: ${error}. Mend its route's Response.`));
  }
  outgoing.flushHeaders();
  const write = (chunk: unknown): Promise<void> => {
    if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) {
      throw call.report(notBytes(chunk));
    }
    return new Promise((resolve) => outgoing.write(chunk, () => resolve()));
  };
  if (method !== "HEAD") {
    await response.body?.pipeTo(new live.WritableStream({ write }), { signal });
  }
  outgoing.end();
}

/** Answers a CONNECT. If its route agrees, what is sent through the tunnel goes to the routes too. */
async function tunnel(
  connection: Connection,
  incoming: IncomingMessage,
  head: Uint8Array,
): Promise<void> {
  const { call, socket, locate } = connection;
  const url = locate(incoming.url!);
  const response = await call.answer(
    anyRequest(url, { method: "CONNECT", headers: headersOf(incoming) }),
  );
  const { ok, status, statusText, headers } = response;
  const lines = [...headers].map(([name, value]) => `${name}: ${value}\r\n`).join("");
  const reason = statusText || (builtin("http").STATUS_CODES[status] ?? "");
  socket.write(`HTTP/1.1 ${status} ${reason}\r\n${lines}\r\n`, "latin1");
  if (!ok) return void socket.end(await response.bytes());
  if (head.length > 0) socket.unshift(head);
  const { origin } = new URL(url);
  serve({ ...connection, locate: (target) => target.startsWith("/") ? origin + target : target });
  socket.resume();
}
