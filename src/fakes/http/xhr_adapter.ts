// Sends an XMLHttpRequest, a browser's or a simulated DOM's, to the routes. The object stays the
// real one, which checks its arguments and holds its listeners. Only the transfer is faked.

import {
  AbortController,
  Array,
  live,
  Object,
  Reflect,
  String,
  URL,
  URLSearchParams,
  WeakMap,
} from "../../runtime/globals.ts";
import type { Restorable } from "../../scope/patcher.ts";
import { install, makeRefusal } from "../install.ts";
import type { Call, Router } from "./router.ts";
import { transfer } from "./xhr_transfer.ts";
import type { Dom } from "./xhr_types.ts";

declare const XMLHttpRequest: Dom,
  document: Dom,
  Document: Dom,
  Element: Dom,
  XMLSerializer: Dom,
  navigator: Dom;

/** Sends a request to its route, and follows redirects. */
export type Send = (call: Call, request: Request) => Promise<Response>;

interface Opened {
  method: string;
  url: URL;
  isAsync: boolean;
  headers: [string, string][];
  isSent?: boolean;
}

/** The URL that a page means by this one. */
function resolve(url: unknown): URL {
  const whole = new URL(String(url), document.baseURI);
  return Object.assign(whole, { username: "", password: "" });
}

/** The size of a body, unless it must be encoded first. */
function sizeOf(body: unknown): number | undefined {
  if (body instanceof live.FormData) return;
  const { size, byteLength } = Object(body instanceof URLSearchParams ? "" : body);
  return byteLength ?? size ?? new live.TextEncoder().encode(String(body)).length;
}

/** A document as the text that is sent for it. */
function serialize(body: Dom, { headers }: Opened): string {
  const isHtml = body.contentType === "text/html";
  if (!headers.some(([name]) => /^content-type$/i.test(name))) {
    headers.push(["Content-Type", `${isHtml ? "text/html" : "application/xml"};charset=UTF-8`]);
  }
  const print = (node: Dom): string =>
    isHtml && node instanceof Element
      ? node.outerHTML
      : new XMLSerializer().serializeToString(node);
  return Array.from(body.childNodes, print).join("");
}

/** Routes `XMLHttpRequest` and `navigator.sendBeacon`, where there is a DOM. */
export function fakeXhr(router: Router, sendToRoute: Send): Restorable | undefined {
  if (typeof XMLHttpRequest !== "function" || typeof document !== "object") return;
  const { prototype } = XMLHttpRequest;
  // A test's own double is left to answer for itself.
  if (!("readyState" in Object(prototype))) return;
  const { open, send, setRequestHeader, overrideMimeType } = prototype;
  const { sendBeacon } = navigator;
  const opened = new WeakMap<object, Opened>();
  const mimeTypes = new WeakMap<object, string>();

  const members = {
    open(this: Dom, ...args: unknown[]): void {
      const before = opened.get(this);
      const isAsync = args.length < 3 || !!args[2];
      // A listener may send during the real call, and a bad URL is for that call to refuse.
      if (URL.canParse(String(args[1]), document.baseURI)) {
        opened.set(this, { method: String(args[0]), url: resolve(args[1]), isAsync, headers: [] });
      }
      try {
        Reflect.apply(open, this, args);
      } catch (error) {
        if (before) opened.set(this, before);
        throw error;
      }
    },
    setRequestHeader(this: Dom, name: string, value: string): void {
      setRequestHeader.call(this, name, value);
      opened.get(this)?.headers.push([String(name), value]);
    },
    overrideMimeType(this: Dom, type: string): void {
      overrideMimeType.call(this, type);
      mimeTypes.set(this, String(type));
    },
    send(this: Dom, given: unknown = null): void {
      const state = opened.get(this);
      // The real one throws for these.
      if (this.readyState !== 1 || state?.isSent) return send.call(this, given);
      const call = router.begin(makeRefusal());
      const refuse = (why: string): never => {
        throw call.report(makeRefusal(`Cannot send an XMLHttpRequest under fakeFetch(): ${why}`));
      };
      if (!state) return refuse("it was opened before the fake was made. Make the fake first.");
      const { method, url, isAsync } = state;
      let body = /^(GET|HEAD)$/i.test(method) ? null : given;
      if (body instanceof Document) body = serialize(body, state);
      const controller = new AbortController();
      const request = new live.Request(url.href, {
        method,
        headers: state.headers,
        body: body as BodyInit,
        credentials: this.withCredentials ? "include" : "same-origin",
        signal: controller.signal,
      });
      if (call.letsThrough(method, url.href)) {
        if (url.protocol.startsWith("http")) call.record(request);
        state.isSent = true;
        return send.call(this, given);
      }
      if (!isAsync) {
        refuse(
          `${method} ${url} is synchronous, and routes answer later. Make it asynchronous, or ` +
            "list its origin in passThrough and give it no route.",
        );
      }
      transfer(this, {
        controller,
        upload: body === null
          ? undefined
          : sizeOf(body) ?? request.clone().arrayBuffer().then((bytes) => bytes.byteLength),
        start: () => sendToRoute(call, request),
        mimeType: () => mimeTypes.get(this),
      });
    },
  };

  const beacon = {
    sendBeacon(target: unknown, body: BodyInit | null = null): boolean {
      const call = router.begin(makeRefusal());
      const request = new live.Request(resolve(target).href, { method: "POST", body });
      if (call.letsThrough("POST", request.url)) {
        call.record(request);
        return sendBeacon.call(navigator, target, body);
      }
      // Nobody sees a beacon's answer. The router has reported a missing route.
      sendToRoute(call, request).then((response) => response.body?.cancel()).catch(() => {});
      return true;
    },
  };
  return install([prototype, members], [navigator, beacon]);
}
