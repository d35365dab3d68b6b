import { live, URL } from "../../runtime/globals.ts";
import { Peer } from "../peer.ts";
import type { BrowserMethods, IsolateMethods, PageMethods } from "../protocol.ts";

const socket = new live.WebSocket(new URL("link", live.location.href.replace(/^http/, "ws")));

/** What the host may call. It is filled in as the runtime starts. */
export const pageMethods: Partial<PageMethods> = {};

/** The host, and through it the test's isolate. The host sends the first message. */
export const host: Peer<BrowserMethods & IsolateMethods> = new Peer(
  socket.send.bind(socket),
  pageMethods,
);

socket.onmessage = ({ data }) => host.receive(data);
