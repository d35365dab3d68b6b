import { ID_LENGTH, type Message } from "../../runtime/messages.ts";

/** Takes the isolates' messages out of the lines of Deno's output. */
export class MessageReader {
  /** The pieces of each isolate's unfinished message. */
  readonly #pieces = new Map<string, string[]>();

  constructor(
    private readonly token: string,
    private readonly onMessage: (message: Message, isolate: string) => void,
  ) {}

  /** Where a message starts in a line, or may be about to. It is the line's length if none does. */
  startIn(line: string, isWhole: boolean): number {
    const at = line.indexOf(this.token);
    if (at >= 0) return at;
    for (let length = isWhole ? 0 : this.token.length - 1; length > 0; length--) {
      if (line.endsWith(this.token.slice(0, length))) return line.length - length;
    }
    return line.length;
  }

  /** Takes the rest of a line, from the token on. */
  take(text: string): void {
    const mark = this.token.length + ID_LENGTH;
    const id = text.slice(this.token.length, mark);
    const pieces = this.#pieces.get(id) ?? [];
    pieces.push(text.slice(mark + 1));
    if (text[mark] === "+") return void this.#pieces.set(id, pieces);
    this.#pieces.delete(id);
    let message: Message;
    try {
      message = JSON.parse(pieces.join(""));
    } catch {
      // Under --parallel, another file's output may have cut into the line.
      return;
    }
    this.onMessage(message, id);
  }
}
