import * as x from 'ucg-emu/ucx';
import { expect, test } from 'vitest';
import {
  bytes,
  LONG,
  onEachTransport,
  pattern,
  recv,
  room,
  roundTrip,
  send,
  watching,
  write,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_ERR_BUSY: BUSY } = x;

/** Starts a wait, and gives a way to ask whether it has ended. */
function sleep(worker) {
  const sleeper = { awake: false };
  sleeper.ended = x.ucp_worker_wait(worker).then(() => (sleeper.awake = true));
  return sleeper;
}

onEachTransport((rig) => {
  test('E24 (differs: any news is BUSY) arming', async () => {
    const { b, ab, next } = await rig.dial();
    const conn_request = await next();
    expect([x.ucp_worker_arm(b), x.ucp_worker_arm(b)]).toEqual([BUSY, OK]);
    x.ucp_ep_create(b, { conn_request }, {});
    send(ab, bytes(1), 1n);
    await roundTrip(ab);
    expect([x.ucp_worker_arm(b), x.ucp_worker_arm(b)]).toEqual([BUSY, OK]);
  });

  test('E25 one arm clears two signals, and progress clears none', async () => {
    const a = await rig.worker();
    expect([x.ucp_worker_signal(a), x.ucp_worker_signal(a)]).toEqual([OK, OK]);
    expect([x.ucp_worker_progress(a), x.ucp_worker_arm(a), x.ucp_worker_arm(a)]).toEqual([
      0,
      BUSY,
      OK,
    ]);
    expect(x.ucp_worker_get_efd(a, {})).toBe(x.UCS_ERR_UNSUPPORTED);
  });

  test('E26 a wait ends for a signal or for news, but not for an old message', async () => {
    const { b, ab } = await rig.pair();
    x.ucp_worker_signal(b);
    expect(await x.ucp_worker_wait(b)).toBe(OK);
    for (const look of [x.ucp_worker_wait, x.ucp_worker_progress]) {
      send(ab, bytes(1), 1n);
      await roundTrip(ab);
      await look(b);
    }
    const sleeper = sleep(b);
    await roundTrip(ab);
    expect(sleeper.awake).toBe(false);
    x.ucp_worker_signal(b);
    await sleeper.ended;
    expect(x.ucp_worker_arm(b)).toBe(OK);
  });

  test('a wait ends only after the handler of a client or of a failure has run', async () => {
    const [a, b, client, accepted] = [await rig.worker(), await rig.worker(), watching(), []];
    const { address } = await b.listen({ onAccept: (ep) => accepted.push(ep) });
    x.ucp_ep_create(a, { sockaddr: address, ...client }, {});
    await b.wait();
    expect(accepted).toHaveLength(1);
    await roundTrip(accepted[0]);
    void b.close();
    await a.wait();
    expect(client.errors).toHaveLength(1);
  });

  test('an event mask picks what ends a wait', async () => {
    const { a, b, ab, ba } = await rig.pair({ events: x.UCP_WAKEUP_TAG_SEND });
    const sleeper = sleep(a);
    send(ab, pattern(LONG), 1n);
    send(ba, bytes(1), 1n);
    write(ba, bytes(1));
    await roundTrip(ba);
    expect(sleeper.awake).toBe(false);
    recv(b, room(LONG), 1n);
    await sleeper.ended;
  });
});
