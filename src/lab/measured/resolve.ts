import { BASIC_ID, type Algorithm } from '../../ucg/algorithm.js';
import {
  checkParameterNames,
  parametersFor,
  parametersSetting,
} from '../../ucg/chosen-parameters.js';
import { checkInteger, clusterLayout } from '../../ucg/cluster.js';
import { parseCallName, type CallName } from '../../ucg/collectives.js';
import { libraryOf, parseLibrary, type Library } from '../../ucg/library.js';
import type { Registry } from '../../ucg/registry.js';
import { degreeSettings } from '../../ucg/tuning.js';
import { messageOf, UsageError } from '../../ucs/errors.js';
import type { Choice } from '../choice.js';
import type { GridOptions } from '../sweep/grid.js';
import { DEFAULT_TUNING } from '../sweep/knobs.js';
import type { Setting } from '../sweep/method.js';
import { quoted, readCount, type Labels, type Row } from './row.js';

/** What a row's labels mean. */
export interface Subject {
  readonly setting: Setting;
  /** Undefined is the library's own choice. */
  readonly choice: Choice | undefined;
  readonly library: Library;
}

const isDefault = (algorithm = ''): boolean => algorithm.toLowerCase() === 'default';

/** The library that a file's names show it to be of. One with only the default goes by the others. */
export function libraryShownBy(
  rows: readonly Row[],
  allFiles: readonly (readonly Row[])[],
): Library | undefined {
  const telling = rows.every(({ algorithm }) => isDefault(algorithm)) ? allFiles.flat() : rows;
  return telling.some(({ algorithm = '' }) => /^ompi[-_ ]/i.test(algorithm)) ? 'ompi' : undefined;
}

/** One line of values may stand above the columns of several algorithms, and each takes its own. */
function choiceOf(algorithm: Algorithm, text: string, registry: Registry): Choice {
  const values = Object.entries(parametersSetting.type.parse(text.replace(/[\s;]+/g, ',')) ?? {});
  const isDegree = ([name]: [string, number]): boolean => Object.hasOwn(degreeSettings, name);
  const degrees = Object.fromEntries(values.filter(isDegree));
  for (const [name, degree] of Object.entries(degrees)) checkInteger(name, degree, 2);
  const others = Object.fromEntries(values.filter((each) => !isDegree(each)));
  checkParameterNames(registry.all, others);
  const parameters = parametersFor(algorithm, others);
  return { algorithm, tuning: { ...DEFAULT_TUNING, ...degrees, parameters } };
}

function countOf(name: 'nodes' | 'ppn', labels: Labels, grid: GridOptions): number {
  const text = labels[name];
  if (text !== undefined) return readCount(text, name);
  if (grid[name]?.length === 1) return grid[name][0];
  throw new UsageError(
    `nothing gives ${name} here; give one value of --${name}, a column of that name, or above an OSU table a line like "# nodes=4 ppn=2 algorithm=ring"`,
  );
}

function callNameIn(text: string): CallName | undefined {
  try {
    return parseCallName(text.replace(/^(osu|mpi)_/i, ''));
  } catch {
    return undefined;
  }
}

/**
 * A text in place of a subject says which rows cannot be used.
 *
 * @param assumed the library of a row that names none
 */
export function subjectOf(
  row: Row,
  registry: Registry,
  assumed: Library,
  grid: GridOptions,
): Subject | string {
  try {
    const only = grid.collectives?.length === 1 ? grid.collectives[0] : undefined;
    const { collective: named = only, algorithm: text } = row;
    if (named === undefined || text === undefined) {
      throw new UsageError('the collective or the algorithm is missing; give both in every row');
    }
    const collective = callNameIn(named);
    if (!collective) return `the rows of ${quoted(named)}, which is no collective here`;
    const [nodes, ppn] = [countOf('nodes', row, grid), countOf('ppn', row, grid)];
    const setting = { collective, nodes, ppn, sockets: grid.sockets };
    clusterLayout(setting);
    const stated = row.library && parseLibrary(row.library);
    const library = stated === 'ucg' || stated === 'ompi' ? stated : assumed;
    if (isDefault(text)) return { setting, library, choice: undefined };
    const algorithm =
      registry.find(collective, text, library) ??
      registry.find(collective, text.replace(/[_\s]+/g, '-'), library);
    if (!algorithm) return `the rows of ${collective} ${quoted(text)}, which is no algorithm here`;
    const owner = algorithm.id === BASIC_ID ? library : (libraryOf(algorithm) ?? library);
    return { setting, library: owner, choice: choiceOf(algorithm, row.parameters ?? '', registry) };
  } catch (cause) {
    throw new UsageError(`${row.place}: ${messageOf(cause)}`, { cause });
  }
}
