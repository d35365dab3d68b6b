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
interface FileServices extends Pick<BrowserMethods, "screenshot" | "captureFailure"> {
  onFailedStep(): void;
}

/** All that a page may ask for: of its tab, or of its isolate, with places mapped on the way. */
export function pageServices(
  { server, mapThrown }: Served,
  tab: Tab,
  isolate: Peer<IsolateMethods>,
  { screenshot, captureFailure, onFailedStep }: FileServices,
): BrowserMethods & IsolateMethods {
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

    log: (text) =>
      isolate.tell("log", server.mapPlaces(text).replace(/\n +at \S+\/runtime\.js:.*/g, "")),
    print: (value) => isolate.call("print", value),
    matchSnapshot: (...args) => isolate.call("matchSnapshot", ...args),
    inlineSnapshots(snapshots) {
      // A page may name a place only in its bundle, so that it cannot choose a file to write.
      const mapped = snapshots.map((each) => ({
        ...each,
        place: each.place?.startsWith("http://") ? server.mapPlaces(each.place) : "",
      }));
      isolate.tell("inlineSnapshots", mapped);
    },
    startStep(id, parent, name, place, ignore) {
      isolate.tell("startStep", id, parent, name, server.mapPlaces(String(place)), ignore);
    },
    endStep(id, errors) {
      if (errors.length > 0) onFailedStep();
      return isolate.call("endStep", id, errors.map(mapThrown));
    },
  };
}
