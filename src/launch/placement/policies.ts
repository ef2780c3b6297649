import { UsageError } from '../../ucs/errors.js';
import { didYouMean } from '../../ucs/suggest.js';
import type { Unit } from './node.js';

/** `--map-by`: which node, and which part of it, each rank goes to. */
export interface Mapping {
  /** `slot` fills node after node and `node` deals ranks round them; both leave the part open. */
  readonly unit: Unit | 'slot';
  /** `ppr:N:unit`: exactly this many ranks go to each unit. */
  readonly ranksPerUnit?: number;
  /** Spreads the ranks evenly over the sockets or cores of all nodes. */
  readonly span?: boolean;
  readonly coresPerRank?: number;
  readonly oversubscribe?: boolean;
}

/** `--rank-by`: how the mapped ranks are numbered. */
export interface Ranking {
  readonly unit: Unit | 'slot';
  /** Takes turns over the units of all nodes, and not one node at a time. */
  readonly span?: boolean;
  /** Numbers all of one unit's ranks before the next unit's. */
  readonly fill?: boolean;
}

/** `--bind-to`. */
export interface Binding {
  readonly unit: Unit | 'none';
  readonly overloadAllowed?: boolean;
}

// An emulated socket is one NUMA node with one L3 cache, and a core is one hardware thread.
const UNITS: Readonly<Record<string, Unit>> = {
  node: 'node',
  board: 'node',
  socket: 'socket',
  package: 'socket',
  numa: 'socket',
  l3cache: 'socket',
  core: 'core',
  l2cache: 'core',
  l1cache: 'core',
  hwthread: 'core',
};

/** The words of a flag's value, such as `socket:span`. */
class Words {
  private readonly words: string[];

  constructor(
    private readonly flag: string,
    private readonly text: string,
    private readonly valid: string,
  ) {
    this.words = text.toLowerCase().split(/[:,]/);
  }

  /** Removes the first word that matches, and gives its match. */
  take(pattern: RegExp): RegExpExecArray | null {
    const index = this.words.findIndex((word) => pattern.test(word));
    return index < 0 ? null : pattern.exec(this.words.splice(index, 1)[0]);
  }

  has(word: string): boolean {
    return this.take(new RegExp(`^${word}$`)) !== null;
  }

  /** The one word that is left once the modifiers have been taken. */
  unit<Other extends string>(other: Other): Unit | Other {
    const [word = '', ...rest] = this.words;
    if (rest.length === 0 && (word === other || word === '')) return other;
    if (rest.length === 0 && Object.hasOwn(UNITS, word)) return UNITS[word];
    throw this.refusal();
  }

  refusal(): UsageError {
    const remedy = didYouMean(this.text, this.valid.split(', '), `use one of ${this.valid}`);
    return new UsageError(`unknown ${this.flag} value ${JSON.stringify(this.text)}; ${remedy}`);
  }
}

export function parseMapping(text: string): Partial<Mapping> {
  const words = new Words('--map-by', text, 'slot, node, socket, core, ppr:N:node, ppr:N:socket');
  const number = (pattern: RegExp): number | undefined =>
    Number(words.take(pattern)?.[1]) || undefined;
  const oversubscribe =
    words.has('oversubscribe') || (words.has('nooversubscribe') ? false : undefined);
  // Modifiers alone, as in `:OVERSUBSCRIBE`, keep the default unit.
  if (/^:(no)?oversubscribe$/i.test(text)) return { oversubscribe };
  const ppr = words.has('ppr');
  const mapping = {
    ranksPerUnit: ppr ? number(/^([1-9]\d{0,6})$/) : undefined,
    coresPerRank: number(/^pe=([1-9]\d{0,3})$/),
    span: words.has('span'),
    oversubscribe,
    unit: words.unit('slot'),
  };
  if (ppr && (!mapping.ranksPerUnit || mapping.unit === 'slot')) throw words.refusal();
  return mapping;
}

export function parseRanking(text: string): Ranking {
  const words = new Words('--rank-by', text, 'slot, node, socket, core');
  return { span: words.has('span'), fill: words.has('fill'), unit: words.unit('slot') };
}

export function parseBinding(text: string): Binding {
  const words = new Words('--bind-to', text, 'none, socket, core');
  words.has('if-supported');
  const overloadAllowed = words.has('overload-allowed') || words.has('oversubscribe-allowed');
  return { overloadAllowed, unit: words.unit('none') };
}
