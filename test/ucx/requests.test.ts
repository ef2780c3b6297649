import * as x from 'ucg-emu/ucx';
import { expect, test } from 'vitest';
import {
  ALL,
  bytes,
  LONG,
  made,
  noting,
  onEachTransport,
  outcome,
  pattern,
  read,
  recv,
  room,
  roundTrip,
  same,
  send,
  sendSync,
  statusOf,
  write,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_INPROGRESS: PENDING, UCS_ERR_CANCELED: CANCELED } = x;
const { UCS_ERR_INVALID_PARAM: INVALID, UCS_ERR_MESSAGE_TRUNCATED: TRUNCATED } = x;
const statuses = ({ calls }) => calls.map(([status]) => status);

/** A generic datatype of plain arrays, which packs four bytes at a time and notes each call. */
function arrayType(unpackStatus = OK) {
  const calls = [];
  const noted = (call, value) => (calls.push(call), value);
  const ops = {
    start_pack: (_, array, count) => noted('start_pack', { array, count }),
    start_unpack: (_, array, count) => noted('start_unpack', { array, count }),
    packed_size: ({ count }) => noted('packed_size', count),
    pack({ array }, offset, dest, most) {
      const part = array.slice(offset, offset + Math.min(4, most));
      dest.set(part);
      return noted(`pack ${offset}`, part.length);
    },
    unpack({ array }, offset, src, length) {
      array.splice(offset, length, ...src);
      return noted(`unpack ${length}`, unpackStatus);
    },
    finish: () => noted('finish'),
  };
  const datatype = made(x.ucp_dt_create_generic, ops, null);
  return { calls, datatype, cb: (_, status) => calls.push(status) };
}

onEachTransport((rig) => {
  test('T27 cancelling a receive calls back within the call, once', async () => {
    const { b, ab } = await rig.pair();
    const param = noting();
    const request = recv(b, room(8), 1n, param);
    for (let i = 0; i < 2; i++) x.ucp_request_cancel(b, request);
    expect(statuses(param)).toEqual([CANCELED]);
    send(ab, pattern(8), 1n);
    await roundTrip(ab);
    expect(recv(b, room(8), 1n)).toBeNull();
  });

  test('T28 a matched receive cannot be cancelled', async () => {
    const { b, ab } = await rig.pair();
    send(ab, pattern(LONG), 1n);
    await roundTrip(ab);
    const param = noting();
    const request = recv(b, room(LONG), 1n, param);
    x.ucp_request_cancel(b, request);
    await request;
    x.ucp_request_cancel(b, request);
    expect([statusOf(request), statuses(param)]).toEqual([OK, [OK]]);
  });

  test('T29 (differs: the document wins) an unmatched send is cancelled and withdrawn', async () => {
    const { a, b, ab } = await rig.pair();
    const fresh = rig.connect(await rig.worker(), b);
    const param = noting();
    x.ucp_request_cancel(a, send(fresh, pattern(8), 1n, param));
    const requests = [send(ab, pattern(LONG), 1n, param), sendSync(ab, pattern(8), 1n, param)];
    await roundTrip(ab);
    for (const request of requests) x.ucp_request_cancel(a, request);
    expect(statuses(param)).toEqual([CANCELED, CANCELED, CANCELED]);
    await Promise.all([roundTrip(ab), roundTrip(fresh)]);
    expect(x.ucp_tag_probe_nb(b, 0n, 0n, 0)).toBeNull();
  });

  test('T29 a receive that has matched a cancelled send is cancelled too', async () => {
    const { a, b, ab } = await rig.pair();
    const sending = send(ab, pattern(LONG), 1n);
    await roundTrip(ab);
    const message = x.ucp_tag_probe_nb(b, 1n, ALL, 1);
    x.ucp_request_cancel(a, sending);
    await roundTrip(ab);
    expect(await x.ucp_tag_msg_recv_nbx(b, room(LONG), LONG, message)).toBe(CANCELED);
    await roundTrip(ab);
  });

  test('T30 a freed request goes on, with no callback', async () => {
    const { b, ab } = await rig.pair();
    const [param, into] = [noting(), room(LONG)];
    x.ucp_request_free(recv(b, into, 1n, param));
    x.ucp_request_free(send(ab, pattern(LONG), 1n, param));
    for (let i = 0; i < 2; i++) await roundTrip(ab);
    expect([same(into, pattern(LONG)), param.calls]).toEqual([true, []]);
  });

  test('T31 querying a request', async () => {
    const { a, ab } = await rig.pair();
    const request = send(ab, pattern(LONG), 1n);
    const [attr, workerAttr] = [{ field_mask: 0xf, debug_string_size: 11 }, {}];
    expect(x.ucp_request_query(request, attr)).toBe(OK);
    expect(attr).toMatchObject({ status: PENDING, mem_type: 0, debug_string: 'rendezvous' });
    expect(x.ucp_request_query(request, { field_mask: 1 })).toBe(INVALID);
    x.ucp_worker_query(a, workerAttr);
    expect(workerAttr.max_debug_string).toBe(200);
  });

  test('T32 (differs: the document wins) an allocated request is the one returned', async () => {
    const { b, ab } = await rig.pair();
    const [request, calls] = [x.ucp_request_alloc(b), []];
    const cb = { recv: (...args) => calls.push(args) };
    expect(recv(b, room(8), 1n, { request, cb, user_data: 'mine' }) === request).toBe(true);
    send(ab, pattern(8), 1n);
    expect(await request).toBe(OK);
    expect(calls).toEqual([[request, OK, { sender_tag: 1n, length: 8 }, 'mine']]);
  });

  test('T33 a worker sends to itself', async () => {
    const a = await rig.worker();
    const self = rig.connect(a, a);
    const into = [room(8), room(LONG), room(3)];
    const requests = [recv(a, into[0], 1n), recv(a, into[1], 1n), read(self, into[2])];
    for (const length of [8, LONG]) send(self, pattern(length), 1n);
    write(self, pattern(3));
    expect(requests.map(statusOf)).toEqual([PENDING, PENDING, PENDING]);
    await Promise.all(requests);
    expect(into.every((each) => same(each, pattern(each.length)))).toBe(true);
  });

  test.each(['auto', '0'])('T34 an IOV is one run of bytes (threshold %s)', async (threshold) => {
    const { b, ab } = await rig.pair({ env: { UCX_RNDV_THRESH: threshold } });
    const iov = (...buffers) => buffers.map((buffer) => ({ buffer, length: buffer?.length ?? 0 }));
    const param = noting({ datatype: x.ucp_dt_make_iov() });
    const source = iov(bytes(1, 2, 3), null, bytes(4, 5, 6, 7, 8, 9, 10));
    const [parts, flat, short] = [iov(room(4), null, room(2), room(8)), room(10), iov(room(9))];
    const requests = [
      recv(b, parts, 1n, param),
      recv(b, flat, 1n, { cb: param.cb }),
      recv(b, short, 1n, param),
      recv(b, iov(room(1)), 1n, param),
    ];
    for (const data of [source, source, source, []]) {
      send(ab, data, 1n, { datatype: param.datatype });
      await requests.shift();
    }
    const results = param.calls.map(([status, { length }]) => [status, length]);
    expect(results).toEqual([
      [OK, 10],
      [OK, 10],
      [TRUNCATED, 10],
      [OK, 0],
    ]);
    const filled = parts.flatMap(({ buffer }) => [...(buffer ?? [])]);
    expect(filled).toEqual([...pattern(10), ...room(4)]);
    expect([flat, short[0].buffer]).toEqual([pattern(10), room(9)]);
  });

  test('T35 the calls of a generic datatype', async () => {
    const { b, ab } = await rig.pair();
    const [out, into, array, flat] = [arrayType(), arrayType(), [], room(6)];
    const request = x.ucp_tag_recv_nbx(b, array, 6, 1n, ALL, into);
    expect(into.calls).toEqual(['start_unpack', 'packed_size']);
    send(ab, [...pattern(6)], 1n, out);
    expect(out.calls).toEqual(['start_pack', 'packed_size', 'pack 0', 'pack 4', 'finish']);
    await request;
    expect([array, into.calls.slice(2)]).toEqual([[...pattern(6)], ['unpack 6', 'finish', OK]]);
    send(ab, array, 1n, out);
    await recv(b, flat, 1n);
    expect(flat).toEqual(pattern(6));
    x.ucp_dt_destroy(out.datatype);
    expect(send(ab, array, 1n, out)).toBe(INVALID);
  });

  test.each([
    ['an empty message', 0, OK, ['unpack 0', 'finish', OK]],
    ['truncation', 5, OK, ['finish', TRUNCATED]],
    ['an error', 4, x.UCS_ERR_NO_MEMORY, ['unpack 4', 'finish', x.UCS_ERR_NO_MEMORY]],
    ['a cancel', undefined, OK, [CANCELED]],
  ])('T36 a generic datatype and %s', async (_, length, status, calls) => {
    const { b, ab } = await rig.pair();
    const into = arrayType(status);
    const request = x.ucp_tag_recv_nbx(b, [], 4, 1n, ALL, into);
    if (length === undefined) x.ucp_request_cancel(b, request);
    else send(ab, [...pattern(length)], 1n, arrayType());
    expect([await request, into.calls.slice(2)]).toEqual([calls.at(-1), calls]);
  });

  test('a call that is refused does not start a generic datatype', async () => {
    const { ab } = await rig.pair();
    const out = arrayType();
    await x.ucp_ep_destroy(ab);
    expect([send(ab, [1], 1n, out), out.calls]).toEqual([x.UCS_ERR_NOT_CONNECTED, []]);
  });

  test('T37 a feature that was not asked for is refused', async () => {
    const { a, b, ab } = await rig.pair({ features: x.UCP_FEATURE_AMO32 });
    const { at, rkey } = rig.expose(b, ab, new BigUint64Array(1));
    const refused = [
      send(ab, room(1), 1n),
      recv(a, room(1), 1n),
      write(ab, room(1)),
      read(ab, room(1)),
      x.ucp_stream_worker_poll(a, [], 1, 0),
      x.ucp_am_send_nbx(ab, 1, null, 0, null, 0),
      x.ucp_worker_set_am_recv_handler(a, { id: 1, cb: () => OK }),
      x.ucp_put_nbx(ab, room(1), 1, at, rkey),
      x.ucp_get_nbx(ab, room(1), 1, at, rkey),
      x.ucp_atomic_post(ab, 0, 1, 8, at, rkey),
      x.ucp_worker_arm(a),
      x.ucp_worker_signal(a),
      await x.ucp_worker_wait(a),
    ];
    expect(refused).toEqual(refused.map(() => INVALID));
    expect(rig.log.filter((line) => /ERROR .*feature/.test(line))).toHaveLength(refused.length);
    expect(x.ucp_tag_probe_nb(a, 0n, 0n, 0)).toBeNull();
    expect(x.ucp_atomic_post(ab, 0, 1, 4, at, rkey)).toBe(OK);
    await rig.worker({ features: 0 });
    expect(rig.log.at(-1)).toMatch(/WARN .*no features/);
  });

  test('T38 (differs: no request is left hanging) destroying a worker', async () => {
    const { b, ab } = await rig.pair();
    const request = recv(b, room(8), 1n);
    send(ab, pattern(8), 2n);
    await roundTrip(ab);
    await x.ucp_worker_destroy(b);
    expect([statusOf(request), recv(b, room(8), 1n)]).toEqual([CANCELED, INVALID]);
  });

  test('fields outside the mask are ignored, and other memory is unsupported', async () => {
    const { b, ab } = await rig.pair();
    const param = noting({ memory_type: x.UCS_MEMORY_TYPE_CUDA });
    expect(send(ab, room(1), 1n, param)).toBe(x.UCS_ERR_UNSUPPORTED);
    const request = recv(b, room(1), 1n, { ...param, op_attr_mask: 0 });
    send(ab, room(1), 1n);
    expect([await outcome(request), param.calls]).toEqual([OK, []]);
  });
});
