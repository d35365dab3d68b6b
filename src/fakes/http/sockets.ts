// A connection in memory.

import type { Duplex } from "node:stream";
import {
  clearTimeout,
  Number,
  Object,
  queueMicrotask,
  Reflect,
  setTimeout,
} from "../../runtime/globals.ts";
import { builtin } from "../runtime.ts";

/** A stream with the members of `net.Socket` that HTTP clients use. */
export interface FakeSocket extends Duplex {
  connecting: boolean;
  setTimeout(milliseconds: number, listener?: () => void): this;
  /** Lets the event loop end before its timeout. */
  unref(): this;
}

const LOOPBACK = { address: "127.0.0.1", family: "IPv4", port: 0 };

/** A client's socket and a server's, joined. */
export function socketPair(url: URL): [client: FakeSocket, server: FakeSocket] {
  const encrypted = url.protocol === "https:";
  const ends = [0, 1].map((side) => {
    const other = (): Duplex => ends[1 - side]!;
    const counts = { bytesRead: 0, bytesWritten: 0 };
    let idle: { refresh?(): void; unref?(): void } | undefined;
    const stopTimer = (): void => clearTimeout(idle as never);
    const socket: Duplex = new (builtin("stream").Duplex)({
      allowHalfOpen: false,
      read(): void {},
      write(chunk, _encoding, done): void {
        queueMicrotask(() => {
          socket.emit("activity", "bytesWritten", chunk.length);
          other().emit("activity", "bytesRead", chunk.length);
          other().push(chunk);
          done();
        });
      },
      final(done): void {
        other().push(null);
        done();
      },
      destroy(error, done): void {
        stopTimer();
        if (!socket.writableEnded) queueMicrotask(() => other().push(null));
        done(error);
      },
    });
    socket.on("error", () => {}).on("activity", (count: keyof typeof counts, bytes: number) => {
      Reflect.set(socket, count, counts[count] += bytes);
      if (!socket.destroyed) idle?.refresh?.();
    });
    const self = (): Duplex => socket;
    return Object.assign(socket, counts, {
      connecting: side === 0,
      localAddress: LOOPBACK.address,
      remoteAddress: LOOPBACK.address,
      remoteFamily: LOOPBACK.family,
      remotePort: Number(url.port || (encrypted ? 443 : 80)),
      ...encrypted ? { encrypted, authorized: true, getPeerCertificate: () => ({}) } : {},
      address: () => ({ ...LOOPBACK }),
      setNoDelay: self,
      setKeepAlive: self,
      ref: self,
      unref: () => (idle?.unref?.(), socket),
      destroySoon: () => socket.end(),
      resetAndDestroy: () => socket.destroy(),
      setTimeout(timeout: number, listener?: () => void): Duplex {
        stopTimer();
        const isSet = timeout > 0 && !socket.destroyed;
        idle = isSet ? setTimeout(() => socket.emit("timeout"), timeout) as never : undefined;
        if (listener) socket[isSet ? "once" : "off"]("timeout", listener);
        return Object.assign(socket, { timeout });
      },
    });
  }) as Duplex[];
  return ends as [FakeSocket, FakeSocket];
}

/** Tells a client's listeners that it is connected. */
export function connect(client: FakeSocket): void {
  if (client.destroyed) return;
  client.emit("lookup", null, LOOPBACK.address, 4);
  client.connecting = false;
  client.emit("connect");
  client.emit("ready");
  if ("encrypted" in client) client.emit("secureConnect");
}
