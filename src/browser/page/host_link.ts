import { Peer } from "../peer.ts";
import {
  type BrowserMethods,
  FROM_PAGE,
  type IsolateMethods,
  type PageMethods,
} from "../protocol.ts";

const { debug } = console;

/** What the host may call. It is filled in as the runtime starts. */
export const pageMethods: Partial<PageMethods> = {};

/** The host, and through it the test's isolate. */
export const host: Peer<BrowserMethods & IsolateMethods> = new Peer(
  (line) => debug(FROM_PAGE + line),
  pageMethods,
);
