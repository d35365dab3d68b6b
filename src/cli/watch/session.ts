// `--watch`: opens the project, sets it up, and starts a fresh run for each change or key.

import { constants } from "node:os";
import { relative, resolve } from "node:path";
import process from "node:process";
import { findFlag, hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { isLocal, matches, readGlob } from "../project/globs.ts";
import { openProject } from "../project/open_project.ts";
import { mayBeLoaded } from "../project/toolchain/affected_files.ts";
import { withSuite } from "../project/toolchain/open_suite.ts";
import { startReports } from "../reports/final_reports.ts";
import { addError, emptyRecord, type RunRecord } from "../results/record.ts";
import { failuresOf } from "../run/failures.ts";
import { recordOfMistake, runChosen, withReports, withSetup } from "../run/run_tests.ts";
import { reportCoverage } from "../run/toolchain/coverage.ts";
import { followSignals, stopDenos } from "../system/deno_process.ts";
import { holds } from "../system/files.ts";
import { shownPath } from "../system/paths.ts";
import { printError } from "../system/terminal.ts";
import { type Change, Changes } from "./changes.ts";
import { FileWatcher } from "./file_watcher.ts";
import { Keyboard, type Request } from "./keyboard.ts";
import { type Job, narrow } from "./narrow.ts";
import { announce, type Filters, nameOf, showRestart, showStanding } from "./screen.ts";
import { Standing } from "./standing.ts";
import {
  type Effect,
  effectOf,
  globsOf,
  reshapes,
  settingsOf,
  type Survey,
  takeSurvey,
} from "./survey.ts";

/** A run that a change has outdated gets at least this many ms to end, since it may be hanging. */
const GRACE = 5000;
/** Under these, a run is writing the user's files or is paused, so it is left to end. */
const NEVER_STOPPED = ["--update-snapshots", "--inspect", "--inspect-brk", "--inspect-wait"];
/** After this many runs in a row whose cause came during the run before, the tests may be writing it. */
const MAX_STREAK = 4;
/** A command line has room for about this many characters of paths on Windows. */
const MAX_PATHS = process.platform === "win32" ? 20_000 : 500_000;
/** The next step, when the settings or the global set-up have changed. */
const REOPEN = "reopen";
const IN_DOT_FOLDER = /(^|[\\/])\.[^.\\/]+[\\/]/;

/** Watches until the user quits, and resolves to the exit code. */
export async function watchTests(args: TestArguments): Promise<number> {
  // No save can mend the path of a report, so a bad one is refused at once.
  await startReports(args);
  return new Session(args).run();
}

class Session {
  readonly #given: TestArguments;
  readonly #changes = new Changes();
  readonly #standing = new Standing();
  readonly #filters: Filters = { name: "", file: "" };
  readonly #requests: Request[] = [];
  readonly #keyboard = new Keyboard((request) => (this.#requests.push(request), this.#wake()));
  readonly #watcher: FileWatcher;
  /** The files that the tests seem to write. While they run, a change to one starts no new run. */
  readonly #written = new Set<string>();
  #wake = (): void => {};
  #opened: TestArguments;
  #survey!: Promise<Survey>;
  /** The thresholds of coverage that the last run of all the tests missed. */
  #shortfalls: string[] = [];
  #isStale = false;
  #runs = 0;
  #streak = 0;
  #lastCode = 0;
  #exitCode?: number;

  constructor(given: TestArguments) {
    this.#given = this.#opened = given;
    const named = [
      ...given.paths.filter(isLocal).map((path) => readGlob(path)),
      ...globsOf(given, "--watch"),
    ];
    const excluded = globsOf(given, "--watch-exclude");
    const coverage = findFlag(given.flags, "--coverage");
    const reports = [findFlag(given.flags, "--junit-path")?.value, given.jsonPath]
      .concat(coverage ? coverage.value ?? "coverage" : []);
    const isReport = (path: string): boolean =>
      [...reports, this.#opened.opened?.suite.coverage?.directory].some((each) =>
        each && holds(resolve(each), path) && !holds(resolve(each), process.cwd())
      );
    this.#watcher = new FileWatcher(
      [process.cwd(), ...named.map(({ base }) => base)],
      (path) => excluded.some((glob) => matches(glob, path)) || isReport(path),
      (path, isNew) => (this.#changes.add(path, isNew), this.#wake()),
    );
  }

  async run(): Promise<number> {
    const stopFollowing = followSignals((signal) => {
      this.#exitCode ??= 128 + constants.signals[signal];
      this.#wake();
    });
    const variables = { ...process.env };
    try {
      announce(this.#given, "Test started.");
      while (this.#exitCode === undefined) {
        // Settings that are gone must not leave their variables behind.
        for (const name of Object.keys(process.env)) {
          if (!(name in variables)) delete process.env[name];
        }
        await this.#openAndRun();
      }
      return this.#exitCode;
    } finally {
      this.#keyboard.release();
      this.#watcher.close();
      stopFollowing();
    }
  }

  /** Runs under one global set-up, until the settings change or the session ends. */
  async #openAndRun(): Promise<void> {
    const since = Date.now();
    // Reopening at once after a mistake would only repeat it.
    let isBroken = true;
    let outcome: RunRecord;
    this.#changes.isRunning = true;
    this.#watcher.follow(await settingsOf(this.#given), since);
    try {
      this.#opened = this.#given;
      this.#opened = await openProject(this.#given);
      outcome = await this.#withSetup(async ({ setupPreload }) => {
        await this.#refresh(since);
        let job: Job | typeof REOPEN | undefined = await this.#filtered();
        for (; job && job !== REOPEN; job = await this.#next()) {
          await this.#runJob(job, setupPreload);
        }
        isBroken = false;
        return emptyRecord();
      });
    } catch (error) {
      outcome = recordOfMistake(error);
    }
    if (this.#exitCode !== undefined) this.#exitCode ||= outcome.code;
    if (!isBroken || this.#exitCode !== undefined) return;
    this.#lastCode = (await withReports(this.#given, () => Promise.resolve(outcome))).code;
    await this.#refresh(since);
    this.#rest();
    await this.#next(true);
  }

  /** Calls `run` under the global set-up, and with the toolchain running if there is one. */
  async #withSetup(run: (args: TestArguments) => Promise<RunRecord>): Promise<RunRecord> {
    const project = this.#opened;
    if (!project.toolchain) return withSetup(await narrow(project, {}), run);
    this.#shortfalls = [];
    return withSuite(project, (opened) => {
      this.#opened = opened;
      this.#watcher.addRoot(opened.opened!.root);
      // Plugins write as they start, as SvelteKit does its tsconfig.json.
      this.#watcher.flush();
      this.#changes.forget((path) => IN_DOT_FOLDER.test(relative(opened.opened!.root, path)));
      return withSetup(opened, run);
    }).finally(() => this.#opened = project);
  }

  /** Brings the toolchain up to date with the disk. If that fails, opening it again tells why. */
  async #refreshSuite(changes: Change[]): Promise<Survey | undefined> {
    const { suite, control } = this.#opened.opened!;
    const since = Date.now();
    try {
      suite.files = await control.refresh(changes.some((change) => reshapes(change, this.#given)));
      return await this.#refresh(since, changes.map(({ path }) => path));
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
  }

  /** Surveys the project again. Files outside the watched folders count as changed after `since`. */
  #refresh(since: number, changed: string[] = []): Promise<Survey> {
    this.#isStale = false;
    return this.#survey = takeSurvey(this.#opened, changed).then((survey) => {
      this.#watcher.follow([...survey.graph.files, ...survey.settings], since);
      return survey;
    });
  }

  /** The job for these tests, or for all, under the filters. */
  async #filtered(chosen?: string[]): Promise<Job> {
    const all = (await this.#survey).tests;
    const { name, file } = this.#filters;
    this.#standing.keep(all);
    const wanted = new Set(chosen ?? all);
    const tests: string[] = [];
    for (const url of all) {
      if (!wanted.has(url) && !this.#standing.owed.has(url)) continue;
      if (nameOf(url).includes(file.replaceAll("\\", "/").replace(/^\.\//, ""))) {
        tests.push(url);
      } else if (chosen) this.#standing.owed.add(url);
    }
    const isAll = tests.length === all.length || tests.join().length > MAX_PATHS;
    return { name, tests: isAll ? undefined : tests };
  }

  async #runJob(job: Job, setupPreload?: string): Promise<void> {
    const since = Date.now();
    if (job.tests?.length === 0) {
      printError(job.failures ? "Nothing has failed.\n" : "There is no test file to run.\n");
      if (this.#standing.owed.size === 0) this.#lastCode = 0;
      return this.#rest();
    }
    this.#changes.isRunning = true;
    const isFirst = this.#runs++ === 0;
    const args = await narrow({ ...this.#opened, setupPreload }, { ...job, isFirst });
    this.#lastCode = (await withReports(args, () => this.#recordOf(job, args))).code;
    this.#watcher.flush();
    if (hasFlag(args.flags, "--update-snapshots")) {
      this.#changes.forget((path) => path.endsWith(".snap"));
    }
    if (this.#exitCode !== undefined) return;
    this.#rest();
    // The files that ran may have gained imports.
    if (this.#isStale && !args.opened) await this.#refresh(since);
  }

  /** Runs a job, and adds its results to those of the session. */
  async #recordOf(job: Job, args: TestArguments): Promise<RunRecord> {
    const survey = await this.#survey;
    let wasOutdated = false;
    const timer = setInterval(() => {
      const changes = this.#changes.peek().filter(({ path }) => !this.#written.has(path));
      const isOutdated = !!effectOf(changes, [survey, survey], this.#opened);
      if (isOutdated && wasOutdated && !hasFlag(args.flags, ...NEVER_STOPPED)) stopDenos();
      wasOutdated = isOutdated;
    }, GRACE);
    const record = await runChosen(args).catch(recordOfMistake).finally(() => clearInterval(timer));
    const isWhole = (url: string): boolean => !job.name && !Array.isArray(job.failures?.get(url));
    const asked = new Map((job.tests ?? survey.tests).map((url) => [url, isWhole(url)]));
    this.#standing.take(record, args, asked);
    const shortfalls = await reportCoverage(record, args);
    if (shortfalls) this.#shortfalls = shortfalls;
    else if (this.#shortfalls.length > 0) {
      const fault = "Coverage missed a threshold in the last run of all the tests. Run all again.";
      printError(`error: ${fault}\n`);
      addError(record, fault);
    }
    // A report of a few files must not pass for one of the whole project.
    const own = failuresOf(record, args);
    for (const url of this.#standing.failures.keys()) {
      if (own.has(url)) continue;
      addError(record, `${nameOf(url)} failed in an earlier run, and has not passed since.`);
    }
    return record;
  }

  get #isRed(): boolean {
    return this.#lastCode !== 0 || this.#standing.failures.size > 0;
  }

  #rest(): void {
    this.#watcher.flush();
    this.#changes.isRunning = false;
    const state = { isRed: this.#isRed, filters: this.#filters, hasKeys: this.#keyboard.listen() };
    showStanding(this.#given, this.#standing, state);
  }

  /** Waits for a reason to run. It gives none when the session is to end. */
  async #next(isBroken = false): Promise<Job | typeof REOPEN | undefined> {
    try {
      while (this.#exitCode === undefined) {
        const woken = new Promise<void>((resolve) => this.#wake = resolve);
        const request = this.#requests.shift();
        if (request?.kind === "quit") this.#exitCode = this.#isRed ? 1 : 0;
        else if (request?.kind === "interrupt") this.#exitCode = 128 + constants.signals.SIGINT;
        else if (request) {
          showRestart(this.#given);
          if (this.#opened.opened && !await this.#refreshSuite([])) return REOPEN;
          return await this.#jobFor(request);
        } else {
          const effect = await this.#effectOf(this.#changes.take(), isBroken);
          if (effect) {
            showRestart(this.#given, effect.cause);
            this.#isStale = true;
            return effect.tests ? await this.#filtered(effect.tests) : REOPEN;
          }
          await woken;
        }
      }
    } finally {
      this.#keyboard.release();
    }
  }

  async #jobFor(request: Request): Promise<Job> {
    if (request.kind === "all") Object.assign(this.#filters, { name: "", file: "" });
    if ("text" in request) this.#filters[request.kind] = request.text;
    if (request.kind !== "failures" && request.kind !== "update") return await this.#filtered();
    const failures = this.#standing.unsettled();
    const tests = [...failures.keys()];
    if (request.kind === "failures") return { tests, failures };
    return { ...await this.#filtered(tests.length > 0 ? tests : undefined), updates: true };
  }

  /** What the changes ask for. While the project cannot be opened, any new or removed module may mend it. */
  async #effectOf(changes: Change[], isBroken: boolean): Promise<Effect | undefined> {
    if (changes.length === 0) return;
    const before = await this.#survey;
    const reshaping = changes.find((change) => reshapes(change, this.#given));
    let effect = effectOf(changes, [before, before], this.#given);
    if (this.#given.toolchain && (!effect || effect.tests)) {
      const now = isBroken ? undefined : await this.#refreshSuite(changes);
      // The old graph was read for other changes. A broken config may import any file.
      const cause = changes.find(({ path }) => mayBeLoaded(path))?.path;
      if (now) effect = effectOf(changes, [{ ...before, graph: now.graph }, now], this.#opened);
      else if (cause) effect = { cause };
    } else if (reshaping && (!effect || effect.tests)) {
      // A path or a glob may now mean other files.
      const opened = await openProject(this.#given).catch(() => undefined);
      if (opened && !isBroken) {
        this.#opened = opened;
        const now = await this.#refresh(Date.now());
        effect = effectOf(changes, [before, now], opened);
      } else effect = { cause: reshaping.path };
    }
    return effect && !this.#isEcho(effect.cause, changes) ? effect : this.#owe(effect);
  }

  /** Whether the tests seem to have caused this themselves. */
  #isEcho(cause: string, changes: Change[]): boolean {
    for (const { path, isDuringRun } of changes) if (!isDuringRun) this.#written.delete(path);
    this.#streak = changes.every(({ isDuringRun }) => isDuringRun) ? this.#streak + 1 : 0;
    if (this.#streak <= MAX_STREAK && !changes.every(({ path }) => this.#written.has(path))) {
      return false;
    }
    for (const { path } of changes) this.#written.add(path);
    printError(
      `warning: ${
        shownPath(cause)
      } changed during the run again, so a test may be writing it, and ` +
        "no new run was started. If you changed it, save it again. If not, add it to --watch-exclude.\n",
    );
    return true;
  }

  #owe(effect?: Effect): undefined {
    for (const url of effect?.tests ?? []) this.#standing.owed.add(url);
  }
}
