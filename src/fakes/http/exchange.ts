// What the real fetch does around a server's answer: aborts, redirects, and the response's details.

import { STATUS_CODES } from "node:http";

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Sends a request to `serve`, following redirects. */
export async function exchange(
  first: Request,
  serve: (request: Request) => Promise<Response>,
): Promise<Response> {
  const { signal } = first;
  let request = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    signal.throwIfAborted();
    const spare = request.clone();
    const response = await unlessAborted(signal, serve(request));
    if (response.type === "error") throw new TypeError("Fetch failed: network error");
    const location = REDIRECTS.includes(response.status) && response.headers.get("Location");
    if (!location || first.redirect === "manual") {
      return deliver(response, request, hops > 0, signal);
    }
    if (first.redirect === "error") throw new TypeError("Fetch failed: redirect mode is 'error'");
    request = await redirect(spare, response.status, new URL(location, request.url));
  }
  throw new TypeError(`Fetch failed: more than ${MAX_REDIRECTS} redirects`);
}

function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

async function redirect(request: Request, status: number, url: URL): Promise<Request> {
  const becomesGet = status === 303
    ? request.method !== "HEAD"
    : status < 303 && request.method === "POST";
  const headers = new Headers(request.headers);
  if (becomesGet) { for (const name of ["Content-Type", "Content-Length"]) headers.delete(name); }
  if (url.origin !== new URL(request.url).origin) {
    for (const name of ["Authorization", "Cookie"]) headers.delete(name);
  }
  const body = becomesGet || !request.body ? null : await request.arrayBuffer();
  return new Request(url, {
    method: becomesGet ? "GET" : request.method,
    headers,
    body,
    signal: request.signal,
  });
}

function deliver(
  response: Response,
  request: Request,
  redirected: boolean,
  signal: AbortSignal,
): Response {
  const { status, headers } = response;
  const statusText = response.statusText || STATUS_CODES[status];
  const body = response.body && request.method !== "HEAD" ? abortable(response.body, signal) : null;
  const dress = (plain: Response): Response =>
    Object.defineProperties(plain, {
      url: { value: request.url.split("#")[0] },
      redirected: { value: redirected },
      type: { value: "basic" },
      clone: { value: () => dress(Response.prototype.clone.call(plain)) },
    });
  return dress(new Response(body, { status, statusText, headers }));
}

function abortable(
  body: ReadableStream<Uint8Array>,
  signal: AbortSignal,
): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  // Not awaited: the cancelling of a clone's body waits for its twin, which the route keeps.
  const cancel = (reason: unknown): void => void reader.cancel(reason).catch(() => {});
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await unlessAborted(signal, reader.read()).catch((reason) => {
        cancel(reason);
        throw reason;
      });
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel,
  }, { highWaterMark: 0 });
}
