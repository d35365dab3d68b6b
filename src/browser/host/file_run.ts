// Runs one test file in a page, for its isolate. A crash, hang or navigation fails a case.

import { relative } from "node:path";
import { frameOfUrl } from "../../runtime/paths.ts";
import { afterRealTime, withinRealTime } from "../../runtime/real_timers.ts";
import type { Peer } from "../peer.ts";
import type {
  Attempt,
  HostMethods,
  IsolateMethods,
  Listing,
  PageMethods,
  Setup,
  Thrown,
} from "../protocol.ts";
import { faultInGuard } from "./guarded_tests.ts";
import { pageServices, type Served } from "./page_services.ts";
import { saveScreenshot } from "./screenshots.ts";
import type { Tab } from "./tab.ts";

/** Milliseconds for a case with no `timeout`, for loading a file, and for its cleanup. */
const DEFAULT_TIMEOUT = 15_000;
/** A page that does not answer a ping in this time is taken to be in an endless loop. */
const PING_TIMEOUT = 2000;
/** How long after a timeout of its own a page may still be computing. */
const LOOP_GRACE = 5000;

class Timeout extends Error {}

function failure(message: string): Thrown {
  return { name: "Error", message, frames: [] };
}

function within<T>(milliseconds: number, what: string, work: Promise<T>): Promise<T> {
  const makeError = (): Error => new Timeout(`${what} timed out after ${milliseconds}ms.`);
  return milliseconds === 0 ? work : withinRealTime(milliseconds, work, makeError);
}

/** The run of one file. */
export class FileRun {
  readonly #served: Served;
  readonly #isolate: Promise<Peer<IsolateMethods>>;
  /** Errors that belong to no running case. They fail the end of the file. */
  readonly #lateErrors: Thrown[] = [];
  /** Why each case lost its page. Pending cleanup was lost too, so a retry cannot excuse it. */
  readonly #losses = new Map<number, string>();
  #file!: { url: string; bundle: string; setup: Setup };
  #tests?: Listing[];
  #leftOut: number[] = [];
  #page?: { tab: Tab; peer: Peer<PageMethods> };
  #isBusy = false;
  #isClosed = false;
  #latest = "the file had loaded";
  #picture?: Promise<Uint8Array | undefined>;
  #hasFailedStep = false;
  /** Takes the timeout of the step that the running case has reached. */
  #limit?: (milliseconds: number) => void;

  constructor(served: Served, isolate: Promise<Peer<IsolateMethods>>) {
    this.#served = served;
    this.#isolate = isolate;
  }

  /** What the isolate calls. */
  readonly methods: HostMethods = {
    open: async (url, setup) => {
      const errors = await this.#attempt(async () => {
        const bundle = this.#served.server.add(await this.#served.bundle(url));
        this.#file = { url, bundle, setup };
        return await this.#load();
      });
      return { tests: this.#mapTests(), errors };
    },

    leaveOut: (indexes) => {
      this.#leftOut = indexes;
      this.#page?.peer.tell("leaveOut", indexes);
    },

    run: async (index) => {
      const { name } = this.#tests![index]!;
      [this.#picture, this.#hasFailedStep] = [undefined, false];
      let isFinal: boolean | undefined;
      const errors = await this.#attempt(async () => {
        const faults = this.#page ? [] : await this.#load();
        const attempt = faults.length > 0 ? { errors: faults } : await this.#run(index);
        isFinal = attempt.isFinal;
        return attempt.errors;
      });
      this.#latest = `"${name}" had ended`;
      if (errors.length === 0 && this.#losses.has(index)) {
        const excuse = `A retry cannot excuse that "${name}" lost its page`;
        this.#lateErrors.push(failure(`${excuse}: ${this.#losses.get(index)}`));
      }
      const png = (errors.length > 0 || this.#hasFailedStep) && await this.#capture();
      await this.#page?.tab.endCase();
      return {
        errors,
        isFinal,
        screenshot: png ? this.#save(this.#uniqueName(index), png, errors) : undefined,
      };
    },

    end: async () => {
      const errors = await this.#attempt(() => this.#end());
      this.#release();
      return [...this.#lateErrors.splice(0), ...errors];
    },
  };

  /** Returns the tab to the pool, however the isolate has ended. */
  close(): void {
    this.#isClosed = true;
    this.#release();
  }

  /** The tests, with the places of their source files in place of the bundle's. */
  #mapTests(): Listing[] {
    const { server } = this.#served;
    const known = new Map<string, string>();
    const mapStack = (stack: string): string => {
      if (!known.has(stack)) known.set(stack, server.mapPlaces(String(stack), frameOfUrl));
      return known.get(stack)!;
    };
    return (this.#tests ?? []).map((test) => ({
      ...test,
      place: server.mapPlaces(String(test.place)),
      note: { ...test.note, stacks: test.note.stacks?.map(mapStack) },
    }));
  }

  async #attempt(work: () => Promise<Thrown[]>): Promise<Thrown[]> {
    this.#isBusy = true;
    const errors = await work().catch((error) => [failure(error.message)]);
    this.#isBusy = false;
    const note = errors.length > 0 && this.#served.server.takeUnanswered(this.#file?.bundle);
    if (note) errors[0]!.message += `\n\n${note}`;
    return errors.map(this.#served.mapThrown);
  }

  async #load(): Promise<Thrown[]> {
    const tab = await this.#served.tabs.take();
    const peer = tab.attach({
      methods: pageServices(this.#served, tab, this.#isolate, {
        screenshot: async (name) => this.#write(name, await tab.screenshot()),
        captureFailure: async () => void await this.#capture(),
        limit: (milliseconds) => this.#limit?.(milliseconds),
        onFailedStep: () => this.#hasFailedStep = true,
      }),
      onLoss: ({ message }) => {
        if (!this.#isBusy) this.#lateErrors.push(failure(`After ${this.#latest}: ${message}`));
        this.#release();
      },
    });
    this.#page = { tab, peer };
    if (this.#isClosed) this.#release();
    const loading = peer.call("load", this.#file.bundle, this.#file.setup);
    const { tests, errors } = await within(DEFAULT_TIMEOUT, "Loading the file", loading).catch(
      (error) => {
        tab.lose(error.message);
        throw error;
      },
    );
    const names = (list: Listing[]): string => JSON.stringify(list.map(({ name }) => name));
    if (errors.length === 0 && names(tests) !== names(this.#tests ??= tests)) {
      errors.push(failure("The file declared other cases in a new page. Give them fixed names."));
    }
    const fault = errors.length + tests.length === 0 && faultInGuard(this.#file.url);
    if (fault) errors.push(failure(fault));
    if (errors.length > 0) this.#release();
    else if (this.#leftOut.length > 0) peer.tell("leaveOut", this.#leftOut);
    return errors;
  }

  async #run(index: number): Promise<Attempt> {
    const { tab, peer } = this.#page!;
    try {
      const timeout = this.#tests![index]!.timeout ?? DEFAULT_TIMEOUT;
      return await within(timeout, "Test", this.#backUpLimits(peer.call("run", index)));
    } catch (error) {
      const errors = [failure((error as Error).message)];
      try {
        if (!(error instanceof Timeout)) throw error;
        await within(PING_TIMEOUT, "", peer.call("ping")).catch(() => {
          errors[0]!.message += " The page no longer answers, as in an endless loop.";
          throw error;
        });
        await this.#capture();
        errors.push(...await within(DEFAULT_TIMEOUT, "Its cleanup", peer.call("abandon")));
        this.#lateErrors.push(...(await this.#end()).map(this.#served.mapThrown));
      } catch (later) {
        if (later !== error) errors.push(failure((later as Error).message));
        this.#losses.set(index, errors.at(-1)!.message);
        tab.isBroken = true;
      }
      // The timed-out case may still resume, so the next one gets a new page.
      this.#release();
      return { errors };
    }
  }

  /** Under `compat` the page keeps the timeouts, but its timers cannot fire in an endless loop. */
  #backUpLimits(attempt: Promise<Attempt>): Promise<Attempt> {
    const { promise, reject } = Promise.withResolvers<never>();
    let cancel: (() => void) | undefined;
    const limit = this.#limit = (milliseconds): void => {
      cancel?.();
      if (!(milliseconds > 0 && milliseconds + LOOP_GRACE < 2 ** 31)) return;
      const expire = (): void => reject(new Timeout(`Test timed out after ${milliseconds}ms.`));
      cancel = afterRealTime(milliseconds + LOOP_GRACE, expire);
    };
    return Promise.race([attempt, promise]).finally(() => limit(0));
  }

  async #end(): Promise<Thrown[]> {
    const { tab, peer } = this.#page ?? {};
    if (!peer) return [];
    return await within(DEFAULT_TIMEOUT, "The end of the file", peer.call("end")).catch((error) => {
      tab!.isBroken = true;
      throw error;
    });
  }

  /** The picture of the running case's failure. Only the first that is asked for is taken. */
  #capture(): Promise<Uint8Array | undefined> | undefined {
    return this.#picture ??= this.#page?.tab.screenshot(true).catch(() => undefined);
  }

  #uniqueName(index: number): string {
    const { name } = this.#tests![index]!;
    const before = this.#tests!.slice(0, index).filter((test) => test.name === name).length;
    return before > 0 ? `${name} (${before + 1})` : name;
  }

  #write(name: string, png: Uint8Array): string {
    return saveScreenshot(this.#file.url, name + this.#served.screenshotSuffix, png);
  }

  #save(name: string, png: Uint8Array, errors: Thrown[]): string | undefined {
    try {
      return relative(Deno.cwd(), this.#write(name, png));
    } catch (error) {
      errors.push(failure(`Cannot save the screenshot: ${(error as Error).message}`));
    }
  }

  #release(): void {
    const tab = this.#page?.tab;
    this.#page = undefined;
    tab?.detach();
    if (tab) this.#served.tabs.release(tab);
  }
}
