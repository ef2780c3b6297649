import { isInBounds, type Memory, type Region } from '../../ucg/region.js';
import { isBatch, type Action, type Step, type Transfer } from '../../ucg/steps.js';
import { fail, type Place } from './finding.js';
import { describeRegion, describeStep, plural } from './words.js';

/** The rank whose step is checked. */
export interface Stepper extends Place {
  readonly groupSize: number;
  readonly memories: readonly Memory[];
}

const TRANSFERS: readonly unknown[] = ['send', 'recv', 'sendValues', 'recvValues'];
const ACTIONS: readonly unknown[] = [...TRANSFERS, 'reduce', 'copy', 'phase'];

/** Whatever an algorithm yields may be no step at all, since JavaScript checks no types. */
export function checkForm(step: Step, at: Stepper): void {
  if (!isBatch(step)) return checkAction(step, at);
  for (const transfer of step) {
    if (!TRANSFERS.includes(transfer?.kind)) {
      const problem = `yields a list that holds ${nameOf(transfer)}`;
      malformed(at, `${problem}; only sends and receives can be posted together`);
    }
    checkAction(transfer, at);
  }
}

function checkAction(action: Action, at: Stepper): void {
  if (!ACTIONS.includes(action?.kind)) {
    const remedy = isGenerator(action) ? 'write yield* to run it' : 'that is no step';
    malformed(at, `yields ${nameOf(action)}; ${remedy}`);
  }
  switch (action.kind) {
    case 'send':
    case 'recv':
      checkPeer(action, at);
      return checkRegion(action.region, action, at);
    case 'sendValues':
    case 'recvValues':
      checkPeer(action, at);
      if (action.values instanceof Int32Array) return;
      return malformed(at, `gives ${action.kind} ${nameOf(action.values)}; it takes an Int32Array`);
    case 'reduce':
      return checkOperands([action.left, action.right, action.into], action, at);
    case 'copy':
      return checkOperands([action.from, action.into], action, at);
  }
}

function checkPeer({ kind, peer }: Transfer, at: Stepper): void {
  if (Number.isInteger(peer) && peer >= 0 && peer < at.groupSize) return;
  const problem = `gives ${kind} ${nameOf(peer)} as its peer`;
  fail('bad-peer', at, `rank ${at.rank} ${problem}, but the ranks are 0 to ${at.groupSize - 1}`);
}

function checkRegion(region: Region, { kind }: Action, at: Stepper): void {
  if (region?.memory === undefined) {
    malformed(at, `gives ${kind} ${nameOf(region)} in place of a region`);
  }
  if (at.memories[region.memory.index] !== region.memory) {
    malformed(at, `gives ${kind} a region of another rank or call; keep no state outside steps()`);
  }
  if (!isInBounds(region)) {
    const buffer = `a buffer of ${plural(region.memory.count, 'element')}`;
    const problem = `gives ${kind} ${describeRegion(region)}, which is no part of ${buffer}`;
    fail('out-of-bounds', at, `rank ${at.rank} ${problem}`);
  }
}

function checkOperands(regions: readonly Region[], action: Action, at: Stepper): void {
  for (const region of regions) checkRegion(region, action, at);
  if (regions.some(({ count }) => count !== regions[0].count)) {
    malformed(at, `yields ${describeStep(action)}, whose regions differ in length`);
  }
  if (action.kind !== 'reduce') return;
  const { into } = action;
  if (regions.some((region) => overlap(region, into) && region.offset !== into.offset)) {
    malformed(at, `yields ${describeStep(action)}, whose result partly overlaps an operand`);
  }
}

/** Transfers that are posted together may run in any order, so none may touch what one writes. */
export function checkInFlight(batch: readonly Transfer[], at: Place): void {
  const clash = findClash(batch);
  if (clash === undefined) return;
  const both = clash.map(describeStep).join(' and ');
  const problem = 'so a buffer is overwritten while it is in flight';
  fail('buffer-in-flight', at, `rank ${at.rank} posts ${both} together, ${problem}`);
}

/** Where a transfer's data lies: in a region, or in an array of control values. */
interface Extent {
  readonly memory: object;
  readonly offset: number;
  readonly count: number;
}

function extentOf(transfer: Transfer): Extent {
  if ('region' in transfer) return transfer.region;
  const { buffer, byteOffset, byteLength } = transfer.values;
  return { memory: buffer, offset: byteOffset, count: byteLength };
}

function overlap(a: Extent, b: Extent): boolean {
  if (a.memory !== b.memory) return false;
  return Math.max(a.offset, b.offset) < Math.min(a.offset + a.count, b.offset + b.count);
}

export function isReceive({ kind }: Transfer): boolean {
  return kind === 'recv' || kind === 'recvValues';
}

function findClash(batch: readonly Transfer[]): [Transfer, Transfer] | undefined {
  if (batch.length < 2 || !batch.some(isReceive)) return undefined;
  if (batch.length === 2) {
    return overlap(extentOf(batch[0]), extentOf(batch[1])) ? [batch[0], batch[1]] : undefined;
  }
  // Sweeping by offset, a transfer need only be compared with those that have not ended yet.
  const open = new Map<object, Transfer[]>();
  for (const transfer of batch.toSorted((a, b) => extentOf(a).offset - extentOf(b).offset)) {
    const extent = extentOf(transfer);
    if (extent.count === 0) continue;
    const rivals = open.get(extent.memory)?.filter((each) => overlap(extentOf(each), extent)) ?? [];
    if (rivals.length > 0 && (isReceive(rivals[0]) || isReceive(transfer))) {
      return [rivals[0], transfer];
    }
    if (!rivals.some((each) => extentOf(each) === extent)) rivals.push(transfer);
    open.set(extent.memory, rivals);
  }
  return undefined;
}

function malformed(at: Place, problem: string): never {
  fail('malformed-step', at, `rank ${at.rank} ${problem}`);
}

export function isGenerator(value: unknown): boolean {
  const candidate = value as Partial<Generator> | undefined;
  return typeof candidate?.next === 'function' && Symbol.iterator in candidate;
}

function nameOf(value: unknown): string {
  if (isGenerator(value)) return 'a generator';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if ('memory' in value) return 'a region';
  return 'kind' in value && ACTIONS.includes(value.kind) ? `a ${value.kind}` : 'an object';
}
