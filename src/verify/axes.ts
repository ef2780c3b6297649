// The values that each aspect of a trial takes: listed, for trying every combination, and drawn,
// for a sample of a far wider range. What the scope gives stays as it is.
import type { Algorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { valuesToTry, type ParameterValues } from '../ucg/parameters.js';
import { DISPLACEMENTS, PAIRINGS } from './blocks.js';
import { takesDisplacements } from './case.js';
import type { Dice } from './dice.js';
import { chosen, drawSite, sitesFor, upTo } from './layouts.js';
import type { Scope } from './scope.js';
import type { Sight } from './sight.js';
import { equalBlocks, listedSizes } from './sizes.js';
import type { Trial, TuningName } from './trial.js';

/** The values that one aspect of a trial can take, simplest first. */
export type Axis = readonly Partial<Trial>[];

/** Those of the typed arrays. */
const ELEMENT_SIZES = [4, 8, 1, 2];
/** With a user's operation an element is a whole item, which may be longer than a segment. */
const ITEM_SIZES = [...ELEMENT_SIZES, 12, 16, 24, 100_000];

const LISTED_DEGREES = [2, 3, 5];
const DRAWN_DEGREES = [2, 3, 4, 5, 6, 7, 8, 16, 100];
const BATCH_BOUNDS = [0, 1024, 2 ** 30];

const isDegree = (name: TuningName): boolean => !name.endsWith('Batch');

/** All the ranks, but first those at the ends and at simple fractions of the way. */
function rootsOf(ranks: number): number[] {
  const first = [0, 1, 2, ranks / 3, ranks / 2, (2 * ranks) / 3, ranks - 2, ranks - 1];
  return [...first.map(Math.floor).filter((root) => root >= 0 && root < ranks), ...upTo(ranks)];
}

export function* combinations([first, ...rest]: readonly Axis[]): Generator<Partial<Trial>> {
  for (const value of first) {
    if (rest.length === 0) yield value;
    else for (const others of combinations(rest)) yield { ...value, ...others };
  }
}

function parameterAxis({ parameters = {} }: Algorithm, given: ParameterValues = {}): Axis {
  let all: ParameterValues[] = [{}];
  for (const [name, parameter] of Object.entries(parameters)) {
    const values = chosen(given[name], [
      ...valuesToTry(parameter),
      parameter.min ?? parameter.default,
    ]);
    all = all.flatMap((others) =>
      values.map((value) => (value === parameter.default ? others : { ...others, [name]: value })),
    );
  }
  return all.map((values) => (Object.keys(values).length > 0 ? { parameters: values } : {}));
}

export class Axes {
  readonly parameters: Axis;
  private readonly elementSizes: Axis;
  /** The arguments that are the same for any number of ranks. */
  private readonly arguments: Record<'displs' | 'pairs' | 'inPlace', Axis>;

  constructor(
    private readonly sight: Sight,
    private readonly scope: Scope,
  ) {
    const { collective } = sight.algorithm;
    const hasData = collective !== 'barrier';
    const sizes = COLLECTIVE_TRAITS[collective].reduces ? ITEM_SIZES : ELEMENT_SIZES;
    this.parameters = parameterAxis(sight.algorithm, scope.parameters);
    this.elementSizes = this.axis('elementSize', sizes, hasData);
    this.arguments = {
      displs: this.axis('displs', DISPLACEMENTS, takesDisplacements(collective)),
      pairs: this.axis('pairs', PAIRINGS, collective === 'alltoallv'),
      inPlace: this.axis('inPlace', [false, true], hasData && collective !== 'bcast'),
    };
  }

  /** The sites come first. Of an aspect that the algorithm has never read, one value is enough. */
  listed(ranks: number): Axis[] {
    const { sight, scope } = this;
    return [
      sitesFor(ranks, scope)
        .slice(0, sight.layout ? undefined : 1)
        .map((site) => ({ ranks, ...site })),
      listedSizes(sight.algorithm.collective, ranks, scope),
      this.axis('root', rootsOf(ranks), COLLECTIVE_TRAITS[sight.algorithm.collective].rooted),
      ...Object.values(this.arguments),
      this.elementSizes.slice(0, sight.elementSize ? undefined : 1),
      this.operations(),
      this.listedTunings(),
      this.parameters,
    ];
  }

  /** What decides how an algorithm cuts up a message. Undefined if the drawn site does not fit. */
  drawSetting(dice: Dice, ranks: number): Trial | undefined {
    const site = drawSite(dice, ranks, this.scope);
    if (site === undefined) return undefined;
    const { parameters, elementSizes } = this;
    return {
      ranks,
      ...site,
      ...(this.sight.algorithm.collective !== 'barrier' && equalBlocks(1)),
      ...dice.deal('elementSize', [...elementSizes.slice(0, 2), ...elementSizes]),
      ...dice.deal('commutative', this.operations()),
      ...this.drawTuning(dice),
      ...(dice.below(4) === 0 ? parameters[0] : dice.deal('parameters', parameters)),
      ...this.drawArguments(dice, ranks),
    };
  }

  drawArguments(dice: Dice, ranks: number): Partial<Trial> {
    const { displs, pairs, inPlace } = this.arguments;
    const roots = [0, ranks - 1, Math.min(1, ranks - 1), dice.below(ranks), dice.below(ranks)];
    return {
      ...(COLLECTIVE_TRAITS[this.sight.algorithm.collective].rooted && {
        root: this.scope.root ?? dice.deal('root', roots),
      }),
      ...dice.deal('displs', [displs[0], displs[0], ...displs]),
      ...dice.deal('pairs', pairs),
      ...dice.deal('inPlace', inPlace),
    };
  }

  private axis<Name extends keyof Trial>(
    name: Name,
    usual: readonly Scope[Name][],
    applies: boolean,
  ): Axis {
    return applies ? chosen(this.scope[name], usual).map((value) => ({ [name]: value })) : [{}];
  }

  /** What is right for any operation is right for one that commutes, unless the steps ask. */
  private operations(): Axis {
    const { algorithm, commutative } = this.sight;
    const { reduces } = COLLECTIVE_TRAITS[algorithm.collective];
    return this.axis('commutative', commutative ? [undefined, true] : [undefined], reduces);
  }

  private freeTuning(): TuningName[] {
    const { degree, tuning = {} } = this.scope;
    return this.sight.tuning.filter(
      (name) => tuning[name] === undefined && (degree === undefined || !isDegree(name)),
    );
  }

  /** The defaults, all the degrees changed together, and each setting changed on its own. */
  private listedTunings(): Axis {
    const { degree, tuning } = this.scope;
    const names = this.freeTuning();
    const degrees = names.filter(isDegree).length;
    const alone = names.flatMap((name) => {
      const values = isDegree(name) ? LISTED_DEGREES.filter(() => degrees > 1) : BATCH_BOUNDS;
      return values.map((value) => ({ degree, tuning: { ...tuning, [name]: value } }));
    });
    const together = degrees > 0 ? LISTED_DEGREES.map((all) => ({ degree: all, tuning })) : [];
    return [{ degree, tuning }, ...together, ...alone];
  }

  private drawTuning(dice: Dice): Partial<Trial> {
    const changed = this.freeTuning()
      .filter(() => dice.below(4) > 0)
      .map((name) => [name, dice.deal(name, isDegree(name) ? DRAWN_DEGREES : BATCH_BOUNDS)]);
    const { degree, tuning } = this.scope;
    return {
      degree,
      tuning: changed.length > 0 ? { ...tuning, ...Object.fromEntries(changed) } : tuning,
    };
  }
}
