import * as x from 'ucg-emu/ucx';
import { expect, test } from 'vitest';
import {
  bytes,
  LONG,
  noting,
  onEachTransport,
  outcome,
  pattern,
  recv,
  room,
  roundTrip,
  same,
  send,
  statusOf,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_INPROGRESS: PENDING, UCS_ERR_INVALID_PARAM: INVALID } = x;
const { UCP_AM_RECV_ATTR_FLAG_DATA: DATA, UCP_AM_RECV_ATTR_FLAG_RNDV: RNDV } = x;
const { UCP_AM_SEND_FLAG_EAGER: AS_EAGER, UCP_AM_SEND_FLAG_RNDV: AS_RNDV } = x;
const PERSISTENT = x.UCP_AM_FLAG_PERSISTENT_DATA;

const post = (ep, length, { id = 1, header = bytes(), ...param } = {}) =>
  x.ucp_am_send_nbx(ep, id, header, header.length, pattern(length), length, param);

/** Sets a handler, and gives the list of what it is called with. */
function handle(worker, { id = 1, flags = 0, act = () => OK, seen = [] } = {}) {
  const cb = (arg, header, header_length, data, length, param) => {
    seen.push({ arg, header: header.slice(0, header_length), data, length, ...param });
    return act(data, length);
  };
  expect(x.ucp_worker_set_am_recv_handler(worker, { id, flags, cb, arg: id })).toBe(OK);
  return seen;
}

onEachTransport((rig) => {
  test.each([
    [0, 0],
    [PERSISTENT, DATA],
  ])('A1 eager data for a handler with flags %i', async (flags, attr) => {
    const { b, ab } = await rig.pair();
    const seen = handle(b, { flags });
    for (const length of [0, 8, 10_000]) post(ab, length);
    await roundTrip(ab);
    expect(seen.map(({ recv_attr, length }) => [recv_attr, length])).toEqual(
      [0, 8, 10_000].map((length) => [attr, length]),
    );
    expect(same(seen[2].data, pattern(10_000))).toBe(true);
  });

  test('A2 a long message comes by rendezvous, with its header', async () => {
    const { b, ab } = await rig.pair();
    const seen = handle(b, { flags: PERSISTENT });
    await post(ab, LONG, { header: bytes(7, 8) });
    expect(seen).toMatchObject([{ arg: 1, recv_attr: RNDV, header: bytes(7, 8), length: LONG }]);
  });

  test('A3 the send flags choose the protocol', async () => {
    const { b, ab } = await rig.pair();
    const seen = handle(b);
    const sends = [
      [LONG, AS_EAGER],
      [8, AS_RNDV],
      [0, AS_RNDV],
      [8, AS_EAGER | AS_RNDV],
    ];
    for (const [length, flags] of sends) post(ab, length, { flags, header: bytes(1) });
    await roundTrip(ab);
    expect(seen.map(({ recv_attr }) => recv_attr)).toEqual([0, RNDV, RNDV, 0]);
    expect(same(seen[0].data, pattern(LONG))).toBe(true);
  });

  test('A4 A5 (differs: an error, not an abort) the longest header', async () => {
    const { a, b, ab } = await rig.pair();
    const [seen, attr] = [handle(b), {}];
    x.ucp_worker_query(a, attr);
    expect([attr.max_am_header, post(ab, 1, { header: pattern(8141) })]).toEqual([8140, INVALID]);
    post(ab, 1, { header: pattern(8140) });
    await roundTrip(ab);
    expect(seen.map(({ header }) => same(header, pattern(8140)))).toEqual([true]);
  });

  test('A6 a message with no handler is dropped', async () => {
    const { b, ab } = await rig.pair();
    expect([await outcome(post(ab, 8)), await post(ab, LONG)]).toEqual([OK, INVALID]);
    expect(rig.log.map((line) => line.split(' ')[1])).toEqual(['WARN', 'ERROR']);
    const seen = handle(b);
    await roundTrip(ab);
    expect(seen).toEqual([]);
  });

  test('A7 a handler is replaced, and removed', async () => {
    const { b, ab } = await rig.pair();
    const [first, second] = [handle(b), handle(b)];
    await post(ab, LONG);
    expect(x.ucp_worker_set_am_recv_handler(b, { id: 1, cb: null })).toBe(OK);
    expect([await post(ab, LONG), first.length, second.length]).toEqual([INVALID, 0, 1]);
  });

  test('A8 (differs: refused, not cut) an id above 65535', async () => {
    const { b, ab } = await rig.pair();
    expect(x.ucp_worker_set_am_recv_handler(b, { id: 65538, cb: () => OK })).toBe(INVALID);
    handle(b, { id: 65535 });
    expect([post(ab, 8, { id: 65538 }), await post(ab, LONG, { id: 65535 })]).toEqual([
      INVALID,
      OK,
    ]);
  });

  test('A9 the reply endpoint', async () => {
    const { b, ab, ba } = await rig.pair();
    const [seen, flags] = [handle(b), x.UCP_AM_SEND_FLAG_REPLY];
    post(ab, 8);
    post(ab, 8, { flags });
    await post(ab, LONG, { flags });
    expect(seen.map(({ recv_attr }) => recv_attr)).toEqual([0, 1, RNDV | 1]);
    expect([seen[0].reply_ep, seen[1].reply_ep === ba, seen[2].reply_ep === ba]).toEqual([
      null,
      true,
      true,
    ]);
    const stranger = await rig.worker();
    await post(rig.connect(stranger, b), LONG, { flags });
    send(seen[3].reply_ep, bytes(1), 5n);
    expect(await recv(stranger, room(1), 5n)).toBe(OK);
  });

  test('A10 held data stays intact, and is received at once', async () => {
    const { b, ab } = await rig.pair();
    const seen = handle(b, { flags: PERSISTENT, act: () => PENDING });
    post(ab, 8);
    await roundTrip(ab);
    x.ucp_am_send_nbx(ab, 1, null, 0, room(99), 99);
    await roundTrip(ab);
    const [into, param] = [room(8), noting({ recv_info: { length: {} } })];
    expect(x.ucp_am_recv_data_nbx(b, seen[0].data, into, 8, param)).toBeNull();
    expect([into, param.calls, param.recv_info.length.value]).toEqual([pattern(8), [], 8]);
    x.ucp_am_data_release(b, seen[1].data);
    expect(x.ucp_am_recv_data_nbx(b, seen[1].data, room(99), 99)).toBe(INVALID);
  });

  test.each([PENDING, x.UCS_ERR_REJECTED])(
    'A11 (differs: no abort) returning %i for eager data',
    async (status) => {
      const { b, ab } = await rig.pair();
      const seen = handle(b, { act: () => status });
      post(ab, 8);
      await roundTrip(ab);
      expect(rig.log).toEqual([expect.stringMatching(/ERROR .*cannot return/)]);
      expect(x.ucp_am_recv_data_nbx(b, seen[0].data, room(8), 8)).toBe(INVALID);
    },
  );

  test('A12 the sender of a held rendezvous waits for a receive or a release', async () => {
    const { b, ab } = await rig.pair();
    const seen = handle(b, { act: () => PENDING });
    const [sends, into, param] = [[post(ab, LONG), post(ab, LONG)], room(LONG), noting()];
    await roundTrip(ab);
    expect(sends.map(statusOf)).toEqual([PENDING, PENDING]);
    x.ucp_am_data_release(b, seen[1].data);
    await x.ucp_am_recv_data_nbx(b, seen[0].data, into, LONG, param);
    expect([await Promise.all(sends), param.calls]).toEqual([[OK, OK], [[OK, LONG]]]);
    expect(same(into, pattern(LONG))).toBe(true);
  });

  test.each([OK, PENDING])('A13 a receive within a handler that returns %i', async (status) => {
    const { b, ab } = await rig.pair();
    const [into, requests] = [room(LONG), []];
    handle(b, {
      act: (data) => (requests.push(x.ucp_am_recv_data_nbx(b, data, into, LONG)), status),
    });
    expect([await post(ab, LONG), await requests[0]]).toEqual([OK, OK]);
    expect(same(into, pattern(LONG))).toBe(true);
  });

  test.each([OK, x.UCS_ERR_REJECTED, x.UCS_ERR_NO_MEMORY])(
    'A14 a drop with %i reaches the sender',
    async (status) => {
      const { b, ab } = await rig.pair();
      handle(b, { act: () => status });
      expect(await post(ab, LONG)).toBe(status);
    },
  );

  test.each([8, LONG])('A15 (differs: no abort) %i bytes do not fit', async (length) => {
    const { b, ab } = await rig.pair();
    const seen = handle(b, { flags: PERSISTENT, act: () => PENDING });
    const [sending, into] = [post(ab, length), room(4)];
    await roundTrip(ab);
    expect(x.ucp_am_recv_data_nbx(b, seen[0].data, into, 4)).toBe(x.UCS_ERR_MESSAGE_TRUNCATED);
    expect([into, await outcome(sending)]).toEqual([room(4), OK]);
  });

  test('A16 handlers run in the order sent, before a payload that is fetched', async () => {
    const { b, ab } = await rig.pair();
    const [seen, requests] = [[], []];
    const cb = () => seen.push({ arg: 'payload' });
    const act = (data) =>
      void requests.push(x.ucp_am_recv_data_nbx(b, data, room(LONG), LONG, { cb }));
    for (const id of [1, 2, 3]) handle(b, { id, seen, act: id === 1 ? act : undefined });
    await [post(ab, LONG), post(ab, 8, { id: 3 }), post(ab, 8, { id: 2 })][0];
    await requests[0];
    expect(seen.map(({ arg }) => arg)).toEqual([1, 3, 2, 'payload']);
  });

  test('A17 the older calls mix with the newer', async () => {
    const { b, ab } = await rig.pair();
    const [older, newer] = [[], handle(b, { id: 2 })];
    x.ucp_worker_set_am_handler(b, 1, (arg, _, length) => void older.push([arg, length]), 'arg', 1);
    for (const id of [1, 2]) x.ucp_am_send_nb(ab, id, pattern(LONG), LONG, 8, null, 0);
    post(ab, 8, { header: bytes(1) });
    expect(await post(ab, LONG)).toBe(INVALID);
    expect([older, newer[0].recv_attr, rig.log.length]).toEqual([[['arg', LONG]], 0, 2]);
  });
});
