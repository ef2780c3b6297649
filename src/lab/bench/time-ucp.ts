import type { Communicator } from '../../mpi/communicator.js';
import type { Endpoint } from '../../ucp/endpoint.js';
import type { Request } from '../../ucp/request.js';
import { WINDOW, type Measured, type MeasureRequest } from './requests.js';

// Bit 19 is clear and the group is one that nothing uses, so no MPI call can match these.
const DATA_TAG = 0x1_0007_ffffn;
const ACK_TAG = 0x2_0007_ffffn;
const NOTHING = new Uint8Array(0);

type Round = (peer: Endpoint, out: Uint8Array, into: Uint8Array) => Promise<void>;

const ping: Round = async (peer, out, into) => {
  const reply = peer.worker.tagRecv(into, DATA_TAG);
  await peer.tagSend(out, DATA_TAG);
  await reply;
};

const pong: Round = async (peer, out, into) => {
  await peer.worker.tagRecv(into, DATA_TAG);
  await peer.tagSend(out, DATA_TAG);
};

async function windowOf(post: () => Request<unknown>): Promise<void> {
  for (const request of Array.from({ length: WINDOW }, post)) await request;
}

const stream: Round = async (peer, out) => {
  await windowOf(() => peer.tagSend(out, DATA_TAG));
  await peer.worker.tagRecv(NOTHING, ACK_TAG);
};

const drain: Round = async (peer, _, into) => {
  await windowOf(() => peer.worker.tagRecv(into, DATA_TAG));
  await peer.tagSend(NOTHING, ACK_TAG);
};

/** Gives the time for one message between ranks 0 and 1, through UCP's public calls. */
export async function timeUcp(world: Communicator, request: MeasureRequest): Promise<Measured> {
  const { benchmark, bytes, iterations, warmup, validate } = request;
  const pingPong = benchmark === 'latency';
  const round = (pingPong ? [ping, pong] : [stream, drain])[world.rank];
  const receives = pingPong || world.rank === 1;
  const peer = world.runtime.peers.endpoint(1 - world.rank);
  const out = new Uint8Array(bytes).map((_, index) => 1 + (index % 251));
  const into = new Uint8Array(bytes);
  let totalMs = 0;
  let valid = true;
  await world.barrier();
  for (let iteration = -warmup; iteration < iterations; iteration++) {
    const start = performance.now();
    await round(peer, out, into);
    if (iteration >= 0) totalMs += performance.now() - start;
    if (validate && receives) {
      valid &&= Buffer.compare(into, out) === 0;
      into.fill(0);
    }
    if (validate) await world.barrier();
  }
  const messages = iterations * (pingPong ? 2 : WINDOW);
  const timeUs = world.rank === 0 ? (1000 * totalMs) / messages : undefined;
  return { type: 'measured', timeUs, valid };
}
