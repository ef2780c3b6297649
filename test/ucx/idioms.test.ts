// The ways in which C programs use UCX, and the calls that only ask.
import { join } from 'node:path';
import * as x from 'ucg-emu/ucx';
import { afterEach, expect, test, vi } from 'vitest';
import { folderWith } from '../support/ucg.js';
import {
  ALL,
  bytes,
  LONG,
  made,
  onEachTransport,
  read,
  recv,
  room,
  send,
  write,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_ERR_INVALID_PARAM: INVALID } = x;

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function printed(print, ...args) {
  let text = '';
  print(...args, { write: (part) => (text += part) });
  return text;
}

onEachTransport(
  (rig) => {
    test("awaiting a request of one's own waits, each time that it is used", async () => {
      const { b, ab } = await rig.pair();
      const [request, into] = [{ mine: 1 }, room(1)];
      for (const value of [7, 8]) {
        expect(recv(b, into, 1n, { request }) === request).toBe(true);
        setTimeout(() => send(ab, bytes(value), 1n));
        expect([await request, into[0]]).toEqual([OK, value]);
      }
      expect(Object.keys(request)).toEqual(['mine']);
    });

    test('each operation calls its own member of param.cb', async () => {
      const { b, ab, ba } = await rig.pair();
      const called = [];
      const members = ['recv_am', 'recv_stream', 'recv', 'send'];
      const param = { cb: Object.fromEntries(members.map((m) => [m, () => called.push(m)])) };
      const fetched = new Promise((resolve) => {
        const cb = (_, __, ___, data) =>
          resolve(x.ucp_am_recv_data_nbx(b, data, room(LONG), LONG, param));
        x.ucp_worker_set_am_recv_handler(b, { id: 1, cb });
      });
      x.ucp_am_send_nbx(ab, 1, null, 0, room(LONG), LONG);
      await fetched;
      await Promise.all([read(ba, room(1), param), write(ab, bytes(1))]);
      await Promise.all([recv(b, room(1), 1n, param), send(ab, bytes(1), 1n)]);
      await x.ucp_ep_flush_nbx(ab, param);
      expect(called).toEqual(members);
    });

    test.each([ALL, ~0n, -1, 2 ** 64])(
      'a field_mask of %s selects every field',
      async (field_mask) => {
        const attr = { field_mask };
        x.ucp_worker_query(await rig.worker({ field_mask, name: 'mine' }), attr);
        expect(attr).toMatchObject({ name: 'mine', max_am_header: 8140 });
      },
    );

    test('a handler needs its callback field, which may be NULL', async () => {
      const worker = await rig.worker();
      const params = [
        { id: 1 },
        { id: 1, cb: () => OK, field_mask: x.UCP_AM_HANDLER_PARAM_FIELD_ID },
        { id: 1, cb: null },
      ];
      const statuses = params.map((param) => x.ucp_worker_set_am_recv_handler(worker, param));
      expect(statuses).toEqual([INVALID, INVALID, OK]);
    });

    test('wait_mem ends when a put has landed, with no wakeup feature', async () => {
      const { b, ab } = await rig.pair({ features: x.UCP_FEATURE_RMA });
      const cell = bytes(0);
      const { at, rkey } = rig.expose(b, ab, cell);
      setTimeout(() => x.ucp_put_nbi(ab, bytes(5), 1, at, rkey));
      await x.ucp_worker_wait_mem(b, cell);
      expect(cell[0]).toBe(5);
    });

    test('advice must be about mapped memory, and keys have an order', async () => {
      const { a, b, ab } = await rig.pair();
      const buffer = room(16);
      const [one, other] = [rig.expose(b, ab, buffer), rig.expose(b, ab, room(1))];
      const advise = (address, length, advice = x.UCP_MADV_WILLNEED) =>
        x.ucp_mem_advise(b.context, one.memh, { address, length, advice });
      expect([advise(buffer.subarray(8), 8), advise(one.at, 16)]).toEqual([OK, OK]);
      for (const wrong of [[buffer.subarray(8), 9], [room(16), 1], [buffer], [buffer, 1, 2]]) {
        expect(advise(...wrong)).toBe(INVALID);
      }
      const order = (p, q) => made(x.ucp_rkey_compare, a, p, q, { field_mask: 0 });
      expect(order(one.rkey, ab.unpackKey(one.memh.packKey()))).toBe(0);
      expect([order(one.rkey, other.rkey), order(other.rkey, one.rkey)].sort()).toEqual([-1, 1]);
    });

    test('an address tells which worker it is of', async () => {
      const { a, b } = await rig.pair();
      const uids = [a, a, b].map(({ address }) => {
        const attr = { field_mask: x.UCP_WORKER_ADDRESS_ATTR_FIELD_UID };
        expect(x.ucp_worker_address_query(address, attr)).toBe(OK);
        return attr.worker_uid;
      });
      expect([uids[0] === uids[1], uids[0] === uids[2]]).toEqual([true, false]);
    });

    test('the older calls test, release and disconnect', async () => {
      const { b, ab } = await rig.pair();
      const [request, info] = [recv(b, room(4), 3n), {}];
      expect(x.ucp_request_test(request, info)).toBe(x.UCS_INPROGRESS);
      send(ab, bytes(1, 2), 3n);
      expect(await x.ucp_disconnect_nb(ab)).toBe(OK);
      expect([x.ucp_request_test(request, info), info]).toEqual([
        OK,
        { sender_tag: 3n, length: 2 },
      ]);
      x.ucp_request_release(request);
      expect(send(ab, bytes(1), 3n)).toBe(x.UCS_ERR_NOT_CONNECTED);
    });

    test('each object prints what it is', async () => {
      const { a, ab } = await rig.pair({ name: 'mine', features: 0x21 });
      expect(printed(x.ucp_context_print_info, a.context)).toContain('features: tag, stream\n');
      expect(printed(x.ucp_worker_print_info, a)).toContain("# UCP worker 'mine'\n");
      expect(printed(x.ucp_ep_print_info, ab)).toContain('rendezvous from: 262144 bytes\n');
      expect(printed(x.ucp_mem_print_info, '4k', a.context)).toContain('4096 bytes');
      expect(printed(x.ucp_mem_print_info, '4k,cuda', a.context)).toContain('not a size of host');
    });
  },
  ['memory'],
);

test('the library gives one version in every form', () => {
  const [parts, attr, log] = [[{}, {}, {}], {}, vi.fn()];
  x.ucp_get_version(...parts);
  expect([parts.map(({ value }) => value).join('.'), x.ucp_get_version_string()]).toEqual([
    '1.17.0',
    '1.17.0',
  ]);
  expect(x.UCP_API_VERSION).toBe(0x01_11_00_00);
  expect([x.ucp_lib_query(attr), attr]).toEqual([OK, { max_thread_level: 0 }]);
  for (const minor of [8, 17, 99]) made(x.ucp_init_version, 1, minor, { features: 1 }, { log });
  expect(log.mock.calls).toEqual([[expect.stringContaining('UCP 1.99')]]);
});

test('a datatype tells its packed size', () => {
  vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const sizeOf = (datatype, attr) => x.ucp_dt_query(datatype, attr) || attr.packed_size;
  const ops = { start_pack: (_, __, count) => count, packed_size: (n) => 3 * n, finish: vi.fn() };
  const iov = [3, 4].map((length) => ({ buffer: room(9), length }));
  expect([
    sizeOf(x.ucp_dt_make_contig(8), {}),
    sizeOf(x.ucp_dt_make_contig(8), { count: 5 }),
    sizeOf(x.ucp_dt_make_iov(), { buffer: iov, count: 2 }),
    sizeOf(x.ucp_dt_make_iov(), { count: 2 }),
    sizeOf(made(x.ucp_dt_create_generic, ops, null), { buffer: [], count: 5 }),
  ]).toEqual([8, 40, 7, INVALID, 15]);
  expect(ops.finish).toHaveBeenCalledOnce();
});

test('fast_elems lists the fast callbacks, and ends in an empty one', () => {
  const [cbq, cb] = [{}, () => 0];
  x.ucs_callbackq_init(cbq);
  const [first] = ['a', 'b'].map((arg) => x.ucs_callbackq_add(cbq, cb, arg));
  x.ucs_callbackq_remove(cbq, first);
  expect(cbq.fast_elems).toHaveLength(x.UCS_CALLBACKQ_FAST_COUNT + 1);
  expect(cbq.fast_elems.slice(0, 2)).toMatchObject([{ cb, arg: 'b' }, { cb: null }]);
});

const thresholdFrom = (prefix, path) => made(x.ucp_config_read, prefix, path).env.UCX_RNDV_THRESH;

test('a prefix comes before its older spelling, which comes before the plain name and the file', () => {
  const path = join(folderWith({ 'ucx.conf': 'APP_UCX_RNDV_THRESH=1' }), 'ucx.conf');
  const seen = [thresholdFrom('APP', path)];
  for (const name of ['UCX', 'UCX_APP', 'APP_UCX']) {
    vi.stubEnv(`${name}_RNDV_THRESH`, `${seen.length + 1}`);
    seen.push(thresholdFrom('APP', path));
  }
  expect(seen).toEqual(['1', '2', '3', '4']);
});

test('a configuration file reads alike however it was saved, and a missing one is ignored', () => {
  const text = '# mine\n[Default]\nUCX_IB_GID_INDEX=3\n\n ucx_rndv_thresh = 8k ; why\n';
  const windows = Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  const folder = folderWith({ plain: text, windows, wrong: '\nUCX_TLS tcp' });
  const thresholds = ['plain', 'windows', 'missing'].map((name) =>
    thresholdFrom(null, join(folder, name)),
  );
  expect(thresholds).toEqual(['8k', '8k', undefined]);
  const error = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  expect(x.ucp_config_read(null, join(folder, 'wrong'), {})).toBe(INVALID);
  expect(x.ucp_config_read(null, folder, {})).toBe(x.UCS_ERR_IO_ERROR);
  expect(error.mock.calls.join()).toMatch(/wrong:2: expected UCX_NAME=value.*not a file/);
});
