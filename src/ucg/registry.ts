import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';
import { defineAlgorithm, describeAlgorithm, type Algorithm } from './algorithm.js';
import { BUILT_IN_ALGORITHMS } from './algorithms/index.js';
import type { Collective } from './collectives.js';

/** A fixed set of algorithms. Adding to it makes a new one, so nothing leaks between runs. */
export class Registry {
  constructor(readonly all: readonly Algorithm[]) {}

  with(additions: readonly Algorithm[] = []): Registry {
    if (!Array.isArray(additions) || additions.some((each) => typeof each !== 'object')) {
      throw new UsageError('algorithms must be a list of results of defineAlgorithm()');
    }
    const all = [...this.all];
    for (const addition of additions) {
      const { collective, id, name } = defineAlgorithm(addition);
      const rival = all.find(
        (known) => known.collective === collective && (known.id === id || known.name === name),
      );
      if (rival?.id === id && rival.steps === addition.steps) continue;
      if (rival) {
        const remedy = `give it another ${rival.id === id ? 'id, such as 100 or above' : 'name'}`;
        throw new UsageError(
          `${describeAlgorithm(addition)} clashes with ${describeAlgorithm(rival)}; ${remedy}`,
        );
      }
      all.push(defineAlgorithm(addition));
    }
    return all.length === this.all.length ? this : new Registry(all);
  }

  of(collective: Collective): Algorithm[] {
    return this.all.filter((algorithm) => algorithm.collective === collective);
  }

  find(collective: Collective, idOrName: number | string): Algorithm | undefined {
    const wanted = String(idOrName).toLowerCase();
    return this.of(collective).find(
      ({ id, name }) => String(id) === wanted || name.toLowerCase() === wanted,
    );
  }

  /** As `find`, but an unknown algorithm is the user's error. */
  get(collective: Collective, idOrName: number | string): Algorithm {
    const algorithm = this.find(collective, idOrName);
    if (algorithm) return algorithm;
    const known = this.of(collective);
    const choices = `use one of ${known.map(({ id, name }) => `${id} (${name})`).join(', ')}`;
    const remedy = didYouMean(
      String(idOrName),
      known.map(({ name }) => name),
      choices,
    );
    throw new UsageError(`${collective} has no algorithm ${JSON.stringify(idOrName)}; ${remedy}`);
  }
}

export const builtInRegistry = new Registry(BUILT_IN_ALGORITHMS);
