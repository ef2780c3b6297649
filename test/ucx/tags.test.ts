// Each test is named after the row of the UCX recording that it holds us to.
import * as x from 'ucg-emu/ucx';
import { expect, test } from 'vitest';
import {
  ALL,
  bytes,
  FORCE_IMM,
  LONG,
  NO_IMM,
  noting,
  onEachTransport,
  outcome,
  pattern,
  recv,
  room,
  roundTrip,
  same,
  send,
  sendSync,
  statusOf,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_INPROGRESS: PENDING, UCS_ERR_MESSAGE_TRUNCATED: TRUNCATED } = x;
const info = (sender_tag, length) => ({ sender_tag, length });

onEachTransport((rig) => {
  /** The tags that receives with these [tag, mask] get, after messages with these tags arrive. */
  async function tagsTaken(sent, receives) {
    const { b, ab } = await rig.pair();
    for (const tag of sent) send(ab, bytes(1), tag);
    await roundTrip(ab);
    return receives.map(([tag, mask]) => {
      const tag_info = {};
      recv(b, room(1), tag, { recv_info: { tag_info } }, mask);
      return tag_info.sender_tag;
    });
  }

  test('T1 mask 0 matches anything', async () => {
    expect(await tagsTaken([77n], [[5n, 0n]])).toEqual([77n]);
  });

  test('T2 all 64 bits count', async () => {
    const top = 2n ** 63n;
    const receives = [
      [5n, ALL],
      [top, top],
      [ALL, ALL],
    ];
    expect(await tagsTaken([4n, 5n + top, ALL], receives)).toEqual([undefined, 5n + top, ALL]);
  });

  test('T3 bits outside the mask are ignored on both sides', async () => {
    const receive = [0xabffn, 0xff00n];
    expect(await tagsTaken([0xac12n, 0x77ab12n], [receive, receive])).toEqual([
      0x77ab12n,
      undefined,
    ]);
  });

  test.each([
    [0n, ALL],
    [ALL, 0n],
  ])('T4 the earlier post wins (masks %s, %s)', async (...masks) => {
    const { b, ab } = await rig.pair();
    const requests = masks.map((mask) => recv(b, room(1), 7n, null, mask));
    send(ab, bytes(1), 7n);
    await roundTrip(ab);
    expect(requests.map(statusOf)).toEqual([OK, PENDING]);
  });

  test('T5 wildcards take messages in the order that they arrived', async () => {
    const any = [0n, 0n];
    expect(await tagsTaken([3n, 1n, 3n, 2n], [[2n, ALL], any, any, any])).toEqual([2n, 3n, 1n, 3n]);
  });

  test('T6 matching is ordered and completion is not', async () => {
    const { b, ab } = await rig.pair();
    const param = noting();
    const first = recv(b, room(LONG), 1n, param);
    recv(b, room(LONG), 1n, param);
    send(ab, pattern(LONG), 1n);
    send(ab, pattern(8), 1n);
    await first;
    expect(param.calls).toEqual([
      [OK, info(1n, 8)],
      [OK, info(1n, LONG)],
    ]);
  });

  test('T7 an empty message uses up a receive', async () => {
    const { b, ab } = await rig.pair();
    const [param, into] = [noting(), room(4)];
    recv(b, into, 1n, param);
    x.ucp_tag_recv_nbx(b, null, 0, 1n, ALL, param);
    x.ucp_tag_send_nbx(ab, null, 0, 1n);
    send(ab, bytes(1), 1n);
    await roundTrip(ab);
    expect(param.calls).toEqual([
      [OK, info(1n, 0)],
      [TRUNCATED, info(1n, 1)],
    ]);
    expect(into).toEqual(room(4));
  });

  test('T8 a split element is no error', async () => {
    const { b, ab } = await rig.pair();
    const param = noting({ datatype: x.ucp_dt_make_contig(4) });
    send(ab, pattern(6), 1n);
    await x.ucp_tag_recv_nbx(b, room(8), 2, 1n, ALL, param);
    expect(param.calls).toEqual([[OK, info(1n, 6)]]);
  });

  test.each([
    ['auto', 2 ** 18],
    ['512k', 2 ** 19],
  ])('T9 rendezvous begins at %s', async (setting, size) => {
    const { ab } = await rig.pair({ env: { UCX_RNDV_THRESH: setting } });
    const sends = [size - 1, size].map((length) => send(ab, pattern(length), 1n));
    await roundTrip(ab);
    expect(sends.map(statusOf)).toEqual([OK, PENDING]);
  });

  test.each([
    ['T10 eager', 16, 8, 'auto'],
    ['T12 rendezvous', LONG, 8, 'auto'],
    ['T13 (differs: nothing is written) long and eager', 200_000, 150_000, 'inf'],
  ])('%s: a posted receive is truncated', async (_, sent, wanted, threshold) => {
    const { b, ab } = await rig.pair({ env: { UCX_RNDV_THRESH: threshold } });
    const [param, into] = [noting(), room(wanted)];
    const request = recv(b, into, 9n, param);
    expect(await outcome(send(ab, pattern(sent), 9n))).toBe(OK);
    await request;
    expect(param.calls).toEqual([[TRUNCATED, info(9n, sent)]]);
    expect(same(into, room(wanted))).toBe(true);
    expect(x.ucp_tag_probe_nb(b, 0n, 0n, 0)).toBeNull();
  });

  test('T11 T12 a queued message is truncated', async () => {
    const { b, ab } = await rig.pair();
    const [, , long] = [16, 16, LONG].map((length) => send(ab, pattern(length), 9n));
    await roundTrip(ab);
    const param = noting();
    expect(recv(b, room(8), 9n, param)).toBe(TRUNCATED);
    expect(param.calls).toEqual([]);
    const requests = [recv(b, room(8), 9n, { ...param, ...NO_IMM }), recv(b, room(8), 9n, param)];
    expect(requests.map(x.UCS_PTR_IS_PTR)).toEqual([true, true]);
    expect(param.calls).toEqual([
      [TRUNCATED, info(9n, 16)],
      [TRUNCATED, info(9n, LONG)],
    ]);
    expect(await long).toBe(OK);
  });

  test.each([8, 0])('T14 a synchronous send of %i bytes waits for a receive', async (length) => {
    const { b, ab } = await rig.pair();
    const request = sendSync(ab, pattern(length), 1n);
    await roundTrip(ab);
    const [, message] = [0, 1].map((remove) => x.ucp_tag_probe_nb(b, 1n, ALL, remove));
    await roundTrip(ab);
    expect(statusOf(request)).toBe(PENDING);
    expect(x.ucp_tag_msg_recv_nbx(b, room(4), 4, message)).toBe(length > 4 ? TRUNCATED : null);
    expect(await request).toBe(OK);
  });

  test('T15 T17 an eager send ends within the call', async () => {
    const { ab } = await rig.pair();
    const param = noting();
    expect(send(ab, pattern(8), 1n, param)).toBeNull();
    expect(param.calls).toEqual([]);
    const request = send(ab, pattern(8), 1n, { ...param, ...NO_IMM });
    expect([x.UCS_PTR_IS_PTR(request), statusOf(request), param.calls]).toEqual([true, OK, [[OK]]]);
  });

  test('T16 a send on a new endpoint is a request', async () => {
    const request = send(rig.connect(await rig.worker(), await rig.worker()), pattern(8), 1n);
    expect([statusOf(request), await request]).toEqual([PENDING, OK]);
  });

  test('T18 a send that must be immediate', async () => {
    const { a, b, ab } = await rig.pair();
    const both = { op_attr_mask: NO_IMM.op_attr_mask | FORCE_IMM.op_attr_mask };
    const fresh = rig.connect(await rig.worker(), b);
    expect(send(fresh, pattern(8), 1n, FORCE_IMM)).toBe(x.UCS_ERR_NO_RESOURCE);
    expect(send(ab, pattern(LONG), 1n, FORCE_IMM)).toBe(x.UCS_ERR_NO_RESOURCE);
    expect(send(ab, pattern(8), 1n, both)).toBe(x.UCS_ERR_NO_RESOURCE);
    expect(send(ab, pattern(8), 2n, FORCE_IMM)).toBeNull();
    expect(statusOf(sendSync(rig.connect(a, b), pattern(8), 3n, FORCE_IMM))).toBe(PENDING);
    await Promise.all([roundTrip(ab), roundTrip(fresh)]);
    const found = [1n, 2n, 3n].map((tag) => x.ucp_tag_probe_nb(b, tag, ALL, 0) !== null);
    expect(found).toEqual([false, true, true]);
  });

  test.each([8, 200_000])(
    'T19 T20 T21 %i queued bytes are received within the call',
    async (length) => {
      const { b, ab } = await rig.pair();
      for (let i = 0; i < 2; i++) send(ab, pattern(length), 4n);
      await roundTrip(ab);
      const [param, into] = [noting({ recv_info: { tag_info: {} } }), room(length)];
      expect(recv(b, into, 4n, param)).toBeNull();
      expect([param.calls, param.recv_info.tag_info]).toEqual([[], info(4n, length)]);
      expect(same(into, pattern(length))).toBe(true);
      expect(x.UCS_PTR_IS_PTR(recv(b, into, 4n, { ...param, ...NO_IMM }))).toBe(true);
      expect(param.calls).toEqual([[OK, info(4n, length)]]);
    },
  );

  test('T22 a receive that must be immediate leaves nothing posted', async () => {
    const { b, ab } = await rig.pair();
    expect(recv(b, room(8), 1n, FORCE_IMM)).toBe(x.UCS_ERR_NO_RESOURCE);
    send(ab, pattern(8), 1n);
    await roundTrip(ab);
    expect(recv(b, room(8), 1n, FORCE_IMM)).toBeNull();
  });

  test('T23 the older receives always give a request', async () => {
    const { b, ab } = await rig.pair();
    const [calls, byte] = [[], x.ucp_dt_make_contig(1)];
    const cb = (_, ...rest) => calls.push(rest);
    for (let i = 0; i < 3; i++)
      expect(x.ucp_tag_send_nb(ab, pattern(8), 8, byte, 1n, cb)).toBeNull();
    await roundTrip(ab);
    const requests = [
      x.ucp_tag_recv_nb(b, room(8), 8, byte, 1n, ALL, cb),
      x.ucp_tag_recv_nb(b, room(4), 4, byte, 1n, ALL, cb),
      x.ucp_tag_msg_recv_nb(b, room(8), 8, byte, x.ucp_tag_probe_nb(b, 1n, ALL, 1), cb),
    ];
    expect(requests.every(x.UCS_PTR_IS_PTR)).toBe(true);
    expect(calls).toEqual([OK, TRUNCATED, OK].map((status) => [status, info(1n, 8)]));
    recv(b, room(8), 2n);
    await x.ucp_tag_send_sync_nb(ab, pattern(8), 8, byte, 2n, cb);
    expect(calls.at(-1)).toEqual([OK]);
  });

  test("T24 the forms with the caller's request", async () => {
    const { b, ab } = await rig.pair();
    const [byte, sending, waiting, short, found] = [x.ucp_dt_make_contig(1), {}, {}, {}, {}];
    expect(x.ucp_tag_send_nbr(ab, pattern(8), 8, byte, 1n, sending)).toBe(OK);
    expect(x.ucp_tag_recv_nbr(b, room(LONG), LONG, byte, 2n, ALL, waiting)).toBe(OK);
    expect([x.ucp_tag_recv_request_test(waiting, found), found]).toEqual([PENDING, {}]);
    expect(x.ucp_tag_send_nbr(ab, pattern(LONG), LONG, byte, 2n, sending)).toBe(PENDING);
    while (!x.ucp_request_is_completed(waiting)) await x.ucp_worker_wait(b);
    expect([x.ucp_tag_recv_request_test(waiting, found), found]).toEqual([OK, info(2n, LONG)]);
    expect(x.ucp_tag_recv_nbr(b, room(4), 4, byte, 1n, ALL, short)).toBe(OK);
    expect(statusOf(short)).toBe(TRUNCATED);
  });

  test('T25 a probe repeats the oldest message that no receive took', async () => {
    const { b, ab } = await rig.pair();
    recv(b, room(8), 1n);
    for (const tag of [1n, 2n, 3n]) send(ab, pattern(Number(tag)), tag);
    await roundTrip(ab);
    const found = [{}, {}];
    const [message] = found.map((each) => x.ucp_tag_probe_nb(b, 0n, 0n, 0, each));
    expect(found).toEqual([info(2n, 2), info(2n, 2)]);
    expect(x.ucp_tag_msg_recv_nbx(b, room(8), 8, message)).toBe(x.UCS_ERR_INVALID_PARAM);
  });

  test('T26 a removed message is hidden, and can be received in any order', async () => {
    const { b, ab } = await rig.pair();
    for (const length of [LONG, 8]) send(ab, pattern(length), 1n);
    await roundTrip(ab);
    const [found, into] = [[{}, {}], room(LONG)];
    const [long, short] = found.map((each) => x.ucp_tag_probe_nb(b, 1n, ALL, 1, each));
    expect(found).toEqual([info(1n, LONG), info(1n, 8)]);
    expect(statusOf(recv(b, room(8), 1n))).toBe(PENDING);
    expect(x.ucp_tag_msg_recv_nbx(b, into, 8, short)).toBeNull();
    expect(x.ucp_tag_msg_recv_nbx(b, into, 8, short)).toBe(x.UCS_ERR_INVALID_PARAM);
    expect(await x.ucp_tag_msg_recv_nbx(b, into, LONG, long)).toBe(OK);
    expect(same(into, pattern(LONG))).toBe(true);
  });
});
