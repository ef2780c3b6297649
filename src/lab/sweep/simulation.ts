import { statSync } from 'node:fs';
import type { Disturbance } from '../../sim/disturbance.js';
import { platformFrom } from '../../sim/platform-file.js';
import { findPreset, type Platform } from '../../sim/platform.js';
import { describeAlgorithm } from '../../ucg/algorithm.js';
import { libraryOf } from '../../ucg/library.js';
import { changesIn } from './knobs.js';
import type { Choice } from '../choice.js';
import { formatPercent } from '../words.js';
import { Journal } from './journal.js';
import type { Method, MethodOptions, Setting, Timer } from './method.js';
import { pack, TaskRunner, type Answer, type Conditions } from './simulation-task.js';
import { ThreadPool, usableThreads, workerFile } from './thread-pool.js';

/** With fewer ranks in all its layouts, a sweep is over before threads would pay. */
const RANKS_WORTH_THREADS = 2000;

/** How far off a platform's figures for the network may well be. */
const DOUBT = 1.25;

/** A ring on thousands of ranks takes minutes to simulate, and is not simulated three times. */
const MOST_MESSAGES_VARIED = 5_000_000;

/** A slower network whose switches' uplinks are twice as crowded, and a faster one. */
function variantsOf(platform: Platform): Platform[] {
  const { levels, switches = { nodes: 8, taper: 1, latencyUs: 0 } } = platform;
  const { latencyUs, overheadUs, gapUs, bandwidthGBps } = levels.network;
  const slowedBy = (factor: number): Platform['levels'] => ({
    ...levels,
    network: {
      latencyUs: latencyUs * factor,
      overheadUs: overheadUs * factor,
      gapUs: gapUs * factor,
      bandwidthGBps: bandwidthGBps / factor,
    },
  });
  const crowded = { ...switches, taper: 2 * switches.taper };
  return [
    { ...platform, version: 2, levels: slowedBy(DOUBT), switches: crowded },
    { ...platform, levels: slowedBy(1 / DOUBT) },
  ];
}

function describeDisturbance({ noise, skewUs, lateUs = {}, seed = 1 }: Disturbance): string {
  const parts = [
    ...(noise ? [`${formatPercent(noise)} on average`] : []),
    ...(skewUs ? [`starts skewed by up to ${skewUs} us`] : []),
    ...Object.entries(lateUs).map(([rank, delay]) => `rank ${rank} late by ${delay} us`),
    ...(noise || skewUs ? [`seed ${seed}`] : []),
  ];
  return parts.join(', ') || 'none';
}

/** Times from the simulator: on every core, and kept across interruptions, if the sweep is large. */
export class Simulation implements Method {
  readonly description: string;
  readonly basis: Method['basis'];
  readonly variants: number;
  readonly threads: number = 1;
  readonly resumed: number = 0;
  private readonly platforms: Platform[];
  private readonly disturbance: Disturbance;
  private readonly runner = new TaskRunner();
  private readonly isLarge: boolean;
  private readonly journal: Journal | undefined;
  private pool: ThreadPool | undefined = undefined;

  constructor(
    options: MethodOptions,
    settings: readonly Setting[],
    private readonly leaveOut: (what: string) => void,
  ) {
    const { noise, skewUs, lateUs, seed, journalFolder, warn = (): void => undefined } = options;
    const platform = platformFrom(options.platform);
    const { name = 'a custom platform', description } = platform;
    const isPreset = description !== undefined && findPreset(name)?.description === description;
    this.platforms = [platform, ...variantsOf(platform)];
    this.variants = this.platforms.length - 1;
    this.disturbance = { noise, skewUs, lateUs, seed };
    this.description = `simulation on ${name}`;
    this.basis = {
      kind: isPreset ? 'illustrative' : 'simulated',
      source: description && !isPreset ? `${name} (${description})` : name,
      noise: describeDisturbance(this.disturbance),
    };
    const ranks = settings.reduce((sum, { nodes, ppn }) => sum + nodes * ppn, 0);
    this.isLarge = ranks >= RANKS_WORTH_THREADS;
    if (this.isLarge) this.threads = usableThreads();
    if (this.isLarge && journalFolder !== undefined) {
      // Another build of the simulator may give other times.
      const build = statSync(workerFile()).mtimeMs;
      this.journal = new Journal(
        journalFolder,
        [build, platform, this.disturbance, settings],
        warn,
      );
      this.resumed = this.journal.size;
    }
  }

  timerFor(setting: Setting): Timer {
    return {
      timeUs: async (choice, bytes, limitUs, variant) => {
        const { timeUs = Infinity, isRefused } = await this.simulate(choice, {
          scenario: { ...setting, bytes },
          platform: this.platforms[variant],
          disturbance: this.disturbance,
          limitUs,
          mostMessages: variant === 0 ? Infinity : MOST_MESSAGES_VARIED,
        });
        if (isRefused) {
          const values = changesIn(choice).parameters
            ? ', with some values of its parameters,'
            : '';
          const subject = `${describeAlgorithm(choice.algorithm)}${values}`;
          this.leaveOut(
            variant === 0
              ? `${subject} where it is past the simulator's limits`
              : `the changes of the platform for ${subject} where it sends millions of messages`,
          );
        }
        return timeUs;
      },
    };
  }

  async close(isFinished: boolean): Promise<void> {
    await this.pool?.close();
    if (isFinished) this.journal?.remove();
  }

  private async simulate(choice: Choice, conditions: Conditions): Promise<Answer> {
    // A user's algorithm exists only in this thread, and may have been edited before a rerun.
    if (!this.isLarge || !libraryOf(choice.algorithm)) return this.runner.run(choice, conditions);
    const task = { ...conditions, choice: pack(choice) };
    const kept = this.journal?.find(task);
    if (kept) return kept;
    this.pool ??= new ThreadPool(this.threads);
    const answer = await this.pool.run(task);
    this.journal?.add(task, answer);
    return answer;
  }
}
