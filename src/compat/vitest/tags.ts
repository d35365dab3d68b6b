import { Number, Object, Set } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { fileConfig, type Options } from "../api/runner.ts";

/** The tags of a case or group: its file's, those that it inherits, and its own. */
export function tagsOf(inherited: Options, own: Options): string[] {
  const lists = [fileConfig.moduleTags, inherited.tags, own.tags];
  return [...new Set(lists.flatMap((tags) => tags ?? []))];
}

/** The options that the config gives these tags, or what is wrong with one. */
export function optionsOfTags(tags: string[]): Options | string {
  const { tags: definitions = [], strictTags } = fileConfig;
  const found = tags.map((tag) => definitions.find(({ name }) => name === tag));
  const unknown = strictTags && tags.find((_, i) => !found[i]);
  if (unknown) return `its tag ${format(unknown)} is not defined. Add it to "tags" in the config.`;
  // The lowest number wins, so it comes last.
  const { MAX_VALUE } = Number;
  const ranked = found.flatMap((each) => each ?? [])
    .sort((a, b) => (b.priority ?? MAX_VALUE) - (a.priority ?? MAX_VALUE));
  const options: Options = {};
  for (const { name: _name, description: _text, priority: _rank, meta, ...rest } of ranked) {
    Object.assign(options, rest, { meta: { ...options.meta, ...meta as object } });
  }
  return options;
}
