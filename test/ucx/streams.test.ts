import * as x from 'ucg-emu/ucx';
import { expect, test } from 'vitest';
import {
  bytes,
  FORCE,
  FORCE_IMM,
  LONG,
  NO_IMM,
  noting,
  onEachTransport,
  pattern,
  PEER,
  read,
  room,
  roundTrip,
  same,
  statusOf,
  until,
  watching,
  write,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_INPROGRESS: PENDING, UCS_ERR_CONNECTION_RESET: RESET } = x;
const WAITALL = { flags: x.UCP_STREAM_RECV_FLAG_WAITALL };
const WORDS = { datatype: x.ucp_dt_make_contig(4) };

async function deliver(ep, ...lengths) {
  const data = pattern(lengths.reduce((sum, length) => sum + length));
  let offset = 0;
  for (const length of lengths) write(ep, data.subarray(offset, (offset += length)));
  await roundTrip(ep);
}

/** What a receive that ends within the call gets. */
function readNow(ep, count, param = {}, size = 1) {
  const [into, length] = [room(count * size), {}];
  expect(x.ucp_stream_recv_nbx(ep, into, count, length, param)).toBeNull();
  return [...into.subarray(0, length.value)];
}

onEachTransport((rig) => {
  test('S1 a posted receive ends with the first arrival', async () => {
    const { ab, ba } = await rig.pair();
    const param = noting();
    read(ba, room(100), param);
    await deliver(ab, 3, 4);
    expect([param.calls, readNow(ba, 100)]).toEqual([[[OK, 3]], [4, 5, 6, 7]]);
  });

  test('S2 queued sends are merged, and a short receive leaves the rest', async () => {
    const { ab, ba } = await rig.pair();
    await deliver(ab, 3, 4);
    expect(readNow(ba, 100)).toEqual([...pattern(7)]);
    await deliver(ab, 10);
    expect([readNow(ba, 4), readNow(ba, 100)]).toEqual([
      [1, 2, 3, 4],
      [5, 6, 7, 8, 9, 10],
    ]);
  });

  test('S3 WAITALL waits until the buffer is full', async () => {
    const { ab, ba } = await rig.pair();
    const [request, length] = [read(ba, room(10), WAITALL), {}];
    await deliver(ab, 6);
    expect([x.ucp_stream_recv_request_test(request, length), length]).toEqual([PENDING, {}]);
    await deliver(ab, 6);
    expect([x.ucp_stream_recv_request_test(request, length), length.value]).toEqual([OK, 10]);
    expect(readNow(ba, 100)).toEqual([5, 6]);
  });

  test.each(['before', 'after'])(
    'S4 a receive posted %s waits for whole elements',
    async (when) => {
      const { ab, ba } = await rig.pair();
      const param = noting(WORDS);
      if (when === 'after') await deliver(ab, 6);
      x.ucp_stream_recv_nbx(ba, room(16), 4, {}, param);
      if (when === 'before') await deliver(ab, 6);
      expect(param.calls).toEqual([]);
      await deliver(ab, 2);
      expect(param.calls).toEqual([[OK, 8]]);
    },
  );

  test('S5 whole elements that are queued are received at once', async () => {
    const { ab, ba } = await rig.pair();
    await deliver(ab, 6);
    expect([readNow(ba, 1, WORDS, 4), readNow(ba, 9)]).toEqual([
      [1, 2, 3, 4],
      [5, 6],
    ]);
    await deliver(ab, 8);
    expect(readNow(ba, 4, WORDS, 4)).toHaveLength(8);
  });

  test('S6 receives are filled in the order posted', async () => {
    const { ab, ba } = await rig.pair();
    const [param, iov] = [noting(), [4, 4].map((length) => ({ buffer: room(length), length }))];
    for (let i = 0; i < 2; i++) read(ba, room(9), param);
    read(ba, iov, { ...param, datatype: x.ucp_dt_make_iov() });
    await deliver(ab, 12, 6);
    expect(param.calls).toEqual([
      [OK, 9],
      [OK, 3],
      [OK, 6],
    ]);
    expect(iov[1].buffer).toEqual(bytes(17, 18, 0xee, 0xee));
  });

  test('S7 empty sends and receives do nothing', async () => {
    const { ab, ba } = await rig.pair();
    const request = read(ba, room(1));
    await deliver(ab, 0);
    expect([statusOf(request), readNow(ba, 0)]).toEqual([PENDING, []]);
    await deliver(ab, 2);
    expect([readNow(ba, 0), readNow(ba, 1)]).toEqual([[], [2]]);
  });

  test('S8 data is handed over one piece at a time', async () => {
    const { ab, ba } = await rig.pair();
    const length = {};
    await deliver(ab, 3, 4);
    readNow(ba, 1);
    const pieces = [1, 2, 3].map(() => x.ucp_stream_recv_data_nb(ba, length));
    expect([pieces, length.value]).toEqual([[bytes(2, 3), bytes(4, 5, 6, 7), null], 4]);
    x.ucp_stream_data_release(ba, pieces[0]);
  });

  test('S9 a long send needs no receive', async () => {
    const { ab, ba } = await rig.pair();
    const [request, into] = [write(ab, pattern(3 * LONG + 1)), room(3 * LONG + 1)];
    await roundTrip(ab);
    expect([statusOf(request), read(ba, into)]).toEqual([OK, null]);
    expect(same(into, pattern(into.length))).toBe(true);
  });

  test('S10 a poll lists an endpoint once for its new data', async () => {
    const { b, ab, ba } = await rig.pair({}, {}, { user_data: 'mine' });
    const found = [];
    const poll = () => x.ucp_stream_worker_poll(b, found, 4, 0);
    await deliver(ab, 1);
    expect([poll(), poll(), found[0].ep === ba, found[0].user_data]).toEqual([1, 0, true, 'mine']);
    await deliver(ab, 1);
    expect(poll()).toBe(1);
    await deliver(ab, 1);
    readNow(ba, 9);
    expect(poll()).toBe(0);
    read(ba, room(9));
    await deliver(ab, 1);
    expect(poll()).toBe(0);
  });

  test('S11 (differs: the document wins) a cancelled receive gives its bytes back', async () => {
    const { b, ab, ba } = await rig.pair();
    const request = read(ba, room(10), WAITALL);
    await deliver(ab, 3);
    x.ucp_request_cancel(b, request);
    expect([statusOf(request), readNow(ba, 10)]).toEqual([x.UCS_ERR_CANCELED, [1, 2, 3]]);
  });

  test('S12 (differs: NO_IMM is honoured) the flags of immediate completion', async () => {
    const { ab, ba } = await rig.pair();
    const param = noting(NO_IMM);
    expect(read(ba, room(4), FORCE_IMM)).toBe(x.UCS_ERR_NO_RESOURCE);
    await deliver(ab, 3);
    expect(read(ba, room(4), { ...FORCE_IMM, ...WAITALL })).toBe(x.UCS_ERR_NO_RESOURCE);
    expect([x.UCS_PTR_IS_PTR(read(ba, room(4), param)), param.calls]).toEqual([true, [[OK, 3]]]);
  });

  test('S13 receives fail before the error handler runs', async () => {
    const param = noting(WAITALL);
    const { ab, ba } = await rig.socketPair({}, PEER, watching(PEER, param.calls));
    for (let i = 0; i < 2; i++) read(ba, room(10), param);
    write(ab, pattern(4));
    await x.ucp_ep_destroy(ab);
    await until(() => param.calls.length === 3);
    expect(param.calls).toEqual([[RESET, 4], [RESET, 0], RESET]);
  });

  test('S14 S15 (differ) queued bytes outlive the peer, and then receives fail', async () => {
    const server = watching();
    const { ab, ba } = await rig.socketPair({}, PEER, server);
    write(ab, pattern(4));
    await x.ucp_ep_destroy(ab);
    await until(() => server.errors.length > 0);
    expect(readNow(ba, 10)).toEqual([1, 2, 3, 4]);
    expect([read(ba, room(1)), x.ucp_stream_recv_data_nb(ba)]).toEqual([RESET, RESET]);
  });

  test.each([{}, FORCE])(
    "S16 closing an address endpoint (%o) leaves the peer's receive",
    async (how) => {
      const { ab, ba } = await rig.pair({}, PEER, PEER);
      const request = read(ba, room(1));
      await x.ucp_ep_close_nbx(ab, how);
      await roundTrip(ba);
      expect(statusOf(request)).toBe(PENDING);
      await x.ucp_ep_destroy(ba);
      expect(statusOf(request)).toBe(x.UCS_ERR_CANCELED);
    },
  );

  test('S17 endpoints pair up in the order made', async () => {
    const { a, b, ab, ba } = await rig.pair();
    write(ab, bytes(9));
    await deliver(rig.connect(a, b), 2);
    expect(x.ucp_stream_worker_poll(b, [], 4, 0)).toBe(1);
    const second = rig.connect(b, a);
    expect(x.ucp_stream_worker_poll(b, [], 4, 0)).toBe(1);
    expect([readNow(ba, 9), readNow(second, 9)]).toEqual([[9], [1, 2]]);
  });
});
