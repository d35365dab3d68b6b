// Under --no-isolate all the files load, and then each one's tests run. Each must find the page as
// the set-up modules left it, with only what its own top level has added.

import { Boolean, Date, Map, Object, Reflect } from "../runtime/globals.ts";
import { commandSettings, type SharedFile } from "../runtime/protocol.ts";
import type { Dom } from "./dom_type.ts";

type Restore = () => void;

const SIZES = ["innerWidth", "innerHeight", "outerWidth", "outerHeight", "devicePixelRatio"];
const PROPERTIES = [...SIZES, "scrollX", "scrollY", "pageXOffset", "pageYOffset", "name"];

/** A CSS-in-JS library adds its marked sheet once, and goes on writing to it for later files. */
const isLibrarySheet = (node: Dom): boolean =>
  node.localName === "style" &&
  node.getAttributeNames().some((name: string) => /^data-/.test(name));

/** The nodes themselves are put back, since a file may hold on to them. */
function saveTree(node: Dom): Restore {
  const childrenOf = (): Dom[] => [...node.childNodes].filter((child) => !isLibrarySheet(child));
  const [children, text] = [childrenOf(), node.nodeValue];
  const attributes = new Map<string, string>(
    node.getAttributeNames?.().map((name: string) => [name, node.getAttribute(name)]),
  );
  const below = children.map(saveTree);
  return () => {
    if (node.nodeValue !== text) node.nodeValue = text;
    for (const name of node.getAttributeNames?.() ?? []) {
      if (!attributes.has(name)) node.removeAttribute(name);
    }
    for (const [name, value] of attributes) {
      if (node.getAttribute(name) !== value) node.setAttribute(name, value);
    }
    const now = childrenOf();
    if (now.length !== children.length || now.some((child, i) => child !== children[i])) {
      for (const child of now) node.removeChild(child);
      for (const child of children) node.appendChild(child);
    }
    for (const restore of below) restore();
  };
}

function saveStorage(storage: Storage): Restore {
  const entries = Object.entries(storage);
  return () => {
    storage.clear();
    for (const [key, value] of entries) storage.setItem(key, value);
  };
}

function saveCookies({ document, jsdom }: Dom): Restore {
  const read = (): string[] => document.cookie.split("; ").filter(Boolean);
  const cookies = read();
  return () => {
    jsdom?.cookieJar.removeAllCookiesSync();
    for (const cookie of read()) {
      document.cookie = `${cookie}; expires=${new Date(1).toUTCString()}`;
    }
    for (const cookie of cookies) document.cookie = cookie;
  };
}

function savePage(window: Dom, assigned: Map<string, unknown>): Restore {
  const { document, history, location: { href }, history: { state } } = window;
  const values = PROPERTIES.map((name) => [name, window[name]]);
  const doubles = [...assigned];
  const parts = [
    saveTree(document.documentElement),
    saveStorage(window.localStorage),
    saveStorage(window.sessionStorage),
    saveCookies(window),
  ];
  return () => {
    document.activeElement?.blur?.();
    window.getSelection().removeAllRanges();
    if (window.location.href !== href) {
      window.jsdom ? window.jsdom.reconfigure({ url: href }) : window.happyDOM.setURL(href);
    }
    if (history.state !== state) history.replaceState(state, "");
    for (const restore of parts) restore();
    for (const [name, value] of values) {
      if (window[name] !== value) Reflect.set(window, name, value);
    }
    assigned.clear();
    for (const [name, value] of doubles) assigned.set(name, value);
  };
}

/** Swaps the document, storage, cookies and address whenever another file takes its turn. */
export function keepFilesApart(window: Dom, assigned: Map<string, unknown>): void {
  const pages = new Map<SharedFile | undefined, Restore>();
  commandSettings().onSwitch = (from, to) => {
    // A file's page is wanted again only as it was once the file had loaded.
    if (!pages.has(from)) pages.set(from, savePage(window, assigned));
    (pages.get(to) ?? pages.get(undefined)!)();
  };
}
