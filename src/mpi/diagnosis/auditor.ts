import type { CollectiveObserver } from '../../ucg/engine/engine.js';
import type { Execution } from '../../ucg/engine/execution.js';
import { packTag, unpackTag, type TagFields } from '../../ucg/engine/tags.js';
import type { TagMessage } from '../../ucp/tag/tag-message.js';
import type { Runtime } from '../runtime.js';
import { HISTORY_LENGTH } from './rank-state.js';
import type { Supervisor } from './supervisor.js';

const ANY_COLLECTIVE = packTag(0, 0, true, 0);
/** Often enough that the ranks still remember the call. */
const CALLS_BETWEEN_LOOKS = HISTORY_LENGTH / 4;

/** Keeps a rank's ledger, and tells the supervisor of any sign that another rank's differs. */
export class Auditor implements CollectiveObserver {
  private calls = 0;
  private reported: TagMessage | undefined = undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly supervisor: Supervisor,
  ) {
    runtime.engine.onDispute = (execution, error): void =>
      void supervisor.suspect().then(() => execution.fail(error));
  }

  started(execution: Execution): void {
    this.runtime.ledger.note(execution);
    if (++this.calls % CALLS_BETWEEN_LOOKS === 0) this.lookForStray(execution);
  }

  /**
   * A stray is a message for a collective that has ended without taking it. Nothing else shows
   * that two ranks both think they are a broadcast's root: each sends, and neither waits.
   */
  private lookForStray(starting: Execution): void {
    const { tags } = starting.team.peers.worker;
    const oldest = tags.unexpected.find(ANY_COLLECTIVE, ANY_COLLECTIVE);
    if (oldest === undefined || oldest === this.reported) return;
    if (!this.hasEnded(unpackTag(oldest.tag), starting)) return;
    this.reported = oldest;
    void this.supervisor.suspect();
  }

  private hasEnded(fields: TagFields, starting: Execution): boolean {
    const { engine, ledger } = this.runtime;
    const isIt = ({ team, sequence }: Execution): boolean =>
      team.id === fields.groupId && sequence === fields.label;
    return ledger.callOf(fields) !== undefined && ![starting, ...engine.waiting].some(isIt);
  }
}
