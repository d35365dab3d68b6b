import { existsSync } from "node:fs";
import { basename, delimiter, join } from "node:path";

/** The two families of browser. */
export type BrowserKind = "chromium" | "firefox";

/** An installed browser. */
export interface Executable {
  kind: BrowserKind;
  path: string;
}

const NAMES: Record<BrowserKind, string[]> = {
  chromium: [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
  ],
  firefox: ["firefox", "firefox-esr"],
};
const MAC_APPS: Record<BrowserKind, string[]> = {
  chromium: ["Google Chrome", "Chromium", "Microsoft Edge"]
    .map((name) => `${name}.app/Contents/MacOS/${name}`),
  firefox: ["Firefox.app/Contents/MacOS/firefox"],
};
const WINDOWS_PROGRAMS: Record<BrowserKind, string[]> = {
  chromium: ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"],
  firefox: ["Mozilla Firefox/firefox.exe"],
};
const INSTALLS: Record<string, Record<BrowserKind, string>> = {
  linux: { chromium: "sudo apt-get install chromium", firefox: "sudo apt-get install firefox-esr" },
  darwin: { chromium: "brew install --cask google-chrome", firefox: "brew install --cask firefox" },
  windows: { chromium: "winget install Google.Chrome", firefox: "winget install Mozilla.Firefox" },
};

function onPath(name: string): string[] {
  const file = Deno.build.os === "windows" ? `${name}.exe` : name;
  return (Deno.env.get("PATH") ?? "").split(delimiter).filter(Boolean).map((dir) =>
    join(dir, file)
  );
}

function usualPlaces(kind: BrowserKind): string[] {
  const under = (folders: (string | undefined)[], paths: string[]): string[] =>
    paths.flatMap((path) => folders.flatMap((folder) => folder ? join(folder, path) : []));
  if (Deno.build.os === "darwin") {
    return under(["/Applications", `${Deno.env.get("HOME")}/Applications`], MAC_APPS[kind]);
  }
  if (Deno.build.os === "windows") {
    const variables = ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"];
    return under(variables.map((name) => Deno.env.get(name)), WINDOWS_PROGRAMS[kind]);
  }
  return kind === "chromium" ? ["/opt/google/chrome/chrome"] : ["/opt/firefox/firefox"];
}

/** The browser to use, or else what to tell the user. With no kind asked for, Chromium comes first. */
export function findBrowser(wanted?: BrowserKind): Executable | string {
  const named = Deno.env.get("RHUM_BROWSER");
  if (named) {
    const name = basename(named);
    const kind = /firefox/i.test(name) ? "firefox" : /chrom|edge/i.test(name) ? "chromium" : wanted;
    const path = [named, ...onPath(named)].find(existsSync);
    if (!path) return `Cannot find ${named}, which RHUM_BROWSER names. Correct or unset it.`;
    if (!wanted || kind === wanted) return { kind: kind ?? "chromium", path };
  }
  for (const kind of wanted ? [wanted] : ["chromium", "firefox"] as const) {
    const path = [...NAMES[kind].flatMap(onPath), ...usualPlaces(kind)].find(existsSync);
    if (path) return { kind, path };
  }
  const install = (INSTALLS[Deno.build.os] ?? INSTALLS.linux!)[wanted ?? "chromium"];
  return `Cannot find ${wanted ?? "a browser"}. Install one, as with \`${install}\`, ` +
    "or set RHUM_BROWSER to its path.";
}
