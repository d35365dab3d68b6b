// Decides what answers a request, whichever API sent it.

import type { Report } from "../../doubles/http/delivery.ts";
import { listOf } from "../../doubles/functions/call_record.ts";
import { live, Object, RegExp, String, URL, URLSearchParams } from "../../runtime/globals.ts";
import { withMessage } from "../../runtime/stack.ts";
import { MockError } from "../../scope/mock_error.ts";
import { append, currentScope, failureReporter, whileAnswering } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { Routes } from "../install.ts";
import { type Handler, type Reply, replyOf } from "./reply.ts";

/** A whole URL or a path, to match exactly, or a pattern. */
export type Target = string | URL | RegExp | URLPattern;

/** One use of `fetch`, `XMLHttpRequest` or `node:http`, with its redirects. */
export interface Call {
  /** Fails the case that made the call. */
  readonly report: Report;
  /** Whether a request passes through to the network. One that has a route never does. */
  letsThrough(method: string, url: string): boolean;
  /** Records a request that is let through. */
  record(request: Request): void;
  /** Records and answers a request. If no route matches, it rejects, and fails the case. */
  answer(request: Request): Promise<Response>;
}

type Pattern = RegExp | URLPattern;

interface Route {
  readonly method: string;
  readonly target: string | Pattern;
  readonly reply: Handler | Reply;
}

function isPattern(target: unknown): target is Pattern {
  return target instanceof RegExp ||
    (typeof live.URLPattern === "function" && target instanceof live.URLPattern);
}

function fits(pattern: Pattern, url: string): boolean {
  return pattern instanceof RegExp ? url.search(pattern) >= 0 : pattern.test(url);
}

/** A URL as a server sees it. */
function served(url: string | URL): URL {
  return Object.assign(new URL(url, "http://localhost"), { hash: "", username: "", password: "" });
}

/** Normalizes the percent-encoding of a query, and sorts its parameters by name. */
function withSortedQuery(url: string): string {
  return url.replace(/\?(.*)/, (_, query) => {
    const parameters = new URLSearchParams(`?${query}`);
    parameters.sort();
    return `?${parameters}`;
  });
}

function routeOf(method: string, url: Target, reply: Handler | Reply): Route {
  const refuse = (fault: string): never => {
    throw new MockError(`Cannot add the route ${format(method)} ${format(url, 200)}: ${fault}`);
  };
  if (typeof method !== "string" || !/^[a-z-]+$/i.test(method) || reply === undefined) {
    refuse('pass (method, url, reply), as in on("GET", "/users", []).');
  }
  if (reply instanceof live.Response && reply.bodyUsed) {
    refuse("its body has been read. Pass a new Response.");
  }
  if (isPattern(url)) return { method: method.toUpperCase(), target: url, reply };
  const isPath = typeof url === "string" && url.startsWith("/");
  if (!isPath && !URL.canParse(String(url))) {
    refuse('pass a whole URL, or a path that starts with "/".');
  }
  const { pathname, search, href } = served(String(url));
  return { method: method.toUpperCase(), target: isPath ? pathname + search : href, reply };
}

function describe({ method, target }: Route): string {
  if (typeof target === "string" || target instanceof RegExp) return `${method} ${target}`;
  const port = target.port && `:${target.port}`;
  const query = /^\*?$/.test(target.search) ? "" : `?${target.search}`;
  return `${method} ${target.protocol}://${target.hostname}${port}${target.pathname}${query}`;
}

function originOrPattern(target: Target): string | Pattern {
  if (isPattern(target)) return target;
  const url = URL.parse(String(target));
  if (url && url.href === `${url.origin}/`) return url.origin;
  throw new MockError(
    `Cannot let ${
      format(target, 200)
    } through: pass an origin, such as "http://localhost:8000", or a pattern.`,
  );
}

/** The routes and the record of one `fakeFetch`. */
export class Router {
  readonly requests: Request[] = [];
  readonly #routes = new Routes<Route>();
  readonly #passThrough: (string | Pattern)[];

  constructor(passThrough: readonly Target[]) {
    this.#passThrough = passThrough.map(originOrPattern);
  }

  add(method: string, url: Target, reply: Handler | Reply): void {
    this.#routes.add(routeOf(method, url, reply));
  }

  /** Starts a call. Call it synchronously from the user's request, to capture the running case. */
  begin(refusal: MockError): Call {
    const report = failureReporter();
    // A call that outlives its case keeps that case's routes, and gets none of a later case's.
    let kept: readonly Route[] | undefined;
    append(currentScope()?.cleanups, () => kept = [...this.#routes.all]);
    const routes = (): readonly Route[] => kept ?? this.#routes.all;
    return {
      report,
      record: (request) => void this.requests.push(request),
      letsThrough: (method, url) => !find(routes(), method, url) && this.#isListed(url),
      answer: async (request) => {
        this.requests.push(request.clone());
        const route = find(routes(), request.method, request.url);
        if (route) return await whileAnswering(replyOf(route.reply, request, report));
        throw report(withMessage(refusal, noRoute(request, routes())));
      },
    };
  }

  #isListed(url: string): boolean {
    const { href, origin } = served(url);
    return /^(data|blob|file):/.test(url) ||
      this.#passThrough.some((each) => isPattern(each) ? fits(each, href) : each === origin);
  }
}

function find(all: readonly Route[], method: string, url: string): Route | undefined {
  const { href, pathname, search } = served(url);
  const routes = all.filter((route) => route.method === method.toUpperCase());
  const exact = (normalize: (text: string) => string): Route | undefined => {
    const forms = [href, pathname + search].map(normalize);
    return routes.find(({ target: t }) => typeof t === "string" && forms.includes(normalize(t)));
  };
  return exact(String) ?? exact(withSortedQuery) ??
    routes.find(({ target }) => isPattern(target) && fits(target, href));
}

function noRoute({ method, url }: Request, routes: readonly Route[]): string {
  const list = routes.length > 0 ? `\nThe routes are:${listOf(routes, describe)}` : "";
  return `Cannot fetch ${method} ${url}: no route matches. Add one with on(): a string ` +
    "must match exactly, query and all, and a URLPattern need not. To reach the real server, " +
    `list its origin in passThrough.${list}`;
}
