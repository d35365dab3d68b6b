import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { sourceUrl } from "./bundler.ts";
import { type NamedFiles, typeOf } from "./named_files.ts";

const PAGE = '<!doctype html><html><head><meta charset="utf-8"><title>Rhum</title>' +
  '<link rel="icon" href="data:,"><script type="module" src="runtime.js"></script></head>' +
  "<body></body></html>";

/** What a browser says it wants a file for, when it means to run it. */
const RUNS = /^(script|.*worker|.*worklet)$/;
const MOST_UNANSWERED = 10;

function pathOf(url: URL | null): string {
  try {
    return fileURLToPath(url!);
  } catch {
    // It has an escape that no path can hold, so it names no file.
    return "";
  }
}

function respond(body: BodyInit, type: string, more = {}): Response {
  // The address holds the secret, so it must not leak through the Referer header.
  const headers = { "content-type": type, "referrer-policy": "strict-origin", ...more };
  return new Response(body, { headers });
}

/** A page that has not been opened yet. */
export interface FreshPage {
  url: string;
  socket: Promise<WebSocket>;
}

/** Serves an empty page, the bundles and the files that they name, on loopback, to those who know the run's secret. */
export class BundleServer {
  /** Starts every path that is answered. */
  readonly secret: string;
  /** Stands for the secret in a request for an image or a font, whose path may be in a snapshot. */
  readonly #cookie = `rhum=${crypto.randomUUID()}`;
  readonly #files: NamedFiles;
  /** The host name of the page that last loaded each bundle, and what each page asked for in vain. */
  readonly #loaders = new Map<string, string>();
  readonly #unanswered = new Map<string, Set<string>>();
  readonly #server: Deno.HttpServer<Deno.NetAddr>;
  /** Each bundle's path on disk, by the name that it is served under. */
  readonly #bundles = new Map<string, Promise<string> | string>();
  readonly #maps = new Map<string, SourceMap>();
  /** Resolves each host name's `socket`. Only the first connection is accepted. */
  readonly #awaited = new Map<string, (socket: WebSocket) => void>();
  #hosts = 0;

  /** @param runtime The path of the bundle that each page starts with. */
  constructor(secret: string, runtime: Promise<string>, files: NamedFiles) {
    this.secret = secret;
    this.#files = files;
    this.#bundles.set("runtime.js", runtime);
    this.#server = Deno.serve(
      {
        hostname: "127.0.0.1",
        port: 0,
        onListen() {},
        onError: () => new Response(null, { status: 500 }),
      },
      (request) => this.#answer(request),
    );
  }

  /**
   * The page's address at a new host name, and the socket that it will open. Browsers send
   * `*.localhost` to loopback without DNS. The names are same-site, so they share one renderer.
   */
  freshPage(): FreshPage {
    const host = `page${++this.#hosts}.rhum.localhost:${this.#server.addr.port}`;
    const socket = new Promise<WebSocket>((resolve) => this.#awaited.set(host, resolve));
    this.#unanswered.set(host, new Set());
    return { url: `http://${host}/${this.secret}/`, socket };
  }

  /** Serves a bundle, and gives the path to ask for. */
  add(path: string): string {
    const name = `file${this.#bundles.size}.js`;
    this.#bundles.set(name, path);
    return `/${this.secret}/${name}`;
  }

  /** Turns each `url:line:column` in a bundle of tests into the place in its source. */
  mapPlaces(text: string, spell = (url: string): string => url): string {
    const places = /http:\/\/page\d+\.rhum\.localhost:\d+\/[\w-]+\/(file\d+\.js):(\d+):(\d+)/g;
    return text.replace(places, (place, name, line, column) => {
      const path = this.#bundles.get(name);
      if (typeof path !== "string") return place;
      if (!this.#maps.has(name)) {
        this.#maps.set(name, new SourceMap(JSON.parse(readFileSync(`${path}.map`, "utf8"))));
      }
      const entry = this.#maps.get(name)!.findEntry(line - 1, column - 1);
      if (!("originalSource" in entry)) return place;
      const { originalSource: source, originalLine, originalColumn } = entry;
      return `${spell(sourceUrl(source, path))}:${originalLine + 1}:${originalColumn + 1}`;
    });
  }

  /** Lists the requests of a bundle's page that found nothing, since it was last asked. */
  takeUnanswered(bundle: string): string | undefined {
    const requests = this.#unanswered.get(this.#loaders.get(bundle)!);
    if (!requests?.size) return;
    const lines = [...requests].map((request) => `  ${request.replaceAll("\n", "\n    ")}\n`);
    requests.clear();
    return `The page got a 404 for:\n${lines.join("")}` +
      'Name a file as new URL("./file", import.meta.url), or answer the request with fakeFetch().';
  }

  /** Stops serving. */
  close(): void {
    this.#server.unref();
    this.#server.shutdown();
  }

  async #answer(request: Request): Promise<Response> {
    const { host, pathname } = new URL(request.url);
    const onOpen = this.#awaited.get(host);
    if (onOpen && pathname === `/${this.secret}/link`) {
      this.#awaited.delete(host);
      // A page in a debugger or a long loop answers no ping.
      const { socket, response } = Deno.upgradeWebSocket(request, { idleTimeout: 0 });
      socket.onopen = () => onOpen(socket);
      return response;
    }
    const name = pathname.startsWith(`/${this.secret}/`)
      ? pathname.slice(this.secret.length + 2)
      : undefined;
    if (name === "") return respond(PAGE, typeOf("page.html"));
    const bundle = this.#bundles.get(name!);
    if (!bundle) return await this.#answerWithFile(request, name);
    this.#loaders.set(pathname, host);
    // It comes with a bundle, since the page's cookies are cleared once it has opened.
    const cookie = { "set-cookie": `${this.#cookie}; Path=/; HttpOnly; SameSite=Strict` };
    return respond(await Deno.readFile(await bundle), typeOf("bundle.js"), cookie);
  }

  /** @param name What follows the secret in the path, if it starts with that. */
  async #answerWithFile({ url, method, headers }: Request, name?: string): Promise<Response> {
    const { host, pathname, search } = new URL(url);
    const hasCookie = headers.get("cookie")?.split("; ").includes(this.#cookie);
    const own = name?.startsWith("files/") ? `file://${name.slice("files".length)}` : undefined;
    const places = own ? [own] : hasCookie ? [`.${pathname}`, `file://${pathname}`] : [];
    const isRun = RUNS.test(headers.get("sec-fetch-dest") ?? "");
    let reason = "";
    try {
      for (const place of /^(GET|HEAD)$/.test(method) ? places : []) {
        const path = await this.#files.find(pathOf(URL.parse(place, urlOfPath("./"))), isRun);
        if (path) return respond(await Deno.readFile(path), typeOf(path));
      }
    } catch (error) {
      reason = `: ${(error as Error).message}`;
    }
    const requests = this.#unanswered.get(host);
    if (requests && requests.size < MOST_UNANSWERED) {
      requests.add(`${method} ${own ?? name ?? pathname}${search}${reason}`);
    }
    return new Response(null, { status: 404 });
  }
}
