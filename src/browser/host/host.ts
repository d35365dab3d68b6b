import { fileURLToPath } from "node:url";
import { frameOfUrl } from "../../runtime/paths.ts";
import type { BundleSettings } from "../bundling/job.ts";
import { Peer } from "../peer.ts";
import type { IsolateMethods, Thrown } from "../protocol.ts";
import type { LaunchOptions } from "./browser_process.ts";
import { Bundler } from "./bundler.ts";
import { linesOf, lineWriter } from "./connection.ts";
import { FileOrder, type Session } from "./file_order.ts";
import { NamedFiles } from "./named_files.ts";
import type { Served } from "./page_services.ts";
import { BundleServer } from "./server.ts";
import { TabPool } from "./tab_pool.ts";

/** Puts a generated module in the place of a test file that has settings. */
export interface Entries {
  /** The specifiers that the bundler must leave for `bundle` to link. */
  external: string[];
  /** The URL to bundle for a test file. */
  entryOf(url: string): string;
  /** Gives the path of a test file's finished bundle. `take` bundles a URL. */
  bundle(url: string, take: (url: string) => Promise<string>): Promise<string>;
}

const OWN_IMPORTS = {
  flags: ["--no-config", "--no-lock"],
  conditions: [],
  root: ".",
  importMap: { imports: {}, scopes: {} },
};

/** What the command decides. */
export interface HostOptions extends LaunchOptions {
  /** Ends each screenshot's name, so that one browser's do not replace another's. */
  screenshotSuffix: string;
  /** The URLs of the test files that are expected. */
  files: string[];
  /** Deno will run them all, one at a time, in that order, and with the same set-up. */
  isInOrder: boolean;
  entries?: Entries;
  /** How the project's imports are resolved. */
  imports: Omit<BundleSettings, "ownSource" | "filesPath">;
  /** The URL of the page's runtime, and of the folder that holds all of Rhum's code. */
  runtime: string;
  ownSource: string;
}

/** Serves the isolates of one `deno test` with pages of one browser. */
export class Host {
  readonly #listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  readonly #bundlers: Bundler[];
  readonly #files: NamedFiles;
  readonly #served: Served;
  readonly #order: FileOrder;
  readonly #ownSource: string;

  /** Starts the browser, the bundling and the servers, all at once. */
  constructor(options: HostOptions) {
    const { entries } = options;
    const secret = crypto.randomUUID();
    const common = { ownSource: options.ownSource, filesPath: `/${secret}/files` };
    const own = new Bundler(options.folder, { ...OWN_IMPORTS, ...common });
    const users = new Bundler(options.folder, {
      ...options.imports,
      ...common,
      external: entries?.external,
    });
    this.#files = new NamedFiles(users);
    const isBuilt = options.runtime.endsWith(".js");
    const runtime = isBuilt
      ? Promise.resolve(fileURLToPath(options.runtime))
      : own.take(options.runtime);
    const server = new BundleServer(secret, runtime, this.#files);
    runtime.catch(() => {});
    users.prepare(options.files.map((url) => entries?.entryOf(url) ?? url));
    const take = (url: string): Promise<string> => users.take(url);
    this.#bundlers = [own, users];
    this.#ownSource = options.ownSource;
    this.#served = {
      server,
      screenshotSuffix: options.screenshotSuffix,
      tabs: new TabPool(options, () => server.freshPage()),
      bundle: (url) => runtime.then(() => entries?.bundle(url, take) ?? take(url)),
      mapThrown: (thrown) => this.#mapThrown(thrown),
    };
    this.#order = new FileOrder(this.#served, options.isInOrder ? options.files : []);
    this.#accept();
  }

  /** The port at which isolates reach it. */
  get port(): number {
    return this.#listener.addr.port;
  }

  /** The token that an isolate must send as its first line. */
  get secret(): string {
    return this.#served.server.secret;
  }

  /** Ends all that it started. */
  async close(): Promise<void> {
    this.#listener.close();
    this.#order.stop();
    this.#served.server.close();
    await Promise.all([this.#served.tabs.close(), ...this.#bundlers.map((each) => each.close())]);
  }

  async #accept(): Promise<void> {
    for await (const socket of this.#listener) this.#serve(socket);
  }

  async #serve(socket: Deno.TcpConn): Promise<void> {
    const methods = {};
    const isolate = new Peer<IsolateMethods>(lineWriter(socket), methods);
    let session: Session | undefined;
    socket.setNoDelay(true);
    socket.unref();
    for await (const line of linesOf(socket, () => session ? Infinity : this.secret.length)) {
      if (session) isolate.receive(line);
      else if (line !== this.secret) break;
      else Object.assign(methods, (session = this.#order.serve(isolate)).methods);
    }
    isolate.close(new Error("The test has ended."));
    session?.close();
    socket.close();
  }

  #mapThrown({ name, message, frames, cause, errors }: Thrown): Thrown {
    const { server } = this.#served;
    const mapped = frames.map(({ name, place }) => ({ name, place: server.mapPlaces(place) }))
      .filter(({ place }) => !place.includes(this.secret));
    // Firefox's async stack traces end in Rhum's own frames, which are dropped.
    const last = mapped.findLastIndex(({ place }) => !place.startsWith(this.#ownSource));
    return {
      name,
      message: server.mapPlaces(message, frameOfUrl),
      frames: mapped.slice(0, last + 1),
      cause: cause && this.#mapThrown(cause),
      errors: errors?.map((error) => this.#mapThrown(error)),
    };
  }
}
