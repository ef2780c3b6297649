import { bytesOf } from '../../ucp/data/bytes.js';
import type { Call } from '../call.js';
import { INPUT, type RankProgram } from '../program.js';
import { isInBounds, type Region } from '../region.js';
import { isBatch, type Copy, type Reduce, type Step, type Steps, type Transfer } from '../steps.js';
import { MAIN_STRAND, strandNumber } from '../strands.js';
import { DeferredCopy } from './deferred-copy.js';
import type { Instruction, Message, Place, Routine } from './instructions.js';
import { laneOf } from './tags.js';
import type { Team } from './team.js';

/** Below this, making a copy is cheaper than avoiding it. */
const DEFERRED_BYTES = 16 * 1024;

const TRANSFER_KINDS: readonly unknown[] = ['send', 'recv', 'sendValues', 'recvValues'];
const NO_STEP = 'it yields something that is no step; a building block needs yield*';

const PAUSE: Instruction = (strand) => strand.pause();
const END: Instruction = (strand) => strand.end();

function isSend({ kind }: Transfer): boolean {
  return kind === 'send' || kind === 'sendValues';
}

/** Turns one strand's steps into instructions, a step at a time, and checks them on the way. */
export class Compiler implements Routine {
  readonly instructions: Instruction[] = [];
  /** The copy that comes before the steps, however little of it has to be made. */
  setup: Copy | undefined = undefined;
  private readonly strands: Compiler[] = [];
  /** Each transfer that has been started, and whether it is still to be waited for. */
  private started: Map<Transfer, boolean> | undefined = undefined;
  private deferred: DeferredCopy | undefined = undefined;
  private carriesValues = false;

  static of({ setup, steps }: RankProgram, team: Team, call: Call): Compiler {
    const compiler = new Compiler(steps, MAIN_STRAND, team, call);
    if (setup) compiler.setUp(setup);
    return compiler;
  }

  private constructor(
    private readonly steps: Steps,
    readonly strand: number,
    private readonly team: Team,
    private readonly call: Call,
  ) {}

  private get announcesSteps(): boolean {
    return this.team.engine.observers.some((observer) => observer.stepping);
  }

  /** Steps that follow from values received may be different next time. */
  get isRepeatable(): boolean {
    return !this.carriesValues && this.strands.every((strand) => strand.isRepeatable);
  }

  extend(): void {
    const next = this.steps.next();
    if (next.done) return this.end();
    const step = next.value;
    if (this.announcesSteps) this.instructions.push((strand) => strand.announce(step));
    this.add(step);
  }

  private add(step: Step): void {
    if (isBatch(step)) return this.exchange(step);
    switch (step?.kind) {
      case 'phase':
        return;
      case 'copy':
        return this.copy(step);
      case 'reduce':
        return this.reduce(step);
      case 'start':
        return this.start(step.transfers);
      case 'wait':
        return this.wait(step.transfers);
      case 'sideBySide':
        return this.fork(step.strands);
      default:
        return this.exchange([step]);
    }
  }

  private setUp(setup: Copy): void {
    this.setup = setup;
    const copyNow = ({ from, into }: Copy): void => {
      this.addCopy(this.placeOf(from), this.placeOf(into));
    };
    const isLong = setup.from.count * this.call.elementSize >= DEFERRED_BYTES;
    if (isLong && setup.from.memory.index === INPUT)
      this.deferred = new DeferredCopy(setup, copyNow);
    else copyNow(setup);
  }

  private end(): void {
    if (this.started) this.wait([...this.started.keys()]);
    this.deferred?.finish();
    this.instructions.push(END);
  }

  private exchange(transfers: readonly Transfer[]): void {
    this.post(transfers, true);
    this.instructions.push(PAUSE);
  }

  private start(transfers: readonly Transfer[]): void {
    this.post(transfers, false);
    const started = (this.started ??= new Map());
    for (const transfer of transfers) {
      if (started.get(transfer)) throw new Error('it starts a transfer again before its wait');
      started.set(transfer, true);
    }
  }

  private wait(transfers: readonly Transfer[]): void {
    for (const transfer of transfers) {
      if (!this.started?.has(transfer)) throw new Error('it waits for what it has not started');
      this.started.set(transfer, false);
    }
    this.instructions.push((strand) => strand.claim(transfers), PAUSE);
  }

  private fork(strands: readonly Steps[]): void {
    // What is owed can be followed only where the steps come in a fixed order.
    this.deferred?.finish();
    this.deferred = undefined;
    const routines = strands.map((steps, place) => {
      if (typeof steps?.next !== 'function')
        throw new Error('sideBySide takes generators of steps');
      return new Compiler(steps, strandNumber(this.strand, place), this.team, this.call);
    });
    this.strands.push(...routines);
    this.instructions.push((strand) => strand.fork(routines), PAUSE);
  }

  private post(transfers: readonly Transfer[], blocks: boolean): void {
    // All places are found first, since finding one may add a copy.
    const messages = transfers.map((each) => this.message(each, blocks));
    for (const message of messages) {
      this.instructions.push(
        isSend(message.transfer)
          ? (strand) => strand.send(message)
          : (strand) => strand.receive(message),
      );
    }
  }

  private message(transfer: Transfer, blocks: boolean): Message {
    if (!TRANSFER_KINDS.includes(transfer?.kind)) throw new Error(NO_STEP);
    const { peer } = transfer;
    const { rank, size } = this.team.members;
    if (!Number.isInteger(peer) || peer < 0 || peer >= size) {
      throw new Error(`it names rank ${peer}, but the ranks are 0 to ${size - 1}`);
    }
    const sends = isSend(transfer);
    let place: Place | undefined;
    let values: Uint8Array | undefined;
    if ('values' in transfer) values = bytesOf(transfer.values);
    else place = sends ? this.toRead(transfer.region) : this.toWrite(transfer.region);
    this.carriesValues ||= values !== undefined;
    return {
      transfer,
      endpoint: this.team.endpoint(peer),
      lane: laneOf(sends ? rank : peer, size, this.strand),
      place,
      values,
      blocks,
    };
  }

  private copy(step: Copy): void {
    checkSameCount(step.from, step.into);
    this.addCopy(this.toRead(step.from), this.toWrite(step.into));
  }

  private addCopy(from: Place, into: Place): void {
    if (into.bytes > 0) this.instructions.push(({ workspace }) => workspace.copy(from, into));
  }

  private reduce(step: Reduce): void {
    checkSameCount(step.left, step.into);
    checkSameCount(step.right, step.into);
    const left = this.toRead(step.left);
    const right = this.toRead(step.right);
    const into = this.toWrite(step.into);
    if (into.bytes === 0) return;
    // A kernel can tell that it works in place only by being given the same array twice.
    const shared = (place: Place): Place =>
      place.memory === into.memory && place.start === into.start ? into : place;
    const [first, second] = [shared(left), shared(right)];
    this.instructions.push(({ workspace }) => workspace.reduce(first, second, into));
  }

  private toRead(region: Region): Place {
    checkBounds(region);
    return this.placeOf(this.deferred?.forReading(region) ?? region);
  }

  private toWrite(region: Region): Place {
    checkBounds(region);
    if (region.memory.index === INPUT && region.count > 0) {
      throw new Error("it writes to the caller's send buffer");
    }
    this.deferred?.overwritten(region);
    return this.placeOf(region);
  }

  private placeOf({ memory, offset, count }: Region): Place {
    const { elementSize } = this.call;
    return {
      memory: memory.index,
      memoryBytes: memory.count * elementSize,
      start: offset * elementSize,
      bytes: count * elementSize,
    };
  }
}

function checkBounds(region: Region): void {
  if (isInBounds(region)) return;
  const { offset, count, memory } = region;
  throw new Error(
    `it uses elements ${offset} to ${offset + count} of its ${memory.kind}, which has ${memory.count}`,
  );
}

function checkSameCount(a: Region, b: Region): void {
  if (a.count !== b.count) throw new Error(`it combines ${a.count} elements with ${b.count}`);
}
