// Answers questions, each of which is one line of JSON.

import type { Answer, Question } from "../runtime/suite.ts";

const encoder = new TextEncoder();

/** The lines of a stream. It ends early at one that is longer than `limit()`. */
export async function* linesOf(
  stream: ReadableStream<Uint8Array>,
  limit = (): number => Infinity,
): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let partial = "";
  for await (const chunk of stream) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop()!;
    yield* lines;
    if (partial.length > limit()) return;
  }
}

/** Calls the method that a line names. */
export async function answer(methods: object, line: string): Promise<Answer> {
  try {
    const { kind, args }: Question = JSON.parse(line);
    if (!Object.hasOwn(methods, kind)) throw new Error(`The toolchain has no "${kind}".`);
    return { value: await Reflect.get(methods, kind)(...args) };
  } catch (thrown) {
    const { name = "Error", message = String(thrown), stack, code } = Object(thrown);
    return { error: { name, message, stack, code: typeof code === "string" ? code : undefined } };
  }
}

async function serveIsolate(
  connection: Deno.TcpConn,
  secret: string,
  methods: object,
): Promise<void> {
  connection.setNoDelay(true);
  let isKnown = false;
  for await (const line of linesOf(connection.readable, () => isKnown ? Infinity : secret.length)) {
    if (!isKnown) {
      if (line !== secret) return;
      isKnown = true;
      continue;
    }
    let bytes = encoder.encode(`${JSON.stringify(await answer(methods, line))}\n`);
    while (bytes.length > 0) bytes = bytes.subarray(await connection.write(bytes));
  }
}

/** Listens on loopback, and gives the port and the secret that a connection must start with. */
export function serveIsolates(methods: object): string {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const secret = crypto.randomUUID();
  (async () => {
    for await (const connection of listener) {
      // An isolate may end at any moment.
      serveIsolate(connection, secret, methods).catch(() => {});
    }
  })();
  return `${listener.addr.port} ${secret}`;
}
