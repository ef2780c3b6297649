import type { Transfer } from '../ucg/steps.js';
import { fail, type Place } from './finding.js';
import { endOf, overlap, type Extent } from './ranges.js';
import { describeStep } from './words.js';

/** So few transfers are quicker to compare in pairs than to sort. */
const FEW = 4;

export function extentOf(transfer: Transfer): Extent {
  if ('region' in transfer) return transfer.region;
  const { buffer, byteOffset, byteLength } = transfer.values;
  return { memory: buffer, offset: byteOffset, count: byteLength };
}

export function isReceive({ kind }: Transfer): boolean {
  return kind === 'recv' || kind === 'recvValues';
}

/** Transfers that are posted together may run in any order, so none may touch what one writes. */
export function checkInFlight(batch: readonly Transfer[], at: Place): void {
  if (batch.length > FEW) return checkMany(batch, at);
  for (let second = 1; second < batch.length; second++) {
    for (let first = 0; first < second; first++) checkPair(batch[first], batch[second], at);
  }
}

function checkMany(batch: readonly Transfer[], at: Place): void {
  if (!batch.some(isReceive)) return;
  // In order of offset, a transfer need only be compared with the one that reaches farthest.
  const farthest = new Map<object, Transfer>();
  for (const transfer of batch.toSorted((a, b) => extentOf(a).offset - extentOf(b).offset)) {
    const extent = extentOf(transfer);
    const rival = farthest.get(extent.memory);
    if (rival) checkPair(rival, transfer, at);
    if (!rival || endOf(extent) > endOf(extentOf(rival))) farthest.set(extent.memory, transfer);
  }
}

function checkPair(a: Transfer, b: Transfer, at: Place): void {
  if (!(isReceive(a) || isReceive(b)) || !overlap(extentOf(a), extentOf(b))) return;
  const posting = `rank ${at.rank} posts ${describeStep(a)} and ${describeStep(b)} together`;
  fail('buffer-in-flight', at, `${posting}, so a buffer is overwritten while it is in flight`);
}
