// The little of puppeteer-core that is used. It is an optional peer, so nothing may import it, or
// its types, in a way that Deno would follow before it is needed.

// deno-lint-ignore-file no-explicit-any

/** A tab. */
export interface Page {
  on(event: string, listener: (value: any) => unknown): void;
  evaluateOnNewDocument(script: string): Promise<unknown>;
  goto(url: string): Promise<unknown>;
  setViewport(size: { width: number; height: number }): Promise<void>;
  screenshot(options: object): Promise<Uint8Array>;
  emulateFocusedPage(isFocused: boolean): Promise<void>;
  bringToFront(): Promise<void>;
  browserContext(): Context;
  close(): Promise<void>;
  emulateMediaFeatures(features: object[]): Promise<void>;
  evaluate<T>(source: string): Promise<T>;
  mouse: {
    move(x: number, y: number, options: { steps?: number }): Promise<void>;
    click(x: number, y: number, options: { count: number; button?: string }): Promise<void>;
    wheel(options: { deltaX: number; deltaY: number }): Promise<void>;
    down(): Promise<void>;
    up(): Promise<void>;
  };
  keyboard: Record<"type" | "down" | "up", (keys: string) => Promise<void>>;
}

/** A window with cookies of its own. */
export interface Context {
  newPage(): Promise<Page>;
  cookies(): Promise<unknown[]>;
  deleteCookie(...cookies: unknown[]): Promise<void>;
}

/** A running browser. */
export interface Browser {
  connected: boolean;
  once(event: "disconnected", listener: () => void): void;
  pages(): Promise<Page[]>;
  createBrowserContext(options?: object): Promise<Context>;
  process(): { pid: number; exitCode: number | null; signalCode: string | null };
  close(): Promise<void>;
}

/** The package. */
export interface Puppeteer {
  launch(options: object): Promise<Browser>;
}

/** The package, or else what to tell the user. */
export async function loadPuppeteer(): Promise<Puppeteer | string> {
  const name = "puppeteer-core";
  try {
    return (await import(name)).default;
  } catch (error) {
    const cause = (error as Error).message.split("\n", 1)[0];
    return `Cannot load ${name}, which drives the browser (${cause}). Get it with ` +
      `\`npm install --save-dev ${name}\`, or with \`deno add --dev npm:${name}\`.`;
  }
}
