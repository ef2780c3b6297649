// What Open MPI's rules file means, as the rules of a policy.
import { TUNED } from '../../algorithms/ompi.js';
import { COLLECTIVE_TRAITS, type CallName } from '../../collectives.js';
import type { PolicyRule, Range } from '../policy.js';
import {
  readEntries,
  type Field,
  type RawRule,
  type RawSection,
  type Report,
} from './rules-reader.js';
import { listTuned } from './settings.js';

/** The number that stands for each collective. */
export const CALL_NUMBERS: ReadonlyMap<CallName, number> = new Map([
  ['allgather', 0],
  ['allgatherv', 1],
  ['allreduce', 2],
  ['alltoall', 3],
  ['barrier', 6],
  ['bcast', 7],
  ['gather', 9],
  ['reduce', 11],
  ['reducescatter', 12],
  ['scatter', 15],
]);

/** Whether the file's sizes are those of all the blocks together. */
export function measuresAllBlocks(name: CallName): boolean {
  return COLLECTIVE_TRAITS[name].vector && name !== 'allgatherv';
}

export interface RulesFile {
  readonly path: string;
  readonly rules: readonly { readonly rule: PolicyRule; readonly line: number }[];
  /** What we leave out, though Open MPI would act on it or fail. */
  readonly warnings: readonly string[];
  /** What Open MPI passes over too, or reads in a way that may surprise. */
  readonly remarks: readonly string[];
}

const REPORTS_SHOWN = 20;

/**
 * Nothing is sorted: Open MPI reads on until a start lies above the call's figure, and takes the item
 * before. Gives the items that can be reached so, each with its range, whose end is exclusive.
 */
function reachable<Item>(
  items: readonly Item[],
  startOf: (item: Item) => Field,
  least: number,
  remark: Report,
): [Item, Range][] {
  let from = least;
  return items.flatMap((item, index): [Item, Range][] => {
    const start = startOf(item);
    if (index === items.length - 1) return [[item, [from, null]]];
    const range = [from, Math.max(start.value, startOf(items[index + 1]).value)] as const;
    if (range[1] <= from) {
      remark(start.line, 'this is never reached, since what follows starts no higher');
      return [];
    }
    from = range[1];
    return [[item, range]];
  });
}

function choiceOf(
  name: CallName,
  raw: RawRule,
  warn: Report,
): Pick<PolicyRule, 'algorithm' | 'parameters'> | undefined {
  const { id, fanout, segmentBytes } = raw;
  const algorithm = TUNED[name]?.[id.value - 1];
  if (algorithm === undefined) {
    const outcome = 'Open MPI would fail there; we leave the rule out';
    if (id.value > 0)
      warn(id.line, `${name} has no algorithm ${id.value} (it has ${listTuned(name)}). ${outcome}`);
    return undefined;
  }
  const values = Object.entries({ fanout, segmentBytes }).filter(
    ([key]) => algorithm.parameters?.[key],
  );
  return {
    algorithm: algorithm.name,
    ...(values.length > 0 && { parameters: Object.fromEntries(values) }),
  };
}

function rulesOf(
  name: CallName,
  sections: readonly RawSection[],
  warn: Report,
  remark: Report,
): RulesFile['rules'] {
  const { sized } = COLLECTIVE_TRAITS[name];
  return reachable(sections, ({ ranks }) => ranks, 1, remark).flatMap(([{ rules }, [first, end]]) =>
    reachable(rules, ({ size }) => size, 0, remark).flatMap(([raw, sizes]) => {
      const choice = sized || sizes[0] === 0 ? choiceOf(name, raw, warn) : undefined;
      if (choice === undefined) return [];
      const size = sized && { [measuresAllBlocks(name) ? 'totalBytes' : 'bytes']: sizes };
      const rule: PolicyRule = {
        collective: name,
        ranks: [first, end && end - 1],
        ...size,
        ...choice,
      };
      return { rule, line: raw.size.line };
    }),
  );
}

/** Throws, naming the line, where Open MPI would drop the whole file. */
export function parseRulesFile(text: string, path: string): RulesFile {
  const [warnings, remarks]: string[][] = [[], []];
  const [warn, remark] = [warnings, remarks].map((list): Report => (line, message) => {
    if (list.length < REPORTS_SHOWN) list.push(`rules file ${path}, line ${line}: ${message}`);
  });
  const entries = readEntries(text, path, remark);
  const rules = entries.flatMap(({ collective: { value, line }, sections }, index) => {
    const [name] = [...CALL_NUMBERS].find(([, number]) => number === value) ?? [];
    if (entries.findLastIndex(({ collective }) => collective.value === value) > index) {
      remark(line, `collective ${value} is given again later, which replaces these rules`);
    } else if (name !== undefined) {
      return rulesOf(name, sections, warn, remark);
    } else if (sections.length > 0) {
      warn(
        line,
        `we do not have Open MPI's algorithms for collective ${value}, so its rules are left out`,
      );
    }
    return [];
  });
  return { path, rules, warnings, remarks };
}
