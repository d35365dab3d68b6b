// Makes sure that the tests have a Chromium. On a Linux without one, it unpacks the build that an
// npm package holds into .browser/, which needs no root and changes nothing else.

import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { findBrowser } from "../src/browser/host/find_browser.ts";

const PACKAGE = "@sparticuz/chromium@158.0.1";
const HOME = join(dirname(import.meta.dirname!), ".browser");
const LAUNCHER = `#!/bin/sh
home=$(dirname "$0")/files
LD_LIBRARY_PATH=$home/lib FONTCONFIG_FILE=$home/fonts.conf exec "$home/chromium" "$@"
`;
const FONTS =
  '<fontconfig><dir prefix="relative">fonts</dir><cachedir prefix="xdg">fonts</cachedir></fontconfig>';

async function run(program: string, ...args: string[]): Promise<void> {
  const { success, stderr } = await new Deno.Command(program, { args, cwd: HOME }).output();
  if (!success) throw new Error(`Cannot install a browser:\n${new TextDecoder().decode(stderr)}`);
}

async function install(): Promise<void> {
  rmSync(HOME, { recursive: true, force: true });
  mkdirSync(join(HOME, "files"), { recursive: true });
  await run("npm", "install", "--prefix=.", "--no-save", "--ignore-scripts", "--no-audit", PACKAGE);
  const unpacked = (name: string): Uint8Array =>
    brotliDecompressSync(
      readFileSync(join(HOME, "node_modules/@sparticuz/chromium/bin", `${name}.br`)),
    );
  writeFileSync(join(HOME, "files/chromium"), unpacked("chromium"), { mode: 0o755 });
  // The libraries that it needs, libnss3 among them, then its renderer and its fonts.
  for (const name of ["al2023.tar", "swiftshader.tar", "fonts.tar"]) {
    writeFileSync(join(HOME, name), unpacked(name));
    await run("tar", "-xf", name, "-C", "files");
    rmSync(join(HOME, name));
  }
  writeFileSync(join(HOME, "files/fonts.conf"), FONTS);
  rmSync(join(HOME, "node_modules"), { recursive: true });
  writeFileSync(join(HOME, "chromium"), LAUNCHER, { mode: 0o755 });
}

const found = findBrowser("chromium");
if (typeof found === "string" && !existsSync(join(HOME, "chromium"))) {
  if (Deno.build.os !== "linux" || Deno.build.arch !== "x86_64") throw new Error(found);
  console.log(`Installing ${PACKAGE} into .browser/`);
  await install();
}
