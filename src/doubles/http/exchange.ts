// What the real fetch does on the way to a server's answer: schemes, aborts and redirects.

import {
  btoa,
  live,
  Object,
  Reflect,
  Symbol,
  TypeError,
  unescape,
  URL,
} from "../../runtime/globals.ts";
import { isObject } from "../../values/kinds.ts";
import { deliver, type Report, unlessAborted } from "./delivery.ts";

const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const BODY_HEADERS = ["Encoding", "Language", "Location", "Type", "Length"];

function failure(cause: string): TypeError {
  return new TypeError(`Fetch failed: ${cause}`);
}

/** Sends a request, which was made with `init`, to `serve`, following redirects. */
export async function exchange(
  first: Request,
  init: RequestInit | undefined,
  report: Report,
  serve: (request: Request) => Promise<Response>,
): Promise<Response> {
  const { signal } = first;
  const scheme = new URL(first.url).protocol.slice(0, -1);
  signal.throwIfAborted();
  if (!/^(https?|data|blob|file)$/.test(scheme)) {
    throw new TypeError(`Url scheme '${scheme}' not supported`);
  }
  let isStreamed = hasStreamedBody(first, init);
  let request = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    signal.throwIfAborted();
    const spare = request.clone();
    const response = await unlessAborted(signal, serve(withBasicAuth(request)));
    const { status, headers } = response;
    const isRedirect = REDIRECTS.includes(status) && first.redirect !== "manual";
    const location = headers.get("Location");
    if (!isRedirect || (location === null && first.redirect === "follow")) {
      return deliver(response, request, {
        redirected: hops > 0,
        signal,
        isBodiless: isRedirect,
        report,
      });
    }
    response.body?.cancel().catch(() => {});
    if (first.redirect === "error") throw failure("redirect mode is 'error'");
    const url = new URL(location!, request.url);
    if (!/^https?:$/.test(url.protocol)) throw failure("Can not redirect to a non HTTP(s) url");
    if (isStreamed && status !== 303) {
      throw failure("Can not redeliver a streaming request body after a redirect");
    }
    isStreamed = false;
    request = await redirect(spare, status, url);
  }
  throw failure(`more than ${MAX_REDIRECTS} redirects`);
}

/** Whether the body can be sent only once. Of a `Request` made earlier, only Deno's internals tell. */
function hasStreamedBody(request: Request, init: RequestInit | undefined): boolean {
  if (init?.body) return isObject(init.body) && Symbol.asyncIterator in init.body;
  const inside = Object.getOwnPropertySymbols(request).find((key) => key.description === "request");
  return inside !== undefined && Reflect.get(request, inside)?.body?.source === null;
}

function withBasicAuth(request: Request): Request {
  const url = new URL(request.url);
  if (!url.username && !url.password) return request;
  const credentials = unescape(`${url.username}:${url.password}`);
  const sent = new live.Request(Object.assign(url, { username: "", password: "" }), request);
  if (!sent.headers.has("Authorization")) {
    sent.headers.set("Authorization", `Basic ${btoa(credentials)}`);
  }
  return sent;
}

async function redirect(request: Request, status: number, url: URL): Promise<Request> {
  const { method, signal } = request;
  const becomesGet = status === 303
    ? method !== "HEAD" && method !== "GET"
    : status < 303 && method === "POST";
  const headers = new live.Headers(request.headers);
  if (becomesGet) BODY_HEADERS.forEach((name) => headers.delete(`Content-${name}`));
  if (url.origin !== new URL(request.url).origin) {
    for (const name of ["Authorization", "Proxy-Authorization", "Cookie"]) headers.delete(name);
  }
  const body = becomesGet || /^(GET|HEAD)$/.test(method) || request.body === null
    ? null
    : await request.arrayBuffer();
  return new live.Request(url, { method: becomesGet ? "GET" : method, headers, body, signal });
}
