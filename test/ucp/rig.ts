import * as x from 'ucg-emu/ucx';
import { afterEach, describe, expect } from 'vitest';

export const TRANSPORTS = ['tcp', 'memory', 'ws'];
export const ALL = 2n ** 64n - 1n;
/** A size that goes by rendezvous. */
export const LONG = 2 ** 20;
export const PEER = { err_mode: x.UCP_ERR_HANDLING_MODE_PEER };
export const FORCE = { flags: x.UCP_EP_CLOSE_FLAG_FORCE };
const FIELDS = 0x1ff;
export const NO_IMM = { op_attr_mask: FIELDS | x.UCP_OP_ATTR_FLAG_NO_IMM_CMPL };
export const FORCE_IMM = { op_attr_mask: FIELDS | x.UCP_OP_ATTR_FLAG_FORCE_IMM_CMPL };

export const bytes = (...values) => Uint8Array.from(values);
export const room = (length) => new Uint8Array(length).fill(0xee);
export const same = (a, b) => Buffer.compare(a, b) === 0;
export const statusOf = x.ucp_request_check_status;
export const outcome = async (pointer) => (await pointer) ?? x.UCS_OK;

const CYCLE = Uint8Array.from({ length: 251 }, (_, index) => index + 1);
/** 1, 2, 3 and so on, with a prime period. */
export const pattern = (length) => new Uint8Array(Buffer.alloc(length, CYCLE));

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 1));
}

/** The value of a call's last out-parameter. */
export function made(call, ...args) {
  const out = {};
  const value = (status) => (expect(status).toBe(x.UCS_OK), out.value);
  const status = call(...args, out);
  return status instanceof Promise ? status.then(value) : value(status);
}

/** A completion callback that notes its arguments after the request, without the user's data. */
export function noting(fields = {}) {
  const calls = [];
  return { ...fields, calls, cb: (_, ...rest) => calls.push(rest.slice(0, -1)) };
}

/** Endpoint parameters whose error handler notes each status. */
export function watching(fields = PEER, errors = []) {
  return { ...fields, errors, err_handler: { cb: (_, __, status) => errors.push(status) } };
}

/** When this ends, the peer has handled what was sent, and we have handled its answers. */
export async function roundTrip(ep) {
  expect(x.ucp_stream_send_nbx(ep, null, 0)).toBeNull();
  expect(await x.ucp_ep_flush(ep)).toBe(x.UCS_OK);
}

export const send = (ep, data, tag, param) => x.ucp_tag_send_nbx(ep, data, data.length, tag, param);
export const sendSync = (ep, data, tag, param) =>
  x.ucp_tag_send_sync_nbx(ep, data, data.length, tag, param);
export const recv = (worker, into, tag, param, mask = ALL) =>
  x.ucp_tag_recv_nbx(worker, into, into.length, tag, mask, param);
export const write = (ep, data, param) => x.ucp_stream_send_nbx(ep, data, data.length, param);
export const read = (ep, into, param, length = {}) =>
  x.ucp_stream_recv_nbx(ep, into, into.length, length, param);

/** Drops a worker's sockets with no word to its peers, as the death of its process would. */
export function kill(worker) {
  for (const { link } of worker.connections.values()) link.channel?.destroy();
  return x.ucp_worker_destroy(worker);
}

/** Makes workers on one transport, each with a context of its own. */
export class Rig {
  log = [];
  contexts = [];

  constructor(public transport) {}

  async worker({ env = {}, features = 0x7f, ...params } = {}) {
    const config = { env: { UCX_TLS: this.transport, ...env }, log: (line) => this.log.push(line) };
    const context = made(x.ucp_init, { features }, config);
    this.contexts.push(context);
    return made(x.ucp_worker_create, context, params);
  }

  connect(from, to, params = {}) {
    return made(x.ucp_ep_create, from, { address: to.address, ...params });
  }

  /** Workers a and b, with connected endpoints ab and ba that were made from addresses. */
  async pair(options = {}, abParams = {}, baParams = {}) {
    const [a, b] = await Promise.all([this.worker(options), this.worker(options)]);
    const [ab, ba] = [this.connect(a, b, abParams), this.connect(b, a, baParams)];
    await until(() => ab.connection.link.channel && ba.connection.link.channel);
    return { a, b, ab, ba };
  }

  async listen(worker) {
    const requests = [];
    const params = { sockaddr: { port: 0 }, conn_handler: { cb: (each) => requests.push(each) } };
    const listener = await made(x.ucp_listener_create, worker, params);
    const attr = {};
    x.ucp_listener_query(listener, attr);
    const next = async () => (await until(() => requests.length > 0), requests.shift());
    return { listener, sockaddr: attr.sockaddr, next };
  }

  /** Client a has dialled server b, which has not yet answered. */
  async dial(params = {}, options = {}) {
    const [a, b] = await Promise.all([this.worker(options), this.worker(options)]);
    const server = await this.listen(b);
    const ab = made(x.ucp_ep_create, a, { sockaddr: server.sockaddr, ...params });
    return { a, b, ab, ...server };
  }

  /** As `pair`, but a is a client of b's listener. */
  async socketPair(options = {}, abParams = {}, baParams = {}) {
    const dialled = await this.dial(abParams, options);
    const ba = made(x.ucp_ep_create, dialled.b, {
      conn_request: await dialled.next(),
      ...baParams,
    });
    await roundTrip(dialled.ab);
    return { ...dialled, ba };
  }

  /** Maps a buffer in the context of `target`, and unpacks its key at `ep`. */
  expose(target, ep, buffer, params = {}) {
    const { context } = target;
    const memh = made(x.ucp_mem_map, context, {
      address: buffer,
      length: buffer.byteLength,
      ...params,
    });
    const attr = {};
    x.ucp_mem_query(memh, attr);
    const rkey = made(x.ucp_ep_rkey_unpack, ep, made(x.ucp_rkey_pack, context, memh));
    return { memh, at: attr.address, rkey };
  }

  async close() {
    await Promise.all(this.contexts.splice(0).map(x.ucp_cleanup));
    this.log = [];
  }
}

export function onEachTransport(define, transports = TRANSPORTS) {
  describe.each(transports)('%s', (transport) => {
    const rig = new Rig(transport);
    afterEach(() => rig.close());
    define(rig);
  });
}
