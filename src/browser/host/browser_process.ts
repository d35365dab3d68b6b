import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import type { Executable } from "./find_browser.ts";
import type { Browser, Puppeteer } from "./puppeteer.ts";

/** The size of a fresh page. */
export const VIEWPORT = { width: 1280, height: 720 };

/** Chromium refuses this port before it connects. */
const NOWHERE = "https://localhost:1";
const CHROMIUM_FLAGS = [
  ...`--disable-background-networking --disable-component-update --disable-sync --disable-quic
  --no-first-run --no-pings --disable-domain-reliability --disable-breakpad
  --disable-features=NetworkTimeServiceQuerying,AutofillServerCommunication,BackForwardCache`
    .split(/\s+/),
  // A headless browser reports no mouse. These values stand for "hover" and "fine".
  "--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4",
  // No flag turns these services off, so they get an address that leads nowhere.
  `--gaia-url=${NOWHERE}`,
  `--gcm-checkin-url=${NOWHERE}`,
  `--component-updater=url-source=${NOWHERE}`,
];

const FIREFOX_OFF = `app.update.enabled app.normandy.enabled app.shield.optoutstudies.enabled
  browser.safebrowsing.malware.enabled browser.safebrowsing.phishing.enabled
  browser.safebrowsing.downloads.enabled browser.search.update browser.newtabpage.enabled
  browser.region.update.enabled browser.topsites.contile.enabled datareporting.healthreport.uploadEnabled
  datareporting.policy.dataSubmissionEnabled datareporting.usage.uploadEnabled dom.push.connection.enabled
  extensions.blocklist.enabled extensions.getAddons.cache.enabled extensions.systemAddon.update.enabled
  extensions.update.enabled identity.fxaccounts.enabled media.gmp-manager.updateEnabled
  network.captive-portal-service.enabled network.connectivity-service.enabled
  network.http.http3.enable network.prefetch-next toolkit.telemetry.unified`.split(/\s+/);
const FIREFOX_PREFERENCES = {
  ...Object.fromEntries(FIREFOX_OFF.map((name) => [name, false])),
  // The bits for a fine pointer that can hover.
  "ui.primaryPointerCapabilities": 6,
  "ui.allPointerCapabilities": 6,
  "general.smoothScroll.mouseWheel": false,
  // Nothing can dismiss the print dialog.
  "print.enabled": false,
  "browser.download.folderList": 2,
  "browser.download.alwaysOpenPanel": false,
  "network.trr.mode": 5,
  "browser.region.network.url": "",
  "services.settings.server": "data:,#remote-settings-dummy/v1",
};

/** How to start the browser. */
export interface LaunchOptions {
  puppeteer: Puppeteer;
  executable: Executable;
  isHeaded: boolean;
  /** The run's temporary folder. All that the browser writes goes into it. */
  folder: string;
}

/** The options that keep a browser context's downloads in the run's temporary folder. */
export function contextOptions({ executable, folder }: LaunchOptions): object {
  // Firefox has a preference for it, which covers every context.
  if (executable.kind === "firefox") return {};
  return { downloadBehavior: { policy: "allow", downloadPath: join(folder, "downloads") } };
}

/** Starts a browser in a new profile, with its background network traffic turned off. */
export function launch(options: LaunchOptions): Promise<Browser> {
  const { puppeteer, executable, isHeaded, folder } = options;
  const home = mkdtempSync(join(folder, "profile"));
  const own = { TMPDIR: folder, XDG_CONFIG_HOME: home, XDG_CACHE_HOME: home };
  return puppeteer.launch({
    executablePath: executable.path,
    headless: !isHeaded,
    userDataDir: home,
    // Firefox obeys the preference for its settings server only under this variable.
    env: { ...Deno.env.toObject(), ...own, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
    defaultViewport: null,
    networkEnabled: false,
    issuesEnabled: false,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
    ...contextOptions(options),
    ...executable.kind === "firefox"
      ? {
        browser: "firefox",
        extraPrefsFirefox: { ...FIREFOX_PREFERENCES, "browser.download.dir": home },
      }
      // Chromium will not start as root with its sandbox.
      : { pipe: true, args: [...CHROMIUM_FLAGS, ...Deno.uid() === 0 ? ["--no-sandbox"] : []] },
  });
}

/** Kills a browser and its child processes: it has nothing to save. */
export async function stop(browser: Browser): Promise<void> {
  if (Deno.build.os === "windows") return await browser.close();
  const child = browser.process();
  try {
    // It leads a process group of its own.
    Deno.kill(-child.pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
  while (child.exitCode === null && child.signalCode === null) {
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
}
