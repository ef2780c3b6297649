import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import { DEGREE_NAMES } from '../../ucg/engine/stamp.js';
import { degreeSettings } from '../../ucg/tuning.js';
import type { CallRecord } from './rank-state.js';

const COUNTS_SHOWN = 16;

/** Calls whose collectives carry the library's own data, which would tell the user nothing. */
const MADE_OF_COLLECTIVES = /Value$|^(split|splitByNode|subgroup|cartesian|sub|dup)$/;

const ASPECTS: Readonly<Record<string, (call: CallRecord) => unknown>> = {
  collective: ({ name }) => name,
  'element type': ({ type }) => type,
  operation: ({ operation }) => operation,
  root: ({ root }) => root,
  count: ({ collective, count, counts }) =>
    COLLECTIVE_TRAITS[collective].sized ? String(counts ?? count) : '',
};

/** For two calls whose stamps differ. The first aspect may be the cause of the later ones. */
export function aspectOf(a: CallRecord, b: CallRecord): string {
  return Object.keys(ASPECTS).find((name) => ASPECTS[name](a) !== ASPECTS[name](b)) ?? 'settings';
}

function describeCounts(counts: readonly number[]): string {
  const rest = counts.length > COUNTS_SHOWN ? ', ...' : '';
  return `[${counts.slice(0, COUNTS_SHOWN).join(', ')}${rest}]`;
}

function describeData({ collective, type, count, counts, sendCounts }: CallRecord): string[] {
  if (collective === 'barrier') return [];
  if (counts === undefined) return [`${type}(${count})`];
  if (sendCounts === undefined) return [type, `counts ${describeCounts(counts)}`];
  return [type, `sendcounts ${describeCounts(sendCounts)}`, `recvcounts ${describeCounts(counts)}`];
}

/** Such as `reduce(Float64Array(4), op sum, root 0)`. */
export function describeCall(call: CallRecord): string {
  const { name, collective, operation, root } = call;
  const parts = MADE_OF_COLLECTIVES.test(name) ? [] : describeData(call);
  if (operation !== undefined) parts.push(`op ${operation}`);
  if (COLLECTIVE_TRAITS[collective].rooted) parts.push(`root ${root}`);
  return `${name}(${parts.join(', ')})`;
}

/** What sets a call apart from another that `describeCall` does not show. */
export function describeContrast(call: CallRecord, other: CallRecord): string[] {
  const notes: string[] = [];
  if (call.collective !== other.collective) return notes;
  const { counts = [], algorithm, chosenBy, degrees } = call;
  const block = counts.findIndex((count, rank) => count !== (other.counts?.[rank] ?? count));
  if (block >= COUNTS_SHOWN) notes.push(`counts[${block}] is ${counts[block]}`);
  if (algorithm !== other.algorithm) notes.push(`${chosenBy} chose algorithm ${algorithm}`);
  DEGREE_NAMES.forEach((name, index) => {
    const degree = degrees[index];
    if (degree !== other.degrees[index]) notes.push(`${degreeSettings[name].name} is ${degree}`);
  });
  return notes;
}

/**
 * The elements that one rank thinks go from rank `from` to rank `to` of the group, in a collective
 * whose counts no stamp covers. The rank is one of the two.
 */
export function blockBetween(call: CallRecord, own: number, from: number, to: number): number {
  const { counts, sendCounts = counts, count } = call;
  return own === from ? (sendCounts?.[to] ?? count) : (counts?.[from] ?? count);
}
