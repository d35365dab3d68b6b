import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { sourceUrl } from "./bundler.ts";

const PAGE = '<!doctype html><html><head><meta charset="utf-8"><title>Rhum</title>' +
  '<link rel="icon" href="data:,"><script type="module" src="runtime.js"></script></head>' +
  "<body></body></html>";

/** A page that has not been opened yet. */
export interface FreshPage {
  url: string;
  socket: Promise<WebSocket>;
}

/** Serves an empty page and the bundles, on loopback, to those who know the run's secret. */
export class BundleServer {
  /** Starts every path that is answered. */
  readonly secret: string = crypto.randomUUID();
  readonly #server: Deno.HttpServer<Deno.NetAddr>;
  /** Each bundle's path on disk, by the name that it is served under. */
  readonly #bundles = new Map<string, Promise<string> | string>();
  readonly #maps = new Map<string, SourceMap>();
  /** Resolves each host name's `socket`. Only the first connection is accepted. */
  readonly #awaited = new Map<string, (socket: WebSocket) => void>();
  #hosts = 0;

  /** @param runtime The path of the bundle that each page starts with. */
  constructor(runtime: Promise<string>) {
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
    return { url: `http://${host}/${this.secret}/`, socket };
  }

  /** Serves a bundle, and gives the path to ask for. */
  add(path: string): string {
    const name = `file${this.#bundles.size}.js`;
    this.#bundles.set(name, path);
    return `/${this.secret}/${name}`;
  }

  /** Turns each `url:line:column` in a bundle of tests into the place in its source. */
  mapPlaces(text: string): string {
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
      return `${sourceUrl(source, path)}:${originalLine + 1}:${originalColumn + 1}`;
    });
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
    const [, secret, name, ...rest] = pathname.split("/");
    const bundle = this.#bundles.get(name!);
    if (secret !== this.secret || rest.length > 0 || !(bundle || name === "")) {
      return new Response(null, { status: 404 });
    }
    const type = bundle ? "text/javascript" : "text/html";
    return new Response(bundle ? await Deno.readFile(await bundle) : PAGE, {
      // The address holds the secret, so it must not leak through the Referer header.
      headers: { "content-type": `${type}; charset=utf-8`, "referrer-policy": "strict-origin" },
    });
  }
}
