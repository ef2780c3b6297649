import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';
import { BASIC_ID, defineAlgorithm, describeAlgorithm, type Algorithm } from './algorithm.js';
import { BUILT_IN_ALGORITHMS } from './algorithms/index.js';
import { OMPI_ALGORITHMS, TUNED, tunedAlgorithm } from './algorithms/ompi.js';
import { kindOf, type CallName } from './collectives.js';
import { libraryOf, type LibraryChoice } from './library.js';

/** A fixed set of algorithms. Adding to it makes a new one, so nothing leaks between runs. */
export class Registry {
  constructor(readonly all: readonly Algorithm[]) {}

  with(additions: readonly Algorithm[] = []): Registry {
    if (!Array.isArray(additions) || additions.some((each) => typeof each !== 'object')) {
      throw new UsageError('algorithms must be a list of results of defineAlgorithm()');
    }
    const all = [...this.all];
    for (const addition of additions) {
      if (all.includes(addition)) continue;
      const { collective, id, name } = defineAlgorithm(addition);
      // Open MPI's algorithms came after users' own, so they give way: `find` prefers the user's.
      const rival = all
        .filter((known) => known.collective === collective && !OMPI_ALGORITHMS.has(known))
        .find((known) => known.id === id || known.name === name);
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

  /** The library's algorithms for a call, and the user's own. */
  of(name: CallName, library: LibraryChoice = 'ucg'): Algorithm[] {
    const { collective } = kindOf(name);
    const listed = (algorithm: Algorithm): boolean => {
      if (library === 'all') return true;
      if (library === 'ucg') return !OMPI_ALGORITHMS.has(algorithm);
      if (libraryOf(algorithm) === undefined) return true;
      return TUNED[name]?.includes(algorithm) ?? algorithm.id === BASIC_ID;
    };
    return this.all.filter((each) => each.collective === collective && listed(each));
  }

  /** Looks in every library. Under `ompi`, `3` and `binomial` are Open MPI's rather than UCG's. */
  find(
    collective: CallName,
    idOrName: number | string,
    library?: LibraryChoice,
  ): Algorithm | undefined {
    const wanted = String(idOrName).toLowerCase();
    const matches = this.of(collective, 'all').filter(
      ({ id, name }) => String(id) === wanted || name.toLowerCase() === wanted,
    );
    const found = matches.find((each) => !OMPI_ALGORITHMS.has(each)) ?? matches[0];
    if (library !== 'ompi' || (found && libraryOf(found) === undefined)) return found;
    return tunedAlgorithm(collective, /^\d+$/.test(wanted) ? Number(wanted) : wanted) ?? found;
  }

  /** As `find`, but an unknown algorithm is the user's error. */
  get(collective: CallName, idOrName: number | string, library?: LibraryChoice): Algorithm {
    const algorithm = this.find(collective, idOrName, library);
    if (algorithm) return algorithm;
    const known = this.of(collective, 'all');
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
