import { withinRealTime } from "../../runtime/real_timers.ts";
import { contextOptions, launch, type LaunchOptions, stop } from "./browser_process.ts";
import type { Browser } from "./puppeteer.ts";
import type { FreshPage } from "./server.ts";
import { Tab } from "./tab.ts";

/** The run's browser, and its tabs. Tabs are reused: opening one costs three page loads. */
export class TabPool {
  readonly #options: LaunchOptions;
  readonly #freshPage: () => FreshPage;
  readonly #launches: Promise<Browser>[] = [];
  readonly #tabs = new Map<Browser, Tab[]>();
  /** Tabs that no file is using. Each loads its next page while Deno starts the next isolate. */
  readonly #idle: Promise<Tab>[] = [];
  readonly #closing = Promise.withResolvers<void>();
  #isClosed = false;

  /** Starts the browser. */
  constructor(options: LaunchOptions, freshPage: () => FreshPage) {
    this.#options = options;
    this.#freshPage = freshPage;
    this.#park(this.#open());
  }

  /** A tab that shows a fresh page. */
  async take(): Promise<Tab> {
    const tab = await this.#idle.shift()?.catch(() => undefined);
    return tab && !tab.isBroken ? tab : await this.#open();
  }

  /** Takes a tab back. */
  release(tab: Tab): void {
    if (this.#isClosed) return;
    // Firefox opens no tab while another is stuck in a loop.
    const replace = async (): Promise<Tab> => {
      if (!this.#isClosed) await tab.close();
      return await this.#open();
    };
    this.#park(
      tab.isBroken
        ? replace()
        : this.#inTime(tab.showFreshPage(this.#freshPage())).then(() => tab, replace),
    );
  }

  /** Ends the browser. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#closing.resolve();
    for (const launching of this.#launches) await launching.then(stop, () => {});
  }

  /** A page that is loading as the run ends never connects, and its timer would delay the exit. */
  #inTime<T>(opening: Promise<T>): Promise<T> {
    const ended = this.#closing.promise.then(() => Promise.reject(new Error("The run has ended.")));
    const late = (): Error => new Error("The browser opened no page in 30 s.");
    return withinRealTime(30_000, Promise.race([opening, ended]), late);
  }

  #park(tab: Promise<Tab>): void {
    tab.catch(() => {});
    this.#idle.push(tab);
  }

  /** The browser, started again if it has been killed. */
  async #browser(): Promise<Browser> {
    const count = this.#launches.length;
    const browser = await this.#launches.at(-1);
    if (this.#isClosed) throw new Error("The run has ended.");
    if (browser?.connected) return browser;
    if (this.#launches.length === count) {
      this.#launches.push(
        launch(this.#options).catch(({ message }) => {
          throw new Error(`Cannot start ${this.#options.executable.path}: ${message}`);
        }),
      );
    }
    return await this.#launches.at(-1)!;
  }

  async #open(): Promise<Tab> {
    const browser = await this.#browser();
    return await this.#inTime(this.#openIn(browser)).catch(async (error) => {
      // The next file gets a new browser.
      if (!this.#isClosed) await stop(browser);
      throw error;
    });
  }

  async #openIn(browser: Browser): Promise<Tab> {
    const isFirst = !this.#tabs.has(browser);
    if (isFirst) this.#tabs.set(browser, []);
    const tabs = this.#tabs.get(browser)!;
    if (isFirst) {
      browser.once(
        "disconnected",
        () => tabs.forEach((tab) => tab.lose("The browser was killed, or crashed.")),
      );
    }
    // A tab behind another draws nothing and has no focus, so each later one has its own window.
    // Firefox gives its first tab no focus, and ends with its last.
    const isUsable = isFirst && this.#options.executable.kind === "chromium";
    const page = isUsable ? (await browser.pages())[0] : undefined;
    const tab = new Tab(
      page ?? await (await browser.createBrowserContext(contextOptions(this.#options))).newPage(),
    );
    tabs.push(tab);
    await tab.showFreshPage(this.#freshPage());
    return tab;
  }
}
