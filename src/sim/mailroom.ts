import { isBatch, type Action, type RecvValues, type SideBySide, type Step } from '../ucg/steps.js';
import type { LineNotes } from './line-notes.js';
import { withStrand } from './messages.js';

/** What one strand of one rank sends to another rank. At most one of the lists has anything. */
interface Channel {
  readonly sent: Int32Array[];
  readonly receives: { readonly line: number; readonly receive: RecvValues }[];
}

/** Carries control values, the only contents that a simulation needs: later steps depend on them. */
export class Mailroom {
  private readonly channels = new Map<number, Channel>();
  private readonly unfilled = new Set<Action>();

  constructor(
    private readonly ranks: number,
    private readonly notify: (line: number) => void,
  ) {}

  /** Sends and receives one step's values. It yields whenever it has to wait for some. */
  *exchange(notes: LineNotes, step: Exclude<Step, SideBySide>): Generator<void, void, void> {
    const kind = isBatch(step) ? undefined : step.kind;
    const actions = isBatch(step) ? step : 'transfers' in step ? step.transfers : [step];
    if (kind !== 'wait') for (const action of actions) this.post(notes, action);
    if (kind !== 'start') for (const action of actions) while (this.unfilled.has(action)) yield;
  }

  private post({ line, rank, strand }: LineNotes, action: Action): void {
    if (action.kind !== 'sendValues' && action.kind !== 'recvValues') return;
    const [from, to] = action.kind === 'sendValues' ? [rank, action.peer] : [action.peer, rank];
    const key = withStrand(from * this.ranks + to, strand);
    const channel = this.channels.get(key) ?? { sent: [], receives: [] };
    const { sent, receives } = channel;
    if (action.kind === 'sendValues') {
      sent.push(action.values.slice());
    } else {
      receives.push({ line, receive: action });
      this.unfilled.add(action);
    }
    if (sent.length > 0 && receives.length > 0) this.deliver(channel);
    if (sent.length + receives.length > 0) this.channels.set(key, channel);
    else this.channels.delete(key);
  }

  private deliver({ sent, receives }: Channel): void {
    const [[values], [{ line, receive }]] = [sent.splice(0, 1), receives.splice(0, 1)];
    receive.values.set(values.subarray(0, receive.values.length));
    this.unfilled.delete(receive);
    this.notify(line);
  }
}
