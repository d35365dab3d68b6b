// Deno counts it a success when nothing is chosen, and so a mistyped name or tag would pass.

import { findFlag, hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { tagsIn } from "../arguments/tag_expression.ts";
import { addError, type RunRecord } from "../results/record.ts";
import { printError } from "../system/terminal.ts";

/** Fails the run, or warns, if a flag has matched nothing. */
export function checkChoice(record: RunRecord, args: TestArguments): RunRecord {
  const { flags, suite, testCase, selection } = args;
  // A file that did not load may have held the match.
  if (record.errors.length > 0 || hasFlag(flags, "--no-run")) return record;
  const warn = (text: string): void => printError(`warning: ${text}\n`);
  const fail = (text: string): void => {
    printError(`error: ${text}\n`);
    addError(record, text);
  };
  const isShard = hasFlag(flags, "--shard");
  const elsewhere = isShard ? " It may be in another shard." : "";

  const unknown = (selection?.tags ? tagsIn(selection.tags) : []).find((tag) =>
    !record.tags.has(tag)
  );
  const isPart = isShard || (args.givenPaths ?? args.paths).length > 0 || args.lastFailed ||
    hasFlag(flags, "--changed", "--related") ||
    (record.code !== 0 && hasFlag(flags, "--fail-fast"));
  if (unknown !== undefined && !isPart) {
    const known = [...record.tags].sort().join(", ");
    fail(
      `Cannot use --tags: no case has the tag "${unknown}". ${
        known ? `Use ${known}.` : "No case has any."
      }`,
    );
    return record;
  }
  if (record.cases.length > 0 || record.code !== 0) return record;
  const filter = findFlag(flags, "--filter")?.value;
  if (suite !== undefined || testCase !== undefined) {
    const name = testCase === undefined ? "" : ` named ${JSON.stringify(testCase)}`;
    const place = suite === undefined ? "" : ` in a suite named ${JSON.stringify(suite)}`;
    (isShard || args.isPartial ? warn : fail)(
      `Cannot find a case${name}${place}. Names must match exactly, and a plan is not a suite. ` +
        `Use --filter for a part of one.${elsewhere}`,
    );
  } else if (filter !== undefined) {
    warn(
      `No test has a name that matches --filter ${
        JSON.stringify(filter)
      }, so none ran.${elsewhere}`,
    );
  } else if (selection?.tags) {
    warn(`No case has the tags that --tags asks for, so none ran.${elsewhere}`);
  }
  return record;
}
