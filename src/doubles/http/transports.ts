// One hop of a `fetch`, made with Node's HTTP client or with one of undici's dispatchers.

import {
  live,
  Object,
  Promise,
  Symbol,
  TypeError,
  Uint8Array,
  URL,
} from "../../runtime/globals.ts";
import { NO_BODY } from "./delivery.ts";

/** Sends a request, and follows no redirect. */
export type Transport = (request: Request) => Promise<Response>;

/** The part of undici's `Dispatcher` that is used here. */
export interface Dispatcher {
  dispatch: unknown;
  request(options: object): Promise<{
    statusCode: number;
    statusText?: string;
    headers: Record<string, string | string[]>;
    body: Body;
  }>;
}

/** A Node stream. */
interface Body extends AsyncIterable<Uint8Array> {
  destroy(): void;
  on(event: "error", listener: () => void): void;
}

type Fields = Record<string, string | string[] | undefined>;

/** Node's `IncomingMessage`. */
type Reply = Body & { statusCode: number; statusMessage?: string; headers: Fields };

/** Node's `fetch` rejects in this way, and libraries look for the cause. */
const failure = (cause: unknown): TypeError => new TypeError("fetch failed", { cause });

async function partsOf(request: Request): Promise<{ headers: Fields; body?: Uint8Array }> {
  const headers: Fields = { accept: "*/*", ...Object.fromEntries(request.headers) };
  if (!request.body) return { headers };
  const body = new Uint8Array(await request.arrayBuffer());
  return { headers: { ...headers, "content-length": `${body.length}` }, body };
}

function toResponse(status: number, statusText = "", fields: Fields, body: Body): Response {
  const headers = Object.entries(fields).flatMap(([name, values = []]) =>
    [values].flat().map((value): [string, string] => [name, value])
  );
  // The reader gets the error. With no reader, it is no uncaught one.
  body.on("error", () => {});
  if (NO_BODY.includes(status)) {
    body.destroy();
    return new live.Response(null, { status, statusText, headers });
  }
  const chunks = body[Symbol.asyncIterator]();
  const stream = new live.ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await chunks.next().catch((cause) => {
        throw new TypeError("terminated", { cause });
      });
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void body.destroy(),
  });
  // Node's `fetch` decodes this, as well as the encodings that Deno's does.
  const isDeflated = fields["content-encoding"] === "deflate";
  const decoded = isDeflated ? stream.pipeThrough(new live.DecompressionStream("deflate")) : stream;
  return new live.Response(decoded, { status, statusText, headers });
}

/** Sends over a new socket of Node's, since one from a pool may predate the interceptor. */
export async function overSockets(request: Request): Promise<Response> {
  const { url, method, signal } = request;
  const { headers, body } = await partsOf(request);
  const name = url.startsWith("https:") ? "node:https" : "node:http";
  const client = live.process.getBuiltinModule(name);
  return await new Promise((resolve, reject) => {
    const sent = client.request(url, { method, headers, signal, agent: false }, (reply: Reply) => {
      try {
        resolve(toResponse(reply.statusCode, reply.statusMessage, reply.headers, reply));
      } catch (cause) {
        sent.destroy(cause as Error);
      }
    });
    sent.on("error", (cause: unknown) => reject(failure(cause))).end(body);
  });
}

/** A `MockAgent` compares bodies as strings. */
function asText(bytes: Uint8Array): string | Uint8Array {
  try {
    return new live.TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return bytes;
  }
}

/** Sends through one of undici's dispatchers. */
export function overDispatcher(dispatcher: Dispatcher): Transport {
  return async (request) => {
    const { method, signal } = request;
    const { origin, pathname, search } = new URL(request.url);
    const { headers, body } = await partsOf(request);
    const options = { origin, path: pathname + search, method, headers, signal };
    try {
      const reply = await dispatcher.request({ ...options, body: body && asText(body) });
      return toResponse(reply.statusCode, reply.statusText, reply.headers, reply.body);
    } catch (cause) {
      throw failure(cause);
    }
  };
}
