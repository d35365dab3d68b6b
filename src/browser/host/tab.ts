import { WATCH_FRAME_KEY } from "../../runtime/protocol.ts";
import { withinRealTime } from "../../runtime/real_timers.ts";
import { Peer } from "../peer.ts";
import type { MediaFeature, PageMethods } from "../protocol.ts";
import { VIEWPORT } from "./browser_process.ts";
import { Input } from "./input.ts";
import type { Page } from "./puppeteer.ts";
import type { FreshPage } from "./server.ts";

/** Shows a frame to the page's runtime before its scripts run. Another origin's is refused. */
const ANNOUNCE_FRAME = `try { top[Symbol.for("${WATCH_FRAME_KEY}")](window); } catch {}`;

/** The methods that a page may call, and a callback for when it crashes or navigates. */
export interface Listener {
  methods: { log(text: string): void };
  onLoss(reason: Error): void;
}

/** How long a working browser may need for a small job on a busy machine, in milliseconds. */
const JOB_TIMEOUT = 10_000;

/** The most of a page that a screenshot takes, in pixels. */
const MAX_SCREENSHOT = { width: 4000, height: 8000 };

/** A tab of the browser. It shows a fresh page to one test file after another. */
export class Tab {
  /** It can show no more pages. */
  isBroken = false;
  readonly input: Input;
  readonly #page: Page;
  readonly #popups = new Set<Page>();
  #announcing?: Promise<unknown>;
  #socket!: WebSocket;
  #peer?: Peer<PageMethods>;
  #listener?: Listener;
  #isFocused = false;
  #isEmulating = false;
  #viewport = VIEWPORT;
  #isResized = true;

  constructor(page: Page) {
    this.#page = page;
    this.input = new Input(page);
    this.#watchPopups(page);
    page.on("dialog", (dialog) => {
      if (dialog.type() === "beforeunload") return dialog.accept().catch(() => {});
      this.#listener?.methods.log(
        `${dialog.type()}(${JSON.stringify(dialog.message())}) was dismissed.`,
      );
      dialog.dismiss().catch(() => {});
    });
    // puppeteer-core 24 reports this for Firefox's iframes too, which leave the socket open.
    page.on("domcontentloaded", () => {
      if (this.#socket?.readyState !== WebSocket.OPEN) this.navigated();
    });
    page.on("error", () => this.lose("The page crashed."));
    page.on("close", () => this.lose("The page was closed, or crashed."));
  }

  /** Loads a page with empty storage: its host name, and so its origin, is new. */
  async showFreshPage({ url, socket }: FreshPage): Promise<void> {
    this.detach();
    await (this.#announcing ??= this.#page.evaluateOnNewDocument(ANNOUNCE_FRAME));
    if (this.#isResized) await this.setViewport(VIEWPORT.width, VIEWPORT.height);
    if (this.#isEmulating) await this.emulate([]);
    this.#isResized = false;
    await this.#tidy();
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

  #watchPopups(opener: Page): void {
    opener.on("popup", (popup: Page | null) => {
      if (!popup) return;
      this.#popups.add(popup);
      this.#watchPopups(popup);
      // A tab behind another draws nothing, so it takes no screenshot.
      this.#page.bringToFront().catch(() => {});
    });
  }

  async #tidy(): Promise<void> {
    if (this.#popups.size > 0) {
      const popups = [...this.#popups];
      this.#popups.clear();
      await Promise.allSettled(popups.map((popup) => popup.close()));
      await this.#page.bringToFront();
    }
    await this.input.park(this.#viewport);
  }

  /** Closes popups and parks the mouse. It asks nothing of the browser if neither was used. */
  async endCase(): Promise<void> {
    const late = (): Error => new Error("it did not answer.");
    await withinRealTime(JOB_TIMEOUT, this.#tidy(), late).catch(({ message }) => {
      if (this.#peer) {
        this.lose(`The browser could not close popups and park the mouse: ${message}`);
      }
    });
  }

  /** Resizes the page. */
  setViewport(width: number, height: number): Promise<void> {
    this.#isResized = true;
    return this.#page.setViewport(this.#viewport = { width, height });
  }

  /** Sets these media features, and resets the others. */
  async emulate(features: MediaFeature[]): Promise<void> {
    await this.#page.emulateMediaFeatures(features).catch((error) => {
      if (error.name !== "UnsupportedOperation") throw error;
      throw new Error("Firefox cannot emulate media features. Use --browser=chromium.");
    });
    this.#isEmulating = features.length > 0;
  }

  /** A PNG of the viewport, or of the whole page up to a bound. */
  screenshot(isWholePage = false): Promise<Uint8Array> {
    const taking = isWholePage ? this.#captureWhole() : this.#captureViewport();
    return withinRealTime(JOB_TIMEOUT, taking, () => new Error("the browser took no screenshot."));
  }

  #captureViewport(): Promise<Uint8Array> {
    return this.#page.screenshot({ captureBeyondViewport: false });
  }

  async #captureWhole(): Promise<Uint8Array> {
    const [width, height, left, top] = await this.#page.evaluate<[number, number, number, number]>(
      "((root) => [root?.scrollWidth ?? 0, root?.scrollHeight ?? 0, scrollX, scrollY])" +
        "(document.scrollingElement)",
    );
    const view = this.#viewport;
    if (width <= view.width && height <= view.height) return await this.#captureViewport();
    const size = {
      width: Math.max(view.width, Math.min(width, MAX_SCREENSHOT.width)),
      height: Math.max(view.height, Math.min(height, MAX_SCREENSHOT.height)),
    };
    // Of a page past the bound, the part that is taken includes the viewport.
    const x = Math.max(0, left + view.width - size.width);
    const y = Math.max(0, top + view.height - size.height);
    return await this.#page.screenshot({ clip: { x, y, ...size }, captureBeyondViewport: true });
  }

  /** Closes it, or at least stops waiting for that. */
  async close(): Promise<void> {
    this.detach();
    await withinRealTime(JOB_TIMEOUT, this.#page.close(), () => new Error()).catch(() => {});
  }
}
