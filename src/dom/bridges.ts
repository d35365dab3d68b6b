// `fetch` and its classes stay Deno's, while forms and files are the DOM's. Each side rejects the
// other's objects, or sends them as "[object Object]", so they are converted on the way in.

import {
  AbortSignal,
  globalThis,
  live,
  Object,
  Proxy,
  Reflect,
  URL,
  WeakMap,
} from "../runtime/globals.ts";
import { stackAbove } from "../runtime/stack.ts";
import { blobReader } from "./blobs.ts";
import type { Dom } from "./dom_type.ts";

/** Lets jsdom's listeners take Deno's `AbortSignal`. happy-dom takes any. */
export function bridgeSignals({ jsdom, EventTarget, AbortController }: Dom): void {
  if (!jsdom) return;
  const DenoSignal = AbortSignal;
  const twins = new WeakMap<AbortSignal, unknown>();
  const twinOf = (signal: AbortSignal): unknown => {
    if (!twins.has(signal)) {
      const controller = new AbortController();
      if (signal.aborted) controller.abort(signal.reason);
      else signal.addEventListener("abort", () => controller.abort(signal.reason));
      twins.set(signal, controller.signal);
    }
    return twins.get(signal);
  };
  const add = EventTarget.prototype.addEventListener;
  EventTarget.prototype.addEventListener = function addEventListener(...args: Dom[]): void {
    if (args[2]?.signal instanceof DenoSignal) {
      const { capture, once, passive, signal } = args[2];
      args[2] = { capture, once, passive, signal: twinOf(signal) };
    }
    add.apply(this, args);
  };
}

/** Lets `fetch`, `Request`, `Response` and `URL` take the DOM's bodies, and a page's relative URLs. */
export function bridgeBodies(window: Dom): void {
  const { Blob, FormData, Request, Response, fetch } = globalThis;
  const bytesOf = blobReader(window);
  const toBlob = (blob: Dom): Blob => new Blob([bytesOf(blob)], { type: blob.type });
  const toBody = (body: Dom): Dom => {
    if (body instanceof window.Blob) return toBlob(body);
    if (!(body instanceof window.FormData)) return body;
    const form = new FormData();
    for (const [name, value] of body) {
      if (value instanceof window.Blob) form.append(name, toBlob(value), value.name);
      else form.append(name, value);
    }
    return form;
  };
  const toRequest = (args: Dom[]): Dom[] => {
    const [input, init] = args;
    if (typeof input === "string") args[0] = URL.parse(input, window.location.href)?.href ?? input;
    const body = toBody(init?.body);
    if (body !== init?.body) args[1] = { ...init, body };
    return args;
  };
  // A subclass would not be the class of what `fetch` and `clone` return.
  const converting = (real: Dom, convert: (args: Dom[]) => Dom[]): Dom =>
    real.prototype.constructor = new Proxy(real, {
      construct: (_, args, target) => Reflect.construct(real, convert(args), target),
    });
  Object.assign(globalThis, {
    Request: converting(Request, toRequest),
    Response: converting(Response, ([body, init]) => [toBody(body), init]),
    fetch: async (...args: Dom[]) => await Reflect.apply(fetch, globalThis, toRequest(args)),
  });
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob) => createObjectURL(toBody(blob));

  // Code that was written for Deno, Rhum's included, reads blobs in ways that jsdom lacks.
  for (const name of ["stream", "bytes", "text", "arrayBuffer"] as const) {
    window.Blob.prototype[name] ??= function (this: Dom): unknown {
      return toBlob(this)[name]();
    };
  }
}

/** Deno's channels and ports make events with the global classes, but can dispatch only Deno's. */
export function bridgeMessages(window: Dom): object {
  const [own, DenoEvent, { prototype }] = [live.MessageEvent, live.Event, live.EventTarget];
  const { dispatchEvent } = prototype;
  prototype.dispatchEvent = function (event: Dom): boolean {
    if (!(event instanceof window.Event)) return dispatchEvent.call(this, event);
    const twin = new DenoEvent(event.type, { cancelable: event.cancelable });
    for (let owner = event; owner; owner = Object.getPrototypeOf(owner)) {
      for (const key of Object.getOwnPropertyNames(owner)) {
        if (!(key in twin)) Reflect.set(twin, key, event[key]);
      }
    }
    return dispatchEvent.call(this, twin);
  };
  function construct(target: Dom, args: unknown[], subclass: Dom): object {
    const isForDeno = /\bext:deno_/.test(stackAbove(construct, 1));
    return isForDeno ? Reflect.construct(own, args) : Reflect.construct(target, args, subclass);
  }
  return { MessageEvent: new Proxy(window.MessageEvent, { construct }) };
}
