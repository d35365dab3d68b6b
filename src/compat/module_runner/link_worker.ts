// The worker of link.ts. It imports nothing, since each isolate waits for it to start.

/// <reference no-default-lib="true" />
/// <reference lib="deno.worker" />

const ENDED =
  '{"error":{"name":"Error","message":"Cannot load a module: the toolchain has ended."}}\n';
const NEWLINE = 10;
const encoder = new TextEncoder();

self.onmessage = async ({ data: { link, state, piece } }) => {
  const [port, secret] = link.split(" ");
  let connection: Deno.TcpConn;
  const write = async (text: string): Promise<void> => {
    let bytes = encoder.encode(text);
    while (bytes.length > 0) bytes = bytes.subarray(await connection.write(bytes));
  };
  const hand = (bytes: Uint8Array): boolean => {
    const isLast = bytes.at(-1) === NEWLINE;
    Atomics.wait(state, 0, 1);
    piece.set(bytes);
    state[1] = isLast ? bytes.length : -bytes.length;
    Atomics.store(state, 0, 1);
    Atomics.notify(state, 0);
    return isLast;
  };
  const buffer = new Uint8Array(piece.length);
  self.onmessage = async ({ data }) => {
    try {
      await write(data);
      for (let length; (length = await connection.read(buffer)) !== null;) {
        if (length > 0 && hand(buffer.subarray(0, length))) return;
      }
    } catch {
      // The isolate must not wait for ever.
    }
    hand(encoder.encode(ENDED));
  };
  try {
    connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(port) });
    connection.setNoDelay(true);
    await write(`${secret}\n`);
    self.postMessage("");
  } catch (error) {
    self.postMessage(`Cannot reach the toolchain: ${(error as Error).message}`);
  }
};
