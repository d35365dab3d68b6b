// The link between the host and a test's isolate: lines of text on a loopback socket.

/** Makes a function that writes a line. Once the other end has gone, lines are dropped. */
export function lineWriter(socket: Deno.Conn): (line: string) => void {
  const encoder = new TextEncoder();
  let written = Promise.resolve();
  const write = async (bytes: Uint8Array): Promise<void> => {
    while (bytes.length > 0) bytes = bytes.subarray(await socket.write(bytes));
  };
  return (line) => {
    written = written.then(() => write(encoder.encode(`${line}\n`))).catch(() => {});
  };
}

/** The lines that arrive, until the socket closes, or until one is longer than `limit()` allows. */
export async function* linesOf(socket: Deno.Conn, limit = () => Infinity): AsyncGenerator<string> {
  const [buffer, decoder] = [new Uint8Array(65_536), new TextDecoder()];
  let partial = "";
  while (partial.length <= limit()) {
    const count = await socket.read(buffer).catch(() => null);
    if (count === null) return;
    const lines = decoder.decode(buffer.subarray(0, count), { stream: true }).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    yield* lines;
  }
}
