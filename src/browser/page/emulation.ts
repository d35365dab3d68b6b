// The user preferences that the page's media queries report.

import { Object, Set } from "../../runtime/globals.ts";
import type { Scope } from "../../scope/scope.ts";
import { oneOf, readOptions } from "./arguments.ts";
import { host } from "./host_link.ts";
import { nextFrame } from "./waiting.ts";

const FEATURES = { colorScheme: "prefers-color-scheme", reducedMotion: "prefers-reduced-motion" };

type Preferences = Partial<Record<keyof typeof FEATURES, string>>;

/** Those of each call whose scope is open, oldest first. */
const layers = new Set<Preferences>();

async function apply(): Promise<void> {
  const merged: Preferences = Object.assign({}, ...layers);
  const features = Object.entries(merged)
    .map(([key, value]) => ({ name: FEATURES[key as keyof Preferences], value }));
  await host.call("emulate", features);
  // Listeners of media queries are called with the next frame.
  await nextFrame();
}

/** See `page.emulate`. */
export async function emulate(scope: Scope | undefined, options: unknown): Promise<void> {
  const layer = readOptions<Preferences>(options, {
    colorScheme: oneOf("light", "dark"),
    reducedMotion: oneOf("reduce", "no-preference"),
  });
  layers.add(layer);
  scope?.cleanups.push(() => layers.delete(layer) && apply());
  await apply().catch((error) => {
    layers.delete(layer);
    throw error;
  });
}
