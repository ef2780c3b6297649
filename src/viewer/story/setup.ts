import type { Platform } from '../../sim/platform.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import {
  checkParameterNames,
  parametersFor,
  parametersSetting,
} from '../../ucg/chosen-parameters.js';
import { DEFAULT_SOCKETS } from '../../ucg/cluster.js';
import { parseCallName, type CallName } from '../../ucg/collectives.js';
import { LIBRARIES, parseLibrary, type Library, type LibraryChoice } from '../../ucg/library.js';
import type { ParameterValues } from '../../ucg/parameters.js';
import type { Registry } from '../../ucg/registry.js';
import type { SelectorOptions } from '../../ucg/selection/selector.js';
import { messageOf, UsageError } from '../../ucs/errors.js';
import { formatSize, parseTypedSize } from '../../ucs/sizes.js';

/** All that there is to choose from. The first platform is the default. */
export interface Kit extends SelectorOptions {
  readonly registry: Registry;
  readonly platforms: readonly Platform[];
}

/** In the textbook's view a rank sends one message in a step; otherwise, all that it has posted. */
const VIEWS = ['posted', 'textbook'] as const;
const CELLS = ['ranks', 'numbers'] as const;
const LAYOUTS = ['auto', 'circle'] as const;
export type View = (typeof VIEWS)[number];

/** What a viewer chooses. */
export interface Setup {
  readonly collective: CallName;
  /** A name, or `AUTO`. */
  readonly algorithm: string;
  /** A second algorithm, to run beside the first. */
  readonly versus: string | undefined;
  /** They fill the nodes in order, as evenly as they can. */
  readonly ranks: number;
  readonly nodes: number;
  /** On each node; 0 leaves the ranks unbound. */
  readonly sockets: number;
  readonly root: number;
  /** For every tree of an algorithm. */
  readonly degree: number | undefined;
  /** The size of the data; for a vector collective, of each block. */
  readonly bytes: number;
  readonly commutative: boolean;
  readonly platform: Platform;
  /** For whichever of the algorithms declares them. */
  readonly parameters: ParameterValues;
  /** Whose algorithms are listed. Undefined leaves that to the settings. */
  readonly library: LibraryChoice | undefined;
  /** A library's table, in place of the kit's policy. */
  readonly policy: Library | undefined;
  /** Undefined follows the platform. */
  readonly view: View | undefined;
  /** Whether a cell says whose data it holds, or shows numbers. */
  readonly cells: (typeof CELLS)[number];
  /** `auto` draws a tree as a tree, and a ring as a ring. */
  readonly layout: (typeof LAYOUTS)[number];
}

/** A setup as a URL, a form or a command line spells it. Missing or blank means the default. */
export type Fields = { readonly [Name in keyof Setup]?: string };

/** Stands for the algorithm that the policy picks. */
export const AUTO = 'auto';
export const ELEMENT_SIZE = 4;
export const LIMITS = { ranks: 128, sockets: 8, bytes: 2 ** 30 } as const;

export function integerIn(name: string, least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw badValue(name, `an integer from ${least} to ${most}`, text);
  };
}

function badValue(name: string, form: string, text: string): UsageError {
  return new UsageError(`${name} must be ${form}, not ${JSON.stringify(text.slice(0, 40))}`);
}

function readBytes(text: string): number {
  const bytes = parseTypedSize(text) ?? 0;
  if (bytes > 0 && bytes <= LIMITS.bytes && bytes % ELEMENT_SIZE === 0) return bytes;
  const range = `from ${ELEMENT_SIZE} to ${formatSize(LIMITS.bytes)}`;
  throw badValue('the size', `a multiple of ${ELEMENT_SIZE} bytes ${range}, such as 64k`, text);
}

function oneOf<T>(name: string, choices: ReadonlyMap<string, T>): (text: string) => T {
  return (text) => {
    const choice = choices.get(text) ?? choices.get(text.toLowerCase());
    if (choice === undefined) throw badValue(name, [...choices.keys()].join(' or '), text);
    return choice;
  };
}

function wordFrom<T extends string>(name: string, words: readonly T[]): (text: string) => T {
  return oneOf(name, new Map(words.map((word) => [word, word])));
}

function readParameters(text: string, algorithms: readonly Algorithm[]): ParameterValues {
  let values: ParameterValues | undefined;
  try {
    values = parametersSetting.type.parse(text);
  } catch (cause) {
    throw new UsageError(`${messageOf(cause)}; write ${parametersSetting.type.form}`, { cause });
  }
  checkParameterNames(algorithms, values);
  for (const algorithm of algorithms) parametersFor(algorithm, values);
  return values ?? {};
}

export function formatParameters(values: object, separator: string = ','): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .join(separator);
}

/**
 * @param onProblem told of each bad field, which then takes its default; without it, one throws
 */
export function readSetup(fields: Fields, kit: Kit, onProblem?: (error: Error) => void): Setup {
  function read<T>(name: keyof Setup, parse: (text: string) => T, fallback: T): T {
    const text = fields[name]?.trim();
    try {
      return text ? parse(text) : fallback;
    } catch (error) {
      if (!onProblem) throw error;
      onProblem(error as Error);
      return fallback;
    }
  }
  const collective = read('collective', parseCallName, 'allreduce');
  const ranks = read('ranks', integerIn('ranks', 1, LIMITS.ranks), 8);
  const library = read('library', parseLibrary, kit.library);
  const nameOf = (text: string): string =>
    text === AUTO ? AUTO : kit.registry.get(collective, text, library).name;
  const [algorithm, versus] = [read('algorithm', nameOf, AUTO), read('versus', nameOf, undefined)];
  const drawn = kit.registry
    .of(collective, 'all')
    .filter(({ name }) => [algorithm, versus].some((each) => each === AUTO || each === name));
  const answers = new Map([true, false].map((answer) => [String(answer), answer]));
  const platforms = new Map(kit.platforms.map((platform) => [String(platform.name), platform]));
  return {
    collective,
    algorithm,
    versus,
    ranks,
    nodes: read('nodes', integerIn(`with ${ranks} ranks, nodes`, 1, ranks), 1),
    sockets: read('sockets', integerIn('sockets', 0, LIMITS.sockets), DEFAULT_SOCKETS),
    root: read('root', integerIn(`with ${ranks} ranks, the root`, 0, ranks - 1), 0),
    degree: read('degree', integerIn('the degree', 2, LIMITS.ranks), undefined),
    bytes: read('bytes', readBytes, 2 ** 20),
    commutative: read('commutative', oneOf('commutative', answers), true),
    platform: read('platform', oneOf('the platform', platforms), kit.platforms[0]),
    parameters: read('parameters', (text) => readParameters(text, drawn), {}),
    library,
    policy: read('policy', wordFrom('the policy', LIBRARIES), undefined),
    view: read('view', wordFrom('the view', VIEWS), undefined),
    cells: read('cells', wordFrom('cells', CELLS), 'ranks'),
    layout: read('layout', wordFrom('the layout', LAYOUTS), 'auto'),
  };
}

/** The fields that `readSetup` reads back. */
export function fieldsOf(setup: Setup): Required<Fields> {
  return {
    collective: setup.collective,
    algorithm: setup.algorithm,
    versus: setup.versus ?? '',
    ranks: String(setup.ranks),
    nodes: String(setup.nodes),
    sockets: String(setup.sockets),
    root: String(setup.root),
    degree: String(setup.degree ?? ''),
    bytes: formatSize(setup.bytes),
    commutative: String(setup.commutative),
    platform: String(setup.platform.name),
    parameters: formatParameters(setup.parameters),
    library: setup.library ?? '',
    policy: setup.policy ?? '',
    view: setup.view ?? '',
    cells: setup.cells,
    layout: setup.layout,
  };
}
