// The model test: node receiver.js FIRST_SEED ROUNDS. Each round starts a sender, takes its traffic
// slowly, and holds what arrived against how the sender's requests ended. It prints JSON.
import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Context, Status } from 'ucg-emu/ucp';
import { Buffers, CHATTER_TAG, dataOf, KEY_TAG, planOf } from './plan.js';

const SENDER = fileURLToPath(new URL('sender.js', import.meta.url));
const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

class Round {
  /** The operations that have arrived whole. */
  arrived = new Set();
  problems = [];
  buffers = new Buffers();
  /** The part of the mapped memory that each put or get has to itself. */
  regions = new Map();
  lastActiveMessage = -1;

  constructor(seed) {
    Object.assign(this, { seed }, planOf(seed));
  }

  ofKind(...kinds) {
    return [...this.operations.entries()].filter(([, { kind }]) => kinds.includes(kind));
  }

  complain(index, problem) {
    const { kind, size } = this.operations[index];
    this.problems.push(`seed ${this.seed}, ${kind} ${index} of ${size} bytes: ${problem}`);
  }

  holds(index, bytes) {
    return dataOf(this.operations[index], index).equals(bytes);
  }

  /** Answering a sender that has gone resets its connection, which must lose nothing. */
  take(request, index, room) {
    return this.buffers.watch(request, room, ({ error }) => {
      if (error) return;
      if (!this.holds(index, room)) this.complain(index, 'received OK with other bytes');
      this.arrived.add(index);
      nap(this.operations[index].napMs);
      this.peer.tagSend(new Uint8Array(1), CHATTER_TAG);
    });
  }

  mapMemory(context) {
    const accesses = this.ofKind('put', 'get');
    const memory = Buffer.alloc(accesses.reduce((sum, [, { size }]) => sum + size, 0));
    let offset = 0;
    for (const [index, operation] of accesses) {
      this.regions.set(index, memory.subarray(offset, (offset += operation.size)));
      if (operation.kind === 'get') this.regions.get(index).set(dataOf(operation, index));
    }
    return context.mapMemory(memory).packKey();
  }

  async receiveTagged(worker, [index, { size, receive }]) {
    const post = (room = Buffer.alloc(size)) =>
      this.take(worker.tagRecv(room, BigInt(index)), index, room);
    if (receive === 'early') return [post()];
    const first = receive === 'cancelled first' ? post() : undefined;
    await sleep(2 * (index % 40));
    first?.cancel();
    return first && first.status !== Status.CANCELED ? [first] : [post()];
  }

  onActiveMessage(message) {
    const index = Buffer.from(message.header).readUInt32LE();
    if (index <= this.lastActiveMessage) this.complain(index, 'out of order');
    this.lastActiveMessage = index;
    const fence = this.operations.findLastIndex(({ fenced }, at) => fenced && at <= index);
    for (const [put, { cancel, size }] of this.ofKind('put')) {
      const late = put < fence && !cancel && size > 0 && this.regions.get(put).at(-1) === 0;
      if (late) this.complain(index, `it passed a fence, and put ${put}`);
    }
    const room = Buffer.alloc(message.length);
    this.take(message.receive(room), index, room);
  }

  async readStream() {
    const [room, parts] = [Buffer.alloc(300_000), []];
    for (;;) {
      const length = await this.peer.streamRecv(room).catch(() => undefined);
      if (length === undefined) return Buffer.concat(parts);
      parts.push(Buffer.from(room.subarray(0, length)));
    }
  }

  /** The stream is each send in turn: the whole of one that ended OK, and a start of any other. */
  checkStream(stream) {
    for (const [index, operation] of this.ofKind('stream')) {
      const data = dataOf(operation, index);
      let length = data.length;
      if (!data.equals(stream.subarray(0, length))) {
        length = data.findIndex((byte, at) => byte !== stream[at]);
      }
      if (length === data.length) this.arrived.add(index);
      stream = stream.subarray(length);
    }
    if (stream.length > 0) this.problems.push(`seed ${this.seed}: the stream has bytes never sent`);
  }

  check({ statuses, wrongGets, touched }) {
    for (const [index] of this.ofKind('put')) {
      const region = this.regions.get(index);
      if (this.holds(index, region)) this.arrived.add(index);
      else if (region.some(Boolean)) this.complain(index, 'it wrote other bytes');
    }
    for (const [index, { kind }] of this.operations.entries()) {
      const lost = statuses[index] === Status.OK && kind !== 'get' && !this.arrived.has(index);
      if (lost) this.complain(index, `it ended OK, and was lost after "${this.ending}"`);
    }
    for (const index of wrongGets) this.complain(index, 'it ended OK with other bytes');
    if (touched + this.buffers.touched > 0) {
      this.problems.push(`seed ${this.seed}: a buffer was written after its request had ended`);
    }
    return statuses;
  }

  async run() {
    const context = new Context({ env: this.env });
    const worker = await context.createWorker();
    const { address } = await worker.listen({ onAccept: (endpoint) => (this.peer = endpoint) });
    const args = [SENDER, this.seed, address.port, Buffer.from(worker.address).toString('hex')];
    const sender = promisify(execFile)(process.execPath, args, { timeout: 60_000 });
    const senderAddress = new Uint8Array(2048);
    await worker.tagRecv(senderAddress, KEY_TAG);
    this.peer ??= worker.connect(senderAddress);
    worker.onActiveMessage(1, (message) => this.onActiveMessage(message));
    this.peer.tagSend(this.mapMemory(context), KEY_TAG);
    const posted = this.ofKind('tag', 'sync').map((each) => this.receiveTagged(worker, each));
    this.checkStream(await this.readStream());
    const receives = (await Promise.all(posted)).flat();
    const report = JSON.parse((await sender).stdout);
    await context.close();
    await Promise.allSettled(receives);
    return this.check(report);
  }
}

const [first, rounds] = process.argv.slice(2).map(Number);
const total = { operations: 0, ok: 0, cancelled: 0, bytes: 0, problems: [] };
for (let seed = first; seed < first + rounds; seed++) {
  const round = new Round(seed);
  const statuses = await round.run();
  total.operations += statuses.length;
  total.ok += statuses.filter((status) => status === Status.OK).length;
  total.cancelled += statuses.filter((status) => status === Status.CANCELED).length;
  for (const index of round.arrived) total.bytes += round.operations[index].size;
  total.problems.push(...round.problems.slice(0, 3));
}
console.log(JSON.stringify(total));
