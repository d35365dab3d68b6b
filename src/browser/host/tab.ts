import { withinRealTime } from "../../runtime/real_timers.ts";
import { Peer } from "../peer.ts";
import type { PageMethods } from "../protocol.ts";
import { VIEWPORT } from "./browser_process.ts";
import type { Page } from "./puppeteer.ts";
import type { FreshPage } from "./server.ts";

/** The methods that a page may call, and a callback for when it crashes or navigates. */
export interface Listener {
  methods: { log(text: string): void };
  onLoss(reason: Error): void;
}

/** How long a working browser may need for a small job on a busy machine, in milliseconds. */
const JOB_TIMEOUT = 10_000;

/** A tab of the browser. It shows a fresh page to one test file after another. */
export class Tab {
  /** It can show no more pages. */
  isBroken = false;
  readonly #page: Page;
  #socket!: WebSocket;
  #peer?: Peer<PageMethods>;
  #listener?: Listener;
  #isFocused = false;
  #isMouseMoved = false;
  #isResized = true;

  constructor(page: Page) {
    this.#page = page;
    page.on("dialog", (dialog) => {
      if (dialog.type() === "beforeunload") return dialog.accept().catch(() => {});
      this.#listener?.methods.log(
        `${dialog.type()}(${JSON.stringify(dialog.message())}) was dismissed.`,
      );
      dialog.dismiss().catch(() => {});
    });
    page.on("domcontentloaded", () => this.navigated());
    page.on("error", () => this.lose("The page crashed."));
    page.on("close", () => this.lose("The page was closed, or crashed."));
  }

  /** Loads a page with empty storage: its host name, and so its origin, is new. */
  async showFreshPage({ url, socket }: FreshPage): Promise<void> {
    this.detach();
    if (this.#isResized) await this.#page.setViewport(VIEWPORT);
    if (this.#isMouseMoved) await this.#page.mouse.move(VIEWPORT.width - 1, VIEWPORT.height - 1);
    this.#isResized = this.#isMouseMoved = false;
    await this.#page.goto(url);
    this.#socket = await socket;
    if (!this.#isFocused) await this.#focus();
    // A cookie set for the parent domain outlives the change of origin.
    const context = this.#page.browserContext();
    const cookies = await context.cookies();
    if (cookies.length > 0) await context.deleteCookie(...cookies);
  }

  /** Focus events fire only in a page that has the focus. Firefox cannot emulate it. */
  async #focus(): Promise<void> {
    try {
      await this.#page.emulateFocusedPage(this.#isFocused = true);
    } catch {
      this.#isFocused = false;
      await this.#page.bringToFront();
    }
  }

  /** Starts talking to the page. */
  attach(listener: Listener): Peer<PageMethods> {
    const socket = this.#socket;
    const send = (line: string): void =>
      void (socket.readyState === socket.OPEN && socket.send(line));
    const peer = this.#peer = new Peer<PageMethods>(send, listener.methods);
    const loseOwn = (reason: string): void => void (this.#peer === peer && this.lose(reason));
    this.#listener = listener;
    socket.onmessage = ({ data }) =>
      peer.receive(data).catch(() => loseOwn("The page sent a message that cannot be read."));
    // The browser's own events, which know the cause, get a moment to come first.
    socket.onclose = () => {
      if (this.#peer === peer) setTimeout(loseOwn, 500, "The page crashed, or was replaced.");
    };
    return peer;
  }

  /** Stops listening to the page. */
  detach(): void {
    this.#peer?.close(new Error("The page was left."));
    this.#peer = this.#listener = undefined;
  }

  /** Marks the tab broken, and rejects the page's pending calls with the reason. */
  lose(reason: string): void {
    const [peer, listener, error] = [this.#peer, this.#listener, new Error(reason)];
    this.isBroken = true;
    this.#peer = this.#listener = undefined;
    peer?.close(error);
    listener?.onLoss(error);
  }

  /** Treats a navigation as the loss of the page, unless no test file is attached. */
  navigated(): void {
    if (!this.#peer) return;
    this.lose(
      "The page navigated away. Call preventDefault() on the click or the submit, " +
        "or test that code in an iframe.",
    );
  }

  /** Moves the mouse, and clicks that many times. */
  mouse(x: number, y: number, clicks: number): Promise<void> {
    this.#isMouseMoved = true;
    return clicks > 0
      ? this.#page.mouse.click(x, y, { count: clicks })
      : this.#page.mouse.move(x, y);
  }

  /** Presses a key for each character. */
  type(text: string): Promise<void> {
    return this.#page.keyboard.type(text);
  }

  /** Presses the keys of `Control+Shift+a`, then lets them go. */
  async press(keys: string): Promise<void> {
    const held: string[] = [];
    try {
      for (const key of keys.split(/(?<=[^+])\+(?=.)/)) {
        await this.#page.keyboard.down(key);
        held.unshift(key);
      }
    } finally {
      for (const key of held) await this.#page.keyboard.up(key);
    }
  }

  /** Resizes the page. */
  setViewport(width: number, height: number): Promise<void> {
    this.#isResized = true;
    return this.#page.setViewport({ width, height });
  }

  /** A PNG of the viewport. */
  screenshot(): Promise<Uint8Array> {
    const taking = this.#page.screenshot({ captureBeyondViewport: false });
    return withinRealTime(JOB_TIMEOUT, taking, () => new Error("the browser took no screenshot."));
  }

  /** Closes it, or at least stops waiting for that. */
  async close(): Promise<void> {
    this.detach();
    await withinRealTime(JOB_TIMEOUT, this.#page.close(), () => new Error()).catch(() => {});
  }
}
