// Turns a route's Response into the one that the real fetch would hand over.

import { live, Number, Object, Promise, TypeError, Uint8Array } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";

/** Returns an error, having made sure that it fails the run. */
export type Report = <E>(error: E) => E;

/** The statuses that have no body. */
export const NO_BODY: number[] = [204, 205, 304];
const DECODERS: Record<string, string> = { gzip: "gzip", br: "brotli" };
/** HTTP reason phrases. Each list is for consecutive status codes, starting at its key. */
const REASONS: Record<number, string> = {
  200: "OK,Created,Accepted,Non Authoritative Information,No Content,Reset Content," +
    "Partial Content,Multi-Status,Already Reported",
  226: "IM Used",
  300: "Multiple Choices,Moved Permanently,Found,See Other,Not Modified,Use Proxy,," +
    "Temporary Redirect,Permanent Redirect",
  400: "Bad Request,Unauthorized,Payment Required,Forbidden,Not Found,Method Not Allowed," +
    "Not Acceptable,Proxy Authentication Required,Request Timeout,Conflict,Gone,Length Required," +
    "Precondition Failed,Payload Too Large,URI Too Long,Unsupported Media Type," +
    "Range Not Satisfiable,Expectation Failed,I'm a teapot,,,Misdirected Request," +
    "Unprocessable Entity,Locked,Failed Dependency,Too Early,Upgrade Required,," +
    "Precondition Required,Too Many Requests,,Request Header Fields Too Large",
  451: "Unavailable For Legal Reasons",
  500: "Internal Server Error,Not Implemented,Bad Gateway,Service Unavailable,Gateway Timeout," +
    "HTTP Version Not Supported,Variant Also Negotiates,Insufficient Storage,Loop Detected,," +
    "Not Extended,Network Authentication Required",
};

function reasonFor(status: number): string {
  const first = Object.keys(REASONS).map(Number).findLast((code) => code <= status)!;
  return REASONS[first]!.split(",")[status - first] ?? "";
}

/** Waits for `work`, unless the signal comes first. */
export function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** The response to `request`, as its sender gets it. */
export function deliver(
  response: Response,
  request: Request,
  { redirected, signal, isBodiless, report }: {
    redirected: boolean;
    signal: AbortSignal;
    isBodiless: boolean;
    report: Report;
  },
): Response {
  const { status, headers } = response;
  // A response that the real fetch gave has a URL, and is decoded already.
  const isReal = response.url !== "";
  if (isReal && !redirected && response.url === request.url) return response;
  let body: ReadableStream<Uint8Array> | null = null;
  if (!isBodiless && !NO_BODY.includes(status) && request.method !== "HEAD") {
    const decoder = DECODERS[headers.get("Content-Encoding") ?? ""];
    body = response.body ?? new live.Blob().stream();
    if (decoder && response.body && !isReal && !request.headers.has("Range")) {
      body = body.pipeThrough(new live.DecompressionStream(decoder as "gzip") as never);
    }
    body = abortable(body!, signal, report);
  }
  const asFetched = (plain: Response): Response => {
    for (const name of ["append", "delete", "set"]) {
      Object.defineProperty(plain.headers, name, { value: refuseChange });
    }
    return Object.defineProperties(plain, {
      url: { value: request.url.split("#")[0] },
      redirected: { value: redirected },
      type: { value: "basic" },
      clone: { value: () => asFetched(live.Response.prototype.clone.call(plain)) },
    });
  };
  const statusText = response.statusText || reasonFor(status);
  return asFetched(new live.Response(body, { status, statusText, headers }));
}

/** The error for a chunk of a route's body that cannot be sent. */
export function notBytes(chunk: unknown): TypeError {
  return new TypeError(
    `Cannot send ${
      format(chunk, 60)
    } from a route: a body's chunks must be bytes. Use a TextEncoder.`,
  );
}

function refuseChange(): never {
  throw new TypeError("Cannot change headers: headers are immutable");
}

function abortable(
  body: ReadableStream<Uint8Array>,
  signal: AbortSignal,
  report: Report,
): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  // Not awaited: cancelling one branch of a tee waits for the other, which the route keeps.
  const cancel = (reason: unknown): void => void reader.cancel(reason).catch(() => {});
  return new live.ReadableStream({
    type: "bytes",
    async pull(controller): Promise<void> {
      for (;;) {
        const { done, value } = await unlessAborted(signal, reader.read()).catch((reason) => {
          cancel(reason);
          throw reason;
        });
        if (done) {
          controller.close();
          return controller.byobRequest?.respond(0);
        }
        if (!(value instanceof Uint8Array)) throw report(notBytes(value));
        // A copy, since a byte stream detaches the buffer that it is given.
        if (value.length > 0) return controller.enqueue(new Uint8Array(value));
      }
    },
    cancel,
  }, { highWaterMark: 0 });
}
