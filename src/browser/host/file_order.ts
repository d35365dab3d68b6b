// Loads each file in its page while Deno is still starting that file's isolate.

import type { Peer } from "../peer.ts";
import type { HostMethods, IsolateMethods, Setup } from "../protocol.ts";
import { FileRun } from "./file_run.ts";
import type { Served } from "./page_services.ts";

/** A file that is loading. What its page says to the isolate waits for `connect`. */
interface Started {
  /** Its URL and set-up, as JSON. */
  request: string;
  run: FileRun;
  listing: ReturnType<HostMethods["open"]>;
  connect(isolate: Peer<IsolateMethods>): void;
}

/** What one isolate calls, and what to call when it has gone. */
export interface Session {
  methods: HostMethods;
  close(): void;
}

/** Gives each isolate the run of its file. */
export class FileOrder {
  readonly #served: Served;
  /** The files that no isolate has asked for yet, the next one last. */
  readonly #expected: string[];
  #early?: Started;

  /** @param order The files in the order that Deno is sure to run them, one at a time, or none. */
  constructor(served: Served, order: string[]) {
    this.#served = served;
    this.#expected = order.toReversed();
  }

  /** Starts serving an isolate. */
  serve(isolate: Peer<IsolateMethods>): Session {
    let run: FileRun | undefined;
    let setup: Setup | undefined;
    const startNext = (): void => {
      const url = this.#expected.at(-1);
      if (url && setup) this.#early ??= this.#start(url, setup);
      setup = undefined;
    };
    return {
      methods: {
        open: (url, given) => {
          const started = this.#claim(url, setup = given);
          started.connect(isolate);
          run = started.run;
          return started.listing;
        },
        leaveOut: (indexes) => run!.methods.leaveOut(indexes),
        run: (index) => run!.methods.run(index),
        end: () => run!.methods.end().finally(startNext),
      },
      close(): void {
        run?.close();
        startNext();
      },
    };
  }

  /** Starts no more files early. */
  stop(): void {
    this.#expected.length = 0;
    this.#early?.run.close();
    this.#early = undefined;
  }

  #claim(url: string, setup: Setup): Started {
    const isExpected = this.#expected.pop() === url &&
      (!this.#early || this.#early.request === JSON.stringify([url, setup]));
    if (!isExpected) this.stop();
    const started = this.#early ?? this.#start(url, setup);
    this.#early = undefined;
    return started;
  }

  #start(url: string, setup: Setup): Started {
    const { promise, resolve } = Promise.withResolvers<Peer<IsolateMethods>>();
    const run = new FileRun(this.#served, promise);
    const listing = run.methods.open(url, setup);
    return { request: JSON.stringify([url, setup]), run, listing, connect: resolve };
  }
}
