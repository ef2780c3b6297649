import * as x from 'ucg-emu/ucx';
import { describe, expect, test } from 'vitest';
import {
  bytes,
  FORCE,
  kill,
  LONG,
  made,
  noting,
  onEachTransport,
  outcome,
  pattern,
  PEER,
  read,
  recv,
  room,
  roundTrip,
  same,
  send,
  sendSync,
  statusOf,
  until,
  watching,
  write,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_INPROGRESS: PENDING, UCS_ERR_INVALID_PARAM: INVALID } = x;
const { UCS_ERR_CANCELED: CANCELED, UCS_ERR_REJECTED: REJECTED } = x;
const { UCS_ERR_ENDPOINT_TIMEOUT: TIMEOUT, UCS_ERR_CONNECTION_RESET: RESET } = x;
const { UCS_ERR_NOT_CONNECTED: NOT_CONNECTED } = x;
const NONE = { err_mode: x.UCP_ERR_HANDLING_MODE_NONE };
/** A peer that dies with bytes of ours unread may be seen either way. */
const GONE = expect.toBeOneOf([TIMEOUT, RESET]);

const unmatchedSends = (ep, param) => [
  send(ep, pattern(LONG), 1n, param),
  sendSync(ep, pattern(8), 2n, param),
];

async function firstError({ errors }) {
  await until(() => errors.length > 0);
  return errors[0];
}

onEachTransport((rig) => {
  test('E1 a send waits until the server accepts', async () => {
    const flags = x.UCP_EP_PARAMS_FLAGS_CLIENT_SERVER | x.UCP_EP_PARAMS_FLAGS_SEND_CLIENT_ID;
    const { b, ab, sockaddr, next } = await rig.dial(
      { flags, name: 'mine' },
      { client_id: 2n ** 63n },
    );
    const sending = send(ab, bytes(1), 1n);
    const [conn_request, asked, ends] = [await next(), {}, {}];
    x.ucp_conn_request_query(conn_request, asked);
    expect(statusOf(sending)).toBe(PENDING);
    const other = await rig.worker();
    made(x.ucp_ep_create, other, { conn_request });
    expect([await recv(other, room(1), 1n), await sending]).toEqual([OK, OK]);
    expect(x.ucp_ep_create(b, { conn_request }, {})).toBe(INVALID);
    x.ucp_ep_query(ab, ends);
    expect(asked).toEqual({ client_address: ends.local_sockaddr, client_id: 2n ** 63n });
    expect(ends).toMatchObject({ name: 'mine', remote_sockaddr: sockaddr });
    expect(ends.transports.entries[0].transport_name).toBe(rig.transport);
  });

  test('E1 a client chooses its own address', async () => {
    const { listener, sockaddr: local_sockaddr } = await rig.listen(await rig.worker());
    const [server, asked] = [await rig.listen(listener.worker), {}];
    const client = await rig.worker();
    x.ucp_listener_destroy(listener);
    made(x.ucp_ep_create, client, { sockaddr: server.sockaddr, local_sockaddr });
    x.ucp_conn_request_query(await server.next(), asked);
    expect(asked.client_address).toEqual(local_sockaddr);
  });

  test('E2 a rejection reaches the sends, and then the handler', async () => {
    const param = noting();
    const { ab, listener, next } = await rig.dial(watching(PEER, param.calls));
    send(ab, bytes(1), 1n, param);
    expect(x.ucp_listener_reject(listener, await next())).toBe(OK);
    await until(() => param.calls.length === 2);
    expect(param.calls).toEqual([[REJECTED], REJECTED]);
  });

  test('E3 nobody listens', async () => {
    const a = await rig.worker();
    const { listener, sockaddr } = await rig.listen(a);
    x.ucp_listener_destroy(listener);
    const client = watching();
    const ep = made(x.ucp_ep_create, a, { sockaddr, ...client });
    expect([await send(ep, bytes(1), 1n), await firstError(client)]).toEqual([
      NOT_CONNECTED,
      NOT_CONNECTED,
    ]);
  });

  test('E4 (differs: free once destroyed) a port in use', async () => {
    const { b, listener, sockaddr } = await rig.socketPair();
    const params = { sockaddr, accept_handler: { cb: () => undefined } };
    expect(await x.ucp_listener_create(b, params, {})).toBe(x.UCS_ERR_BUSY);
    x.ucp_listener_destroy(listener);
    expect(await x.ucp_listener_create(b, params, {})).toBe(OK);
  });

  test('E5 endpoints and requests outlive their listener', async () => {
    const { a, b, ab, listener, sockaddr, next } = await rig.socketPair();
    const sending = send(made(x.ucp_ep_create, a, { sockaddr }), bytes(1), 1n);
    const conn_request = await next();
    x.ucp_listener_destroy(listener);
    await roundTrip(ab);
    expect(statusOf(sending)).toBe(PENDING);
    made(x.ucp_ep_create, b, { conn_request });
    expect(await sending).toBe(OK);
  });

  test('E5 a client that the handler has not seen is rejected', async () => {
    const a = await rig.worker();
    const { listener, sockaddr } = await rig.listen(a);
    const admit = listener.lobby.admit.bind(listener.lobby);
    listener.lobby.admit = (channel) => (admit(channel), x.ucp_listener_destroy(listener));
    expect(await send(made(x.ucp_ep_create, a, { sockaddr }), bytes(1), 1n)).toBe(REJECTED);
  });

  test('E6 bad parameters', async () => {
    const { a, ab } = await rig.pair();
    const [sockaddr, handler] = [{ port: 0 }, { cb: () => undefined }];
    const both = { sockaddr, accept_handler: handler, conn_handler: handler };
    for (const params of [{ sockaddr }, both, { conn_handler: handler }]) {
      expect(await x.ucp_listener_create(a, params, {})).toBe(INVALID);
    }
    for (const params of [{}, { field_mask: 0, address: a.address }, { sockaddr: { port: 1e5 } }]) {
      expect(x.ucp_ep_create(a, params, {})).toBe(INVALID);
    }
    expect(x.ucp_ep_query(ab, { field_mask: x.UCP_EP_ATTR_FIELD_LOCAL_SOCKADDR })).toBe(
      NOT_CONNECTED,
    );
  });

  test('E7 a client in PEER mode and a server in NONE mode', async () => {
    const client = watching();
    const { b, next } = await rig.dial(client);
    expect(x.ucp_ep_create(b, { conn_request: await next(), ...NONE }, {})).toBe(
      x.UCS_ERR_UNSUPPORTED,
    );
    expect(await firstError(client)).toBe(NOT_CONNECTED);
  });

  test.each([
    ['socketPair', PEER, TIMEOUT, TIMEOUT],
    ['socketPair', NONE, CANCELED, TIMEOUT],
    ['pair', PEER, CANCELED, OK],
  ])('E8 E9 a flush close of a %s in mode %o', async (kind, mode, ownReceive, unmatched) => {
    const { b, ab, ba } = await rig[kind]({}, mode, mode);
    const { at, rkey } = rig.expose(b, ab, pattern(8));
    const work = [x.ucp_get_nbx(ab, room(8), 8, at, rkey), write(ab, pattern(8 * LONG))];
    const [receive, sends, into] = [read(ab, room(1)), unmatchedSends(ab), room(8 * LONG)];
    expect(await x.ucp_ep_close_nbx(ab)).toBe(OK);
    expect([...work, receive].map(statusOf)).toEqual([OK, OK, ownReceive]);
    expect([read(ba, into), same(into, pattern(8 * LONG))]).toEqual([null, true]);
    if (kind === 'pair') for (const tag of [1n, 2n]) recv(b, room(LONG), tag);
    expect(await Promise.all(sends)).toEqual([unmatched, unmatched]);
    expect(send(ab, bytes(1), 1n)).toBe(NOT_CONNECTED);
  });

  test.each([
    ['E10 a flush close', {}, RESET],
    ['E11 a force close', FORCE, TIMEOUT],
  ])('%s as the peer sees it', async (_, how, status) => {
    const [client, server] = [watching(), watching()];
    const { ab } = await rig.socketPair({}, client, server);
    await x.ucp_ep_close_nbx(ab, how);
    await firstError(server);
    expect([client.errors, server.errors]).toEqual([[], [status]]);
  });

  test('E10 both sides close at once, with work outstanding', async () => {
    const { a, ab, ba } = await rig.socketPair();
    const { at, rkey } = rig.expose(a, ba, pattern(8));
    const get = x.ucp_get_nbx(ba, room(8), 8, at, rkey);
    const closes = [ab, ba].map((ep) => outcome(x.ucp_ep_close_nb(ep, x.UCP_EP_CLOSE_MODE_FLUSH)));
    expect(await Promise.all([get, ...closes])).toEqual([OK, OK, OK]);
  });

  test('E12 (differs: no orphan hangs) the peer does not see an address endpoint close', async () => {
    const peer = watching();
    const { b, ab, ba } = await rig.pair({}, PEER, peer);
    const receive = recv(b, room(LONG), 1n);
    send(ab, pattern(LONG), 1n);
    x.ucp_ep_close_nb(ab, x.UCP_EP_CLOSE_MODE_FORCE);
    expect(await receive).toBe(CANCELED);
    await roundTrip(ba);
    expect(peer.errors).toEqual([]);
  });

  test.each(['pair', 'socketPair'])(
    'E13 a force close of a %s cancels everything',
    async (kind) => {
      const { b, ab } = await rig[kind]({}, PEER, PEER);
      const { at, rkey } = rig.expose(b, ab, pattern(8));
      const [param, into] = [noting(), room(8)];
      send(ab, bytes(1), 7n);
      read(ab, room(1), param);
      unmatchedSends(ab, param);
      x.ucp_get_nbx(ab, into, 8, at, rkey, param);
      expect(x.ucp_ep_close_nbx(ab, FORCE)).toBeNull();
      expect(await recv(b, room(1), 7n)).toBe(OK);
      expect(param.calls.map(([status]) => status)).toEqual(Array(4).fill(CANCELED));
      expect(into).toEqual(room(8));
    },
  );

  test('E14 a force close needs PEER mode', async () => {
    const { ab } = await rig.pair();
    expect(x.ucp_ep_close_nbx(ab, FORCE)).toBe(INVALID);
    await roundTrip(ab);
  });

  describe.each(['pair', 'socketPair'])('the death of the peer of a %s', (kind) => {
    test('E15 fails stream receives, then calls the handler, then fails sends', async () => {
      const order = [];
      const noted = (name) => ({
        cb: (...args) => order.push([name, args.find(Number.isInteger)]),
      });
      const { b, ab } = await rig[kind]({}, { ...PEER, err_handler: noted('handler') });
      const requests = [read(ab, room(1), noted('stream')), ...unmatchedSends(ab, noted('send'))];
      await roundTrip(ab);
      await Promise.all([kill(b), ...requests]);
      expect(order).toEqual(['stream', 'handler', 'send', 'send'].map((name) => [name, TIMEOUT]));
    });

    test('E16 E17 (differ) in NONE mode fails requests too, and calls no handler', async () => {
      const client = watching(NONE);
      const { b, ab } = await rig[kind]({}, client);
      const requests = [read(ab, room(1)), ...unmatchedSends(ab)];
      await roundTrip(ab);
      await kill(b);
      expect([await Promise.all(requests), client.errors]).toEqual([Array(3).fill(TIMEOUT), []]);
    });

    test.each([
      [PEER, CANCELED],
      [{}, TIMEOUT],
    ])('E17 E18 E19 in mode %o leaves its messages', async (mode, orphan) => {
      const client = watching(mode);
      const { a, b, ab, ba } = await rig[kind]({}, client);
      const unmatched = recv(a, room(1), 9n);
      for (const length of [8, LONG]) send(ba, pattern(length), 1n);
      await roundTrip(ba);
      await kill(b);
      expect(await firstError(client)).toBe(TIMEOUT);
      expect([recv(a, room(8), 1n), await recv(a, room(LONG), 1n)]).toEqual([null, orphan]);
      await x.ucp_ep_destroy(ab);
      expect(statusOf(unmatched)).toBe(PENDING);
    });

    test.each([PEER, {}])(
      'E20 (differs: no hang) in mode %o fails a matched receive',
      async (mode) => {
        const param = noting();
        const { a, b, ba } = await rig[kind]({}, watching(mode, param.calls));
        send(ba, pattern(LONG), 1n);
        await roundTrip(ba);
        await Promise.all([recv(a, room(LONG), 1n, param), kill(b)]);
        expect(param.calls).toEqual([GONE, [GONE, expect.anything()]]);
      },
    );
  });

  test("E21 E22 (differ: the document wins) a failed endpoint gives its handler's status", async () => {
    const client = watching();
    const { a, b, ab, ba } = await rig.socketPair({}, client);
    const { at, rkey } = rig.expose(b, ab, room(8));
    await x.ucp_ep_destroy(ba);
    expect(await firstError(client)).toBe(RESET);
    const results = [
      send(ab, room(8), 1n),
      ...unmatchedSends(ab),
      write(ab, room(8)),
      x.ucp_am_send_nbx(ab, 1, null, 0, null, 0),
      x.ucp_put_nbx(ab, room(8), 8, at, rkey),
      x.ucp_get_nbx(ab, room(8), 8, at, rkey),
      x.ucp_ep_flush_nbx(ab),
    ];
    expect(results).toEqual(results.map(() => RESET));
    expect(x.ucp_ep_query(ab, { field_mask: x.UCP_EP_ATTR_FIELD_REMOTE_SOCKADDR })).toBe(
      NOT_CONNECTED,
    );
    expect([x.ucp_worker_flush_nbx(a), x.ucp_ep_close_nbx(ab)]).toEqual([null, RESET]);
    expect(x.ucp_ep_close_nbx(ab, FORCE)).toBeNull();
  });

  test.each([
    ['data', 'data'],
    [undefined, 'arg'],
  ])("E23 with user_data %s the handler gets '%s'", async (user_data, wanted) => {
    const calls = [];
    const err_handler = { cb: (arg, ep) => calls.push([arg, ep === ab]), arg: 'arg' };
    const { b, ab } = await rig.pair({}, { ...PEER, err_handler, user_data });
    await kill(b);
    await until(() => calls.length > 0);
    expect(calls).toEqual([[wanted, true]]);
  });
});
