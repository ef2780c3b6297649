import { isInBounds, type Memory, type Region } from '../ucg/region.js';
import { isBatch, type Action, type Overlap, type Step, type Transfer } from '../ucg/steps.js';
import { counted } from '../ucs/plural.js';
import { fail, type Place } from './finding.js';
import { endOf, overlap } from './ranges.js';
import { describeRegion, describeStep } from './words.js';

/** The rank whose step is checked. */
export interface Stepper extends Place {
  readonly groupSize: number;
  readonly memories: readonly Memory[];
}

const TRANSFERS: readonly unknown[] = ['send', 'recv', 'sendValues', 'recvValues'];
const OVERLAPS: readonly unknown[] = ['start', 'wait', 'sideBySide'];
const ACTIONS: readonly unknown[] = [...TRANSFERS, 'reduce', 'copy', 'phase', ...OVERLAPS];

/** Whatever an algorithm yields may be no step at all, since JavaScript checks no types. */
export function checkForm(step: Step, at: Stepper): void {
  if (isBatch(step)) checkTransfers(step, 'a list', at);
  else checkAction(step, at);
}

function checkTransfers(transfers: readonly Transfer[], holder: string, at: Stepper): void {
  for (const transfer of transfers) {
    if (!TRANSFERS.includes(transfer?.kind)) {
      const spread = Array.isArray(transfer) ? ', so spread it with ...' : '';
      const problem = `yields ${holder} that holds ${nameOf(transfer)}`;
      malformed(at, `${problem}; only sends and receives can be posted together${spread}`);
    }
    checkAction(transfer, at);
  }
}

function checkSchedules(schedules: readonly unknown[], at: Stepper): void {
  for (const [place, schedule] of schedules.entries()) {
    if (!isGenerator(schedule)) {
      malformed(at, `gives sideBySide ${nameOf(schedule)}; it takes generators, such as f(...)`);
    }
    if (schedules.indexOf(schedule) < place) malformed(at, 'gives sideBySide one generator twice');
  }
}

function checkAction(action: Action | Overlap, at: Stepper): void {
  switch (action?.kind) {
    case 'send':
    case 'recv':
      checkPeer(action, at);
      return checkRegion(action.region, action, at);
    case 'sendValues':
    case 'recvValues':
      checkPeer(action, at);
      if (action.values?.[Symbol.toStringTag] === 'Int32Array') return;
      return malformed(at, `gives ${action.kind} ${nameOf(action.values)}; it takes an Int32Array`);
    case 'reduce':
      return checkOperands([action.left, action.right, action.into], action, at);
    case 'copy':
      return checkOperands([action.from, action.into], action, at);
    case 'start':
    case 'wait':
      return checkTransfers(action.transfers, `a ${action.kind}`, at);
    case 'sideBySide':
      return checkSchedules(action.strands, at);
    case 'phase':
      return;
    default: {
      const remedy = isGenerator(action) ? 'write yield* to run it' : 'that is no step';
      malformed(at, `yields ${nameOf(action)}; ${remedy}`);
    }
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
    const buffer = `a buffer of ${counted(region.memory.count, 'element')}`;
    const problem = `gives ${kind} ${describeRegion(region)}, which is no part of ${buffer}`;
    fail('out-of-bounds', at, `rank ${at.rank} ${problem}`);
  }
  for (let outer = region.overreached; outer && region.count > 0; outer = outer.overreached) {
    if (region.offset >= outer.offset && endOf(region) <= endOf(outer)) continue;
    const problem = `a slice that reaches outside ${describeRegion(outer)}, which it was cut from`;
    fail(
      'out-of-bounds',
      at,
      `rank ${at.rank} gives ${kind} ${describeRegion(region)}, ${problem}`,
    );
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
