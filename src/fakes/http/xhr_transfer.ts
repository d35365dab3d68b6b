// The states and events of an XMLHttpRequest that a route answers. From `send` until the next
// `open`, own properties hide those of the real request, which stays open and unsent.

import {
  clearTimeout,
  live,
  Map,
  Number,
  Object,
  Reflect,
  setTimeout,
  String,
} from "../../runtime/globals.ts";
import { readBody } from "./xhr_response.ts";
import type { Dom } from "./xhr_types.ts";

const [UNSENT, OPENED, HEADERS_RECEIVED, LOADING, DONE] = [0, 1, 2, 3, 4];

interface Job {
  /** Aborts the request that the route has. */
  controller: AbortController;
  /** The size of the body, if there is one. */
  upload?: number | Promise<number>;
  start(): Promise<Response>;
  /** What `overrideMimeType` was given. */
  mimeType(): string | undefined;
}

function fire(target: EventTarget, types: string[], loaded = 0, total = 0): void {
  for (const type of types) {
    target.dispatchEvent(
      new live.ProgressEvent(type, { loaded, total, lengthComputable: total > 0 }),
    );
  }
}

function invalidState(message: string): never {
  throw new live.DOMException(message, "InvalidStateError");
}

/** Plays out one request on `xhr`. */
export function transfer(xhr: Dom, { controller, upload, start, mimeType }: Job): void {
  const began = live.performance.now();
  let state = OPENED;
  let response: Response | undefined;
  let chunks: Uint8Array[] = [];
  let isUploading = upload !== undefined;
  /** It has ended, perhaps in a listener that called `abort` or `open`. */
  let isOver = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const bodies = new Map<string, unknown>();

  const enter = (next: number): void => {
    state = next;
    xhr.dispatchEvent(new live.Event("readystatechange"));
  };
  const stop = (): void => {
    isOver = true;
    clearTimeout(timer);
  };
  const fail = (type: "abort" | "error" | "timeout"): void => {
    if (isOver) return;
    stop();
    controller.abort();
    [response, chunks] = [undefined, []];
    enter(DONE);
    if (isUploading) fire(xhr.upload, [type, "loadend"]);
    fire(xhr, [type, "loadend"]);
  };
  const setTimer = (elapsed: number): void => {
    clearTimeout(timer);
    if (xhr.timeout && !isOver) timer = setTimeout(() => fail("timeout"), xhr.timeout - elapsed);
  };
  const body = (as: string): unknown => {
    const isText = as === "" || as === "text";
    const type = mimeType() ?? response?.headers.get("Content-Type") ?? "";
    if (state !== DONE || !response) return isText ? readBody(chunks, as, type) : null;
    if (!bodies.has(as)) bodies.set(as, readBody(chunks, as, type));
    return bodies.get(as);
  };
  const bodyIf = (type: "text" | "document", untyped: "" | "xml"): unknown =>
    xhr.responseType === type ? body(type) : xhr.responseType
      ? invalidState(
        `The responseType is "${xhr.responseType}", and not "" or "${type}".`,
      )
      : body(untyped);
  const headers = (): [string, string][] =>
    [...response?.headers ?? []].filter(([name]) => !/^set-cookie2?$/.test(name));
  const real = Object.getPrototypeOf(xhr);

  const members = Object.getOwnPropertyDescriptors({
    get readyState(): number {
      return state;
    },
    get status(): number {
      return response?.status ?? 0;
    },
    get statusText(): string {
      return response?.statusText ?? "";
    },
    get responseURL(): string {
      return response?.url ?? "";
    },
    get response(): unknown {
      return body(xhr.responseType);
    },
    get responseText(): unknown {
      return bodyIf("text", "");
    },
    get responseXML(): unknown {
      return bodyIf("document", "xml");
    },
    getResponseHeader: (name: string) =>
      headers().find(([each]) => each === String(name).toLowerCase())?.[1] ?? null,
    getAllResponseHeaders: () => headers().map(([name, value]) => `${name}: ${value}\r\n`).join(""),
    send: () => invalidState("The request has been sent. Open it again first."),
    setRequestHeader: () => invalidState("The request has been sent. Open it again first."),
    abort(): void {
      fail("abort");
      if (state === DONE) [state, response, chunks] = [UNSENT, undefined, []];
    },
    open(...args: unknown[]): void {
      stop();
      controller.abort();
      for (const key of Object.keys(members)) Reflect.deleteProperty(xhr, key);
      Reflect.apply(xhr.open, xhr, args);
      // The real request was open all along, so it has no change to tell of.
      if (state !== OPENED) enter(OPENED);
    },
  }) as PropertyDescriptorMap;
  // happy-dom has no accessor for it.
  if (!Object.hasOwn(xhr, "timeout") && "timeout" in real) {
    members.timeout = {
      get: () => Reflect.get(real, "timeout", xhr),
      set(value): void {
        Reflect.set(real, "timeout", value, xhr);
        setTimer(live.performance.now() - began);
      },
      configurable: true,
    };
  }
  for (const [key, member] of Object.entries(members)) {
    Object.defineProperty(xhr, key, { ...member, enumerable: false });
  }

  const receive = async (): Promise<void> => {
    const answer = start();
    answer.catch(() => {});
    const size = await upload;
    if (isUploading && !isOver) {
      if (size) fire(xhr.upload, ["progress"], size, size);
      isUploading = false;
      if (!isOver) fire(xhr.upload, ["load", "loadend"], size, size);
    }
    const received = await answer;
    if (isOver) return;
    response = received;
    enter(HEADERS_RECEIVED);
    const { headers } = received;
    const total = headers.has("Content-Encoding") ? 0 : Number(headers.get("Content-Length")) || 0;
    let loaded = 0;
    const reader = received.body?.getReader();
    while (reader && !isOver) {
      const { done, value } = await reader.read();
      if (done || isOver) break;
      chunks.push(value);
      enter(LOADING);
      if (!isOver) fire(xhr, ["progress"], loaded += value.length, total);
    }
    if (isOver) return;
    stop();
    enter(DONE);
    fire(xhr, ["load", "loadend"], loaded, total);
  };

  fire(xhr, ["loadstart"]);
  if (isUploading && !isOver) {
    fire(xhr.upload, ["loadstart"], 0, typeof upload === "number" ? upload : 0);
  }
  if (isOver) return;
  setTimer(0);
  receive().catch(() => fail("error"));
}
