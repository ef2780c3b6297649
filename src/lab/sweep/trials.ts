import { situationIn } from '../../sim/scenario.js';
import { unmetRequirement, type Algorithm } from '../../ucg/algorithm.js';
import { parametersFor } from '../../ucg/chosen-parameters.js';
import { clusterLayout } from '../../ucg/cluster.js';
import type { Library, LibraryChoice } from '../../ucg/library.js';
import type { Registry } from '../../ucg/registry.js';
import { Selector } from '../../ucg/selection/selector.js';
import type { Tuning } from '../../ucg/tuning.js';
import { keyOf, type Choice } from '../choice.js';
import { DEFAULT_TUNING, knobsOf, type SearchSpace } from './knobs.js';
import type { Setting, Timer } from './method.js';

export interface TimedChoice extends Choice {
  readonly timeUs: number;
}

export interface TrialOptions extends SearchSpace {
  readonly registry: Registry;
  readonly library: LibraryChoice;
  /** Whether its times are measured, so that it cannot time just anything. */
  readonly isRecorded: boolean;
  /** Smaller layouts, whose best degrees are the only ones to try. */
  readonly standIns: readonly Trials[];
}

/** An algorithm this many times slower than the best is not worth tuning, or timing exactly. */
const HOPELESS = 5;

/** One with nothing to tune is of interest only this near the best. */
const CLOSE = 1.1;

/** Less than this is rounding, not a gain. */
const REAL_GAIN = 1 - 1e-9;

/** With both libraries' algorithms, UCG's default is still the one to beat. */
export function defaultLibraryOf(library: LibraryChoice): Library {
  return library === 'all' ? 'ucg' : library;
}

export function canRunIn(setting: Setting, { algorithm, tuning }: Choice, bytes: number): boolean {
  return !unmetRequirement(algorithm, situationIn({ ...setting, bytes }), tuning.parameters);
}

/** Finds the best choices in one setting, and times no choice twice. */
export class Trials {
  readonly isRecorded: boolean;
  readonly algorithms: readonly Algorithm[];
  private readonly selector: Selector;
  private readonly times = new Map<string, Promise<number>>();
  private readonly searches = new Map<number, Promise<TimedChoice[]>>();

  /** @param sizes those of the sweep, rising */
  constructor(
    readonly setting: Setting,
    readonly sizes: readonly number[],
    readonly timer: Timer,
    readonly options: TrialOptions,
  ) {
    const { registry, library, isRecorded } = options;
    this.isRecorded = isRecorded;
    this.algorithms = registry.of(setting.collective, library);
    this.selector = new Selector(clusterLayout(setting), {
      registry,
      library: defaultLibraryOf(library),
    });
  }

  canRun(choice: Choice, bytes: number): boolean {
    return canRunIn(this.setting, choice, bytes);
  }

  defaultAt(bytes: number): Choice {
    return this.selector.select(situationIn({ ...this.setting, bytes })).chosen;
  }

  async defaultUs(bytes: number): Promise<number> {
    return this.measuredDefaultUs(bytes) ?? this.timeUs(this.defaultAt(bytes), bytes);
  }

  /** Infinity if the choice cannot run or has no time, and perhaps if it is over `limitUs`. */
  async timeUs(choice: Choice, bytes: number, limitUs = Infinity, variant = 0): Promise<number> {
    const key = `${variant} ${bytes} ${keyOf(choice)}`;
    const known = this.times.get(key);
    if (known) return known;
    if (!this.canRun(choice, bytes)) return Infinity;
    const timing = this.time(choice, bytes, limitUs, variant);
    if (limitUs === Infinity || (await timing) < Infinity) this.times.set(key, timing);
    return timing;
  }

  /** Each algorithm with its default degrees and parameters and with its best, fastest first. */
  contenders(bytes: number): Promise<TimedChoice[]> {
    const search = this.searches.get(bytes) ?? this.search(bytes);
    this.searches.set(bytes, search);
    return search;
  }

  private measuredDefaultUs(bytes: number): number | undefined {
    return this.timer.defaultUs?.(defaultLibraryOf(this.options.library), bytes);
  }

  private async time(
    choice: Choice,
    bytes: number,
    limitUs: number,
    variant: number,
  ): Promise<number> {
    const timeUs = await this.timer.timeUs(choice, bytes, limitUs, variant);
    const defaultUs = timeUs < Infinity ? undefined : this.measuredDefaultUs(bytes);
    // A measurement of the default is also one of the algorithm that it chose.
    const isDefault = defaultUs !== undefined && keyOf(this.defaultAt(bytes)) === keyOf(choice);
    return isDefault ? defaultUs : timeUs;
  }

  private async search(bytes: number): Promise<TimedChoice[]> {
    const recorded = this.timer.choicesAt?.(bytes);
    const timed = recorded ? await this.timeEach(recorded, bytes) : await this.tryEach(bytes);
    return timed.filter(({ timeUs }) => timeUs < Infinity).sort((a, b) => a.timeUs - b.timeUs);
  }

  private timeEach(choices: readonly Choice[], bytes: number): Promise<TimedChoice[]> {
    return Promise.all(
      choices.map(async (choice) => ({ ...choice, timeUs: await this.timeUs(choice, bytes) })),
    );
  }

  private async tryEach(bytes: number): Promise<TimedChoice[]> {
    const timed: TimedChoice[] = [];
    // Only what takes any count sets the bar, since a second choice is wanted for the others.
    let barUs = await this.timeUs(this.defaultAt(bytes + 4), bytes);
    const note = (choice: TimedChoice): void => {
      if (this.canRun(choice, bytes + 4)) barUs = Math.min(barUs, choice.timeUs);
    };
    // Rings are the dearest to simulate and have low ids, so a good time is in hand by then.
    for (const algorithm of this.algorithms.toReversed()) {
      const parameters = parametersFor(algorithm, this.options.parameters);
      const choice = { algorithm, tuning: { ...DEFAULT_TUNING, parameters } };
      const slack = algorithm.degrees.length > 0 ? HOPELESS : CLOSE;
      timed.unshift({ ...choice, timeUs: await this.timeUs(choice, bytes, barUs * slack) });
      note(timed[0]);
    }
    const found = await Promise.all(this.options.standIns.map((each) => each.contenders(bytes)));
    for (const start of timed.toSorted((a, b) => a.timeUs - b.timeUs || 0)) {
      // A parameter such as a segment size can gain any factor.
      if (!start.algorithm.parameters && start.timeUs >= barUs * HOPELESS) continue;
      const hints = found.flatMap(
        (all) => all.find(({ algorithm }) => algorithm === start.algorithm)?.tuning ?? [],
      );
      const tuned = await this.turnKnobs(start, bytes, barUs * HOPELESS, hints);
      if (tuned !== start) timed.push(tuned);
      note(tuned);
    }
    return timed;
  }

  /** Changes one degree or parameter at a time, until no change helps. */
  private async turnKnobs(
    start: TimedChoice,
    bytes: number,
    limitUs: number,
    hints: readonly Tuning[],
  ): Promise<TimedChoice> {
    const { algorithm } = start;
    let best = start;
    for (const knob of knobsOf(algorithm, this.setting, this.options, hints)) {
      for (const tuning of knob(best.tuning)) {
        const choice = { algorithm, tuning };
        const timeUs = await this.timeUs(choice, bytes, Math.min(best.timeUs, limitUs));
        if (timeUs < best.timeUs * REAL_GAIN) best = { ...choice, timeUs };
      }
    }
    return best === start || hints.length > 0 ? best : this.turnKnobs(best, bytes, limitUs, hints);
  }
}
