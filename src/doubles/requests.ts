import {
  Array,
  ArrayBuffer,
  JSON,
  live,
  Number,
  String,
  Uint8Array,
  URL,
  URLSearchParams,
} from "../runtime/globals.ts";
import { MockError } from "../scope/mock_error.ts";
import { isObject, isPlain } from "../values/kinds.ts";
import { fn } from "./functions/fn.ts";

interface Reader {
  read(buffer: Uint8Array): Promise<number | null>;
}

/** The headers and body of a mock request. */
export interface RequestOptions {
  /** They override the headers derived from the body. */
  headers?: HeadersInit;
  /** Whatever `fetch` sends, or a plain object or array to send as JSON. */
  body?: BodyInit | object | null;
}

/** The type of `Rhum.mocks`. */
export interface RequestMocks {
  /** A real `Request`, for a `Deno.serve` handler. A relative URL is on `http://localhost`. */
  Request(url?: string | URL, method?: string, options?: RequestOptions): Request;
  /**
   * A request in the shape of std's old HTTP server: `url`, `method`, `headers`, `contentLength`,
   * `body.read()` and `respond()`. It is untyped, since older files pass it as that class.
   */
  // deno-lint-ignore no-explicit-any
  ServerRequest(url?: string, method?: string, options?: RequestOptions): any;
}

/** The length in bytes of a body, where it can be known without reading it. */
function lengthOf(body: unknown): number | undefined {
  if (typeof body === "string" || body instanceof URLSearchParams) {
    return new live.TextEncoder().encode(String(body)).length;
  }
  if (body instanceof live.Blob) return body.size;
  if (body instanceof ArrayBuffer || ArrayBuffer.isView(body)) return body.byteLength;
  return isReader(body) ? (body as { length?: number }).length : undefined;
}

function isReader(body: unknown): body is Reader {
  return isObject(body) && typeof body.read === "function";
}

function prepare({ headers: given, body }: RequestOptions): { headers: Headers; body: unknown } {
  const headers = new live.Headers(given);
  if (isObject(body) && !isReader(body) && (isPlain(body) || Array.isArray(body))) {
    body = JSON.stringify(body);
    if (!headers.has("Content-Type")) headers.set("Content-Type", "application/json");
  }
  const length = lengthOf(body);
  if (
    length === undefined && isObject(body) && !isReader(body) &&
    !(body instanceof live.FormData || body instanceof live.ReadableStream)
  ) {
    throw new MockError(
      "Cannot make a request: its body is an instance of a class. Pass text, bytes or a plain object.",
    );
  }
  if (length !== undefined && !headers.has("Content-Length")) {
    headers.set("Content-Length", String(length));
  }
  return { headers, body };
}

function readerOf(stream: ReadableStream<Uint8Array> | null): Reader {
  const source = stream?.getReader();
  let rest: Uint8Array = new Uint8Array();
  return {
    async read(buffer: Uint8Array): Promise<number | null> {
      while (rest.length === 0) {
        const next = await source?.read();
        if (!next?.value) return null;
        rest = next.value;
      }
      const part = rest.subarray(0, buffer.length);
      buffer.set(part);
      rest = rest.subarray(part.length);
      return part.length;
    },
  };
}

/** `Rhum.mocks`. */
export const requestMocks: RequestMocks = {
  Request(url = "/", method = "GET", options = {}): Request {
    const { headers, body } = prepare(options);
    const verb = method.toUpperCase();
    if (isReader(body) || (body !== undefined && body !== null && /^(GET|HEAD)$/.test(verb))) {
      throw new MockError(
        `Cannot make a ${verb} Request with this body: fetch does not allow it. ` +
          "Change the method or the body, or use Rhum.mocks.ServerRequest().",
      );
    }
    const init = { method: verb, headers, body: body as BodyInit, duplex: "half" };
    return new live.Request(new URL(url, "http://localhost"), init);
  },

  ServerRequest(url = "/", method = "get", options = {}): unknown {
    const { headers, body } = prepare(options);
    const encoded = isReader(body) ? undefined : new live.Response(body as BodyInit);
    // A form is unreadable without the boundary in its type.
    const type = typeof body === "string" ? null : encoded?.headers.get("Content-Type");
    if (type && !headers.has("Content-Type")) headers.set("Content-Type", type);
    const length = headers.get("Content-Length");
    return {
      url,
      method,
      headers,
      contentLength: length === null ? null : Number(length),
      body: encoded ? readerOf(encoded.body) : body,
      respond: fn((response: unknown) => response).mockName("respond"),
    };
  },
};
