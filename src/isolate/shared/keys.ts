import {
  DECLARATIONS_KEY,
  EXIT_GUARD_KEY,
  FILE_EVENT,
  NOTE_KEY,
  OWN_HOOK_KEY,
  REGISTRY_KEY,
  SETTINGS_KEY,
} from "../../runtime/protocol.ts";
import type { Keys } from "./file_loader.ts";

/** What the modules of this folder are handed, since they may be run as text and import nothing. */
export const KEYS: Keys = {
  event: FILE_EVENT,
  ownHook: OWN_HOOK_KEY,
  settings: SETTINGS_KEY,
  declarations: DECLARATIONS_KEY,
  note: NOTE_KEY,
  registry: REGISTRY_KEY,
  exit: EXIT_GUARD_KEY,
};
