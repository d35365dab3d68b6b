import type { Peer } from "../peer.ts";
import type { BrowserMethods, IsolateMethods, Thrown } from "../protocol.ts";
import type { BundleServer } from "./server.ts";
import type { Tab } from "./tab.ts";
import type { TabPool } from "./tab_pool.ts";

/** What the files of a run share. */
export interface Served {
  screenshotSuffix: string;
  server: BundleServer;
  tabs: TabPool;
  /** The path of a test file's bundle. */
  bundle(url: string): Promise<string>;
  /** Gives an error the places of the user's source. */
  mapThrown(thrown: Thrown): Thrown;
}

/** What only the run of the file can do. */
interface FileServices extends Pick<BrowserMethods, "screenshot" | "captureFailure" | "limit"> {
  onFailedStep(): void;
}

/** All that a page may ask for: of its tab, or of its isolate, with places mapped on the way. */
export function pageServices(
  { server, mapThrown }: Served,
  tab: Tab,
  isolate: Promise<Peer<IsolateMethods>>,
  { screenshot, captureFailure, limit, onFailedStep }: FileServices,
): BrowserMethods & IsolateMethods {
  // A file may load before its isolate has started.
  const tell: Peer<IsolateMethods>["tell"] = (method, ...args) =>
    void isolate.then((peer) => peer.tell(method, ...args));
  return {
    move: (point, steps) => tab.input.move(point, steps ?? undefined),
    click: (point, click) => tab.input.click(point, click),
    button: (direction) => tab.input.button(direction),
    wheel: (deltaX, deltaY) => tab.input.wheel(deltaX, deltaY),
    type: (text) => tab.input.type(text),
    press: (keys) => tab.input.press(keys),
    emulate: (features) => tab.emulate(features),
    setViewport: (width, height) => tab.setViewport(width, height),
    leaving: () => tab.navigated(),
    screenshot,
    captureFailure,
    limit,

    log: (text) => tell("log", server.mapPlaces(text).replace(/\n +at \S+\/runtime\.js:.*/g, "")),
    print: async (value) => (await isolate).call("print", value),
    matchSnapshot: async (...args) => (await isolate).call("matchSnapshot", ...args),
    inlineSnapshots(snapshots) {
      // A page may name a place only in its bundle, so that it cannot choose a file to write.
      const mapped = snapshots.map((each) => ({
        ...each,
        place: each.place?.startsWith("http://") ? server.mapPlaces(each.place) : "",
      }));
      tell("inlineSnapshots", mapped);
    },
    startStep(id, parent, name, place, ignore) {
      tell("startStep", id, parent, name, server.mapPlaces(String(place)), ignore);
    },
    async endStep(id, errors) {
      if (errors.length > 0) onFailedStep();
      return (await isolate).call("endStep", id, errors.map(mapThrown));
    },
  };
}
