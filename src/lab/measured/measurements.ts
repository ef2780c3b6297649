import type { Library, LibraryChoice } from '../../ucg/library.js';
import type { Registry } from '../../ucg/registry.js';
import { UsageError } from '../../ucs/errors.js';
import { labelOf, summarise, type Choice } from '../choice.js';
import { median } from '../loss.js';
import type { GridOptions } from '../sweep/grid.js';
import { canRunIn } from '../sweep/trials.js';
import { readRows } from './read-rows.js';
import { libraryShownBy, subjectOf, type Subject } from './resolve.js';
import type { Row } from './row.js';

export interface MeasuredOptions extends GridOptions {
  readonly measured?: string | readonly string[];
  readonly library?: LibraryChoice;
}

/** The median of the rows for one thing at one size. */
export interface MeasuredTime extends Subject {
  readonly bytes: number;
  readonly timeUs: number;
}

export interface Measurements {
  readonly times: readonly MeasuredTime[];
  /** The files. */
  readonly source: string;
  readonly library: LibraryChoice;
  /** Whether any time is the ranks' mean. */
  readonly hasMeans: boolean;
}

type LeaveOut = (what: string) => void;

/** A file cannot say what was chosen inside a choice, so that plays no part here. */
export function nameOf(choice: Choice | Library): string {
  return typeof choice === 'string' ? choice : labelOf(summarise(choice));
}

function bytesOf({ bytes, isTotal }: Row, { setting }: Subject): number {
  if (setting.collective === 'barrier') return 0;
  return isTotal ? 4 * Math.floor(bytes / 4 / (setting.nodes * setting.ppn)) : bytes;
}

function isAsked({ setting, library, bytes }: MeasuredTime, options: MeasuredOptions): boolean {
  const { collectives, nodes, ppn, bytes: sizes, library: asked = 'all' } = options;
  const inRange = !sizes || (bytes >= Math.min(...sizes) && bytes <= Math.max(...sizes));
  return (
    (collectives?.includes(setting.collective) ?? true) &&
    (nodes?.includes(setting.nodes) ?? true) &&
    (ppn?.includes(setting.ppn) ?? true) &&
    (inRange || setting.collective === 'barrier') &&
    (asked === 'all' || asked === library)
  );
}

function timesIn(
  rows: readonly Row[],
  assumed: Library,
  options: MeasuredOptions,
  registry: Registry,
  leaveOut: LeaveOut,
): MeasuredTime[] {
  const subjects = new Map<string, Subject | string>();
  return rows.flatMap((row) => {
    const key = [
      row.collective,
      row.algorithm,
      row.parameters,
      row.library,
      row.nodes,
      row.ppn,
    ].join('\n');
    const subject = subjects.get(key) ?? subjectOf(row, registry, assumed, options);
    subjects.set(key, subject);
    if (typeof subject === 'string') {
      leaveOut(subject);
      return [];
    }
    const time = { ...subject, bytes: bytesOf(row, subject), timeUs: row.timeUs };
    const { setting, choice, bytes } = time;
    // A call with no elements returns at once, and chooses nothing.
    if (!isAsked(time, options) || (bytes === 0 && setting.collective !== 'barrier')) return [];
    if (row.timeUs === 0) {
      leaveOut('the rows whose time is 0');
    } else if (choice && !canRunIn(setting, choice, bytes)) {
      leaveOut(`the rows of ${setting.collective} ${choice.algorithm.name} where it cannot run`);
    } else {
      return [time];
    }
    return [];
  });
}

function mergeRepeats(times: readonly MeasuredTime[]): MeasuredTime[] {
  const repeats = new Map<string, MeasuredTime[]>();
  for (const time of times) {
    const { setting, bytes, choice, library } = time;
    const key = [
      setting.collective,
      setting.nodes,
      setting.ppn,
      bytes,
      nameOf(choice ?? library),
    ].join();
    if (!repeats.get(key)?.push(time)) repeats.set(key, [time]);
  }
  return [...repeats.values()].map((all) => ({
    ...all[0],
    timeUs: median(all.map(({ timeUs }) => timeUs)),
  }));
}

/** Reads the files, and keeps the times that the options ask for. */
export function readMeasurements(
  options: MeasuredOptions,
  registry: Registry,
  leaveOut: LeaveOut,
): Measurements {
  const paths = [options.measured ?? []].flat();
  if (paths.length === 0 || paths.some((path) => typeof path !== 'string')) {
    throw new UsageError('measured must be the path of a file or a folder, or a list of them');
  }
  const source = paths.join(', ');
  const files = paths.map((path) => readRows(path, leaveOut));
  const asked = options.library === 'ompi' ? 'ompi' : 'ucg';
  const times = mergeRepeats(
    files.flatMap((rows) =>
      timesIn(rows, libraryShownBy(rows, files) ?? asked, options, registry, leaveOut),
    ),
  );
  const found = new Set(times.map(({ setting }) => setting.collective));
  const absent = options.collectives?.find((collective) => !found.has(collective));
  if (absent || times.length === 0) {
    throw new UsageError(
      `${source} has no usable time${absent ? ` of ${absent}` : ''}; check the collective, --library, --nodes, --ppn and --bytes`,
    );
  }
  const [library, other] = new Set(times.map((time) => time.library));
  const hasMeans = files.some((rows) => rows.some(({ isMean }) => isMean));
  return { times, source, library: other ? 'all' : library, hasMeans };
}
