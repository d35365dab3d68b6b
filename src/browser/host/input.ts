import type { Click, Point } from "../protocol.ts";
import type { Page } from "./puppeteer.ts";

/** The keys of a US keyboard other than letters, and what each types with Shift. */
const [PLAIN, SHIFTED] = ["`1234567890-=[]\\;',./", '~!@#$%^&*()_+{}|:"<>?'];

/** Chromium types the key that it is given, whatever is held. */
function shifted(key: string): string {
  if (key.length !== 1) return key;
  return /[a-z]/.test(key) ? key.toUpperCase() : SHIFTED[PLAIN.indexOf(key)] ?? key;
}

/** The mouse and the keyboard of a tab. */
export class Input {
  readonly #page: Page;
  #isMouseMoved = false;
  #isButtonDown = false;

  constructor(page: Page) {
    this.#page = page;
  }

  /** Moves the mouse, in that many steps. */
  move({ x, y }: Point, steps?: number): Promise<void> {
    this.#isMouseMoved = true;
    return this.#page.mouse.move(x, y, { steps });
  }

  /** Moves the mouse, and clicks. */
  click({ x, y }: Point, { modifiers = [], ...options }: Click): Promise<void> {
    this.#isMouseMoved = true;
    return this.#holding(modifiers, () => this.#page.mouse.click(x, y, options));
  }

  /** Presses or releases the left button. */
  button(direction: "down" | "up"): Promise<void> {
    this.#isButtonDown = direction === "down";
    return this.#page.mouse[direction]();
  }

  /** Turns the wheel, where the mouse is. */
  wheel(deltaX: number, deltaY: number): Promise<void> {
    return this.#page.mouse.wheel({ deltaX, deltaY });
  }

  /** Moves the mouse to the bottom right corner of the viewport, if it has been used. */
  async park({ width, height }: { width: number; height: number }): Promise<void> {
    if (this.#isButtonDown) await this.button("up");
    if (this.#isMouseMoved) await this.move({ x: width - 1, y: height - 1 });
    this.#isMouseMoved = false;
  }

  /** Presses a key for each character. */
  type(text: string): Promise<void> {
    return this.#page.keyboard.type(text);
  }

  /** Presses the keys of `Control+Shift+a`, then lets them go. */
  press(combination: string): Promise<void> {
    const keys = combination.split(/(?<=[^+])\+(?=.)/);
    const shift = keys.findIndex((key) => key.startsWith("Shift"));
    return this.#holding(keys.map((key, i) => shift >= 0 && i > shift ? shifted(key) : key));
  }

  async #holding(keys: string[], work?: () => Promise<void>): Promise<void> {
    const held: string[] = [];
    try {
      for (const key of keys) {
        await this.#page.keyboard.down(key);
        held.unshift(key);
      }
      await work?.();
    } finally {
      for (const key of held) await this.#page.keyboard.up(key);
    }
  }
}
