import { isReceive } from './check-in-flight.js';
import { fail } from './finding.js';
import { payloadOf, type Posting } from './network.js';
import { shortList } from './words.js';

/** When no rank can move, explains the transfers that still wait. */
export function checkNoneWaits(waiting: readonly Posting[]): void {
  if (waiting.length === 0) return;
  const waitOf = new Map(waiting.toReversed().map((posting) => [posting.owner.rank, posting]));

  const abandoned = waiting.find(({ transfer }) => !waitOf.has(transfer.peer));
  if (abandoned) {
    const { owner, transfer } = abandoned;
    const [rank, peer, payload] = [owner.rank, transfer.peer, payloadOf(transfer)];
    if (isReceive(transfer)) {
      const wait = `rank ${rank} waits for ${payload} from rank ${peer}`;
      fail('unsent-message', owner, `${wait}, which finishes without sending that`);
    }
    const sending = `rank ${rank} sends ${payload} to rank ${peer}`;
    fail('unreceived-message', owner, `${sending}, which finishes without receiving that`);
  }

  // Everyone waits for a rank that waits too, so following the waits leads into a cycle.
  const path: Posting[] = [];
  let next = waitOf.get(Math.min(...waitOf.keys())) as Posting;
  while (!path.includes(next)) {
    path.push(next);
    next = waitOf.get(next.transfer.peer) as Posting;
  }
  const cycle = path.slice(path.indexOf(next));
  const waits = cycle.map(({ owner, transfer }) => {
    const deed = isReceive(transfer) ? 'receive from' : 'send to';
    return `rank ${owner.rank} waits to ${deed} rank ${transfer.peer}`;
  });
  const remedy = cycle.every(({ transfer }) => !isReceive(transfer))
    ? '; a long send waits for its receive, so post them together: yield [send(...), recv(...)]'
    : '';
  fail('deadlock', next.owner, `deadlock: ${shortList(waits)}${remedy}`);
}
