import { MAIN_STRAND } from '../ucg/strands.js';
import { isReceive } from './check-in-flight.js';
import { fail } from './finding.js';
import { payloadOf, type Posting } from './network.js';
import type { Strand } from './strand.js';
import { shortList } from './words.js';

function inStrand({ strand }: Posting): string {
  return strand.number === MAIN_STRAND ? '' : ` in strand ${strand.number}`;
}

/** When no strand can move, explains the transfers that some still wait for. */
export function checkNoneWaits(blocked: readonly Strand[]): void {
  if (blocked.length === 0) return;
  const waiting = blocked.flatMap(({ awaited }) => awaited.filter(({ partner }) => !partner));
  const unfinished = new Set(blocked.map(({ rank }) => rank));

  const abandoned = waiting.find(({ transfer }) => !unfinished.has(transfer.peer));
  if (abandoned) {
    const { rank, transfer } = abandoned;
    const [peer, payload] = [`rank ${transfer.peer}${inStrand(abandoned)}`, payloadOf(transfer)];
    if (isReceive(transfer)) {
      const wait = `rank ${rank} waits for ${payload} from ${peer}`;
      fail('unsent-message', abandoned, `${wait}, which finishes without sending that`);
    }
    const sending = `rank ${rank} sends ${payload} to ${peer}`;
    fail('unreceived-message', abandoned, `${sending}, which finishes without receiving that`);
  }

  // Everyone waits for a rank that waits too, so following the waits leads into a cycle.
  const path: Posting[] = [];
  let next = waiting[0];
  while (!path.includes(next)) {
    path.push(next);
    const { transfer, strand } = next;
    const ofPeer = waiting.filter(({ rank }) => rank === transfer.peer);
    next = ofPeer.find((each) => each.strand.number === strand.number) ?? ofPeer[0];
  }
  const cycle = path.slice(path.indexOf(next));
  const waits = cycle.map((posting) => {
    const deed = isReceive(posting.transfer) ? 'receive from' : 'send to';
    return `rank ${posting.rank} waits to ${deed} rank ${posting.transfer.peer}${inStrand(posting)}`;
  });
  const remedy = cycle.every(({ transfer }) => !isReceive(transfer))
    ? '; a long send waits for its receive, so post them together: yield [send(...), recv(...)]'
    : '';
  fail('deadlock', next.strand, `deadlock: ${shortList(waits)}${remedy}`);
}
