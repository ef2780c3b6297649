import * as x from 'ucg-emu/ucx';
import { expect, test } from 'vitest';
import { RemoteKey } from '../../src/ucp/rma/remote-key.js';
import {
  bytes,
  FORCE_IMM,
  LONG,
  made,
  NO_IMM,
  noting,
  onEachTransport,
  outcome,
  pattern,
  room,
  same,
  send,
  statusOf,
} from '../ucp/rig.js';

const { UCS_OK: OK, UCS_INPROGRESS: PENDING, UCS_ERR_INVALID_PARAM: INVALID } = x;
const { UCP_ATOMIC_OP_ADD: ADD, UCP_ATOMIC_OP_SWAP: SWAP, UCP_ATOMIC_OP_CSWAP: CSWAP } = x;
const WIDE = { datatype: x.ucp_dt_make_contig(8) };
const wide = (...values) => BigUint64Array.from(values);

onEachTransport((rig) => {
  /** b has mapped `memory`, and a has its key. */
  async function target(memory, params) {
    const pair = await rig.pair();
    const { ab } = pair;
    const { at, rkey, memh } = rig.expose(pair.b, ab, memory, params);
    return {
      ...pair,
      at,
      rkey,
      memh,
      memory,
      put: (data, offset = 0, param, key = rkey) =>
        x.ucp_put_nbx(ab, data, data.length, at + BigInt(offset), key, param),
      get: (into, offset = 0, param, key = rkey) =>
        x.ucp_get_nbx(ab, into, into.length, at + BigInt(offset), key, param),
      flush: () => x.ucp_ep_flush(ab),
    };
  }

  test.each([4, 5000, LONG])('R1 %i bytes at an odd offset', async (length) => {
    const { put, get, memory } = await target(room(length + 6));
    const into = room(length);
    put(pattern(length), 3);
    const request = get(into, 3);
    expect([statusOf(request), await request]).toEqual([PENDING, OK]);
    expect(same(memory, Buffer.concat([room(3), pattern(length), room(3)]))).toBe(true);
    expect(same(into, pattern(length))).toBe(true);
  });

  test('R2 a put is over before the memory has changed', async () => {
    const { put, memory, ab } = await target(room(2));
    expect([put(bytes(1, 2)), memory]).toEqual([null, room(2)]);
    const flush = x.ucp_ep_flush_nbx(ab);
    expect([statusOf(flush), await flush, memory]).toEqual([PENDING, OK, bytes(1, 2)]);
  });

  test('R3 accesses are applied in the order issued', async () => {
    const { put, get, a, flush } = await target(room(8 * LONG));
    const into = room(8 * LONG);
    put(bytes(1, 1, 1));
    put(bytes(2, 2), 1);
    get(into);
    put(bytes(3), 8 * LONG - 1);
    expect([x.ucp_worker_fence(a), await flush()]).toEqual([OK, OK]);
    expect([...into.subarray(0, 4), into.at(-1)]).toEqual([1, 2, 2, 0xee, 0xee]);
  });

  test('R4 accesses of no bytes', async () => {
    const { ab, at, rkey } = await target(room(8));
    const param = noting(NO_IMM);
    expect(x.ucp_put_nbx(ab, null, 0, at, rkey, param)).toBeNull();
    expect([x.ucp_get_nbx(ab, null, 0, at, rkey), param.calls]).toEqual([null, []]);
    expect(x.ucp_put_nbx(ab, null, 8, at, rkey)).toBe(INVALID);
  });

  test('R5 a flush with nothing outstanding is over at once', async () => {
    const { a, ab, put } = await target(room(8));
    expect([x.ucp_ep_flush_nbx(ab), x.ucp_worker_flush_nbx(a)]).toEqual([null, null]);
    put(bytes(1));
    const flushes = [x.ucp_ep_flush_nb(ab, 0, null), x.ucp_worker_flush_nb(a, 0, null)];
    expect(flushes.map(statusOf)).toEqual([PENDING, PENDING]);
    expect([await Promise.all(flushes), x.ucp_ep_flush_nbx(ab)]).toEqual([[OK, OK], null]);
  });

  test('R6 a flush does not wait for an unmatched send', async () => {
    const { a, ab } = await rig.pair();
    const request = send(ab, pattern(LONG), 1n);
    expect(await Promise.all([x.ucp_ep_flush(ab), x.ucp_worker_flush(a)])).toEqual([OK, OK]);
    expect(statusOf(request)).toBe(PENDING);
  });

  test('R7 the flags of immediate completion', async () => {
    const { put, get } = await target(room(8));
    const param = noting(NO_IMM);
    for (const access of [put, get])
      expect(access(room(8), 0, FORCE_IMM)).toBe(x.UCS_ERR_NO_RESOURCE);
    expect([x.UCS_PTR_IS_PTR(put(room(8), 0, param)), param.calls]).toEqual([true, [[OK]]]);
  });

  test('R8 the older forms', async () => {
    const { ab, at, rkey, flush } = await target(room(8));
    const [into, calls] = [[room(8), room(8), room(8)], []];
    const cb = (_, ...rest) => calls.push(rest);
    expect(x.ucp_put_nbi(ab, bytes(1, 2), 2, at, rkey)).toBe(OK);
    expect(x.ucp_put_nb(ab, bytes(3, 4), 2, at + 2n, rkey, cb)).toBeNull();
    expect(await x.ucp_put(ab, bytes(5, 6, 7, 7), 4, at + 4n, rkey)).toBe(OK);
    expect(x.ucp_atomic_post(ab, x.UCP_ATOMIC_POST_OP_ADD, 2n ** 56n, 8, at, rkey)).toBe(OK);
    expect(x.ucp_get_nbi(ab, into[0], 8, at, rkey)).toBe(PENDING);
    x.ucp_get_nb(ab, into[1], 8, at, rkey, cb);
    expect([await x.ucp_get(ab, into[2], 8, at, rkey), await flush()]).toEqual([OK, OK]);
    expect([into, calls]).toEqual([into.map(() => pattern(8)), [[OK]]]);
  });

  test('R9 (differs: the document wins) a put counts elements', async () => {
    const { ab, at, rkey, memory, flush } = await target(room(9));
    x.ucp_put_nbx(ab, pattern(9), 2, at, rkey, { datatype: x.ucp_dt_make_contig(4) });
    await flush();
    expect(memory).toEqual(bytes(...pattern(8), 0xee));
  });

  test('R10 (differs: it is checked) the initiator refuses what its key does not allow', async () => {
    const { put, get, ab, at, rkey } = await target(room(8), {
      prot: x.UCP_MEM_MAP_PROT_REMOTE_READ,
    });
    expect([get(room(2), 7), get(room(1), -1)]).toEqual([
      x.UCS_ERR_OUT_OF_RANGE,
      x.UCS_ERR_OUT_OF_RANGE,
    ]);
    expect([put(room(1)), x.ucp_atomic_post(ab, 0, 1, 8, at, rkey)]).toEqual([
      x.UCS_ERR_REJECTED,
      x.UCS_ERR_REJECTED,
    ]);
  });

  test('R10 the target checks for itself, whatever a key claims', async () => {
    const whole = room(24);
    const { put, get, flush, ab, at, rkey } = await target(whole.subarray(8, 16), {
      prot: x.UCP_MEM_MAP_PROT_REMOTE_READ,
    });
    const forged = new RemoteKey(at, 99, 3, rkey.secret);
    const guessed = new RemoteKey(at, 8, 3, rkey.secret ^ 1);
    expect(await get(room(2), 7, null, forged)).toBe(x.UCS_ERR_OUT_OF_RANGE);
    expect(await get(room(1), 0, null, guessed)).toBe(x.UCS_ERR_INVALID_ADDR);
    expect(await x.ucp_atomic_fadd64(ab, 1n, at + 8n, forged, {})).toBe(x.UCS_ERR_OUT_OF_RANGE);
    expect(await x.ucp_atomic_fadd64(ab, 1n, at, forged, {})).toBe(x.UCS_ERR_REJECTED);
    put(bytes(1), 0, null, forged);
    expect([await flush(), await flush(), whole]).toEqual([x.UCS_ERR_REJECTED, OK, room(24)]);
  });

  test('R10 a key is dead after unmap, and useless in another context', async () => {
    const { put, get, flush, a, b, at, rkey, memh, memory } = await target(room(8));
    const elsewhere = rig.connect(a, await rig.worker());
    expect(await x.ucp_get(elsewhere, room(1), 1, at, rkey)).toBe(x.UCS_ERR_INVALID_ADDR);
    x.ucp_mem_unmap(b.context, memh);
    b.context.mapMemory(memory);
    put(bytes(1));
    expect([await flush(), await get(room(1))]).toEqual([
      x.UCS_ERR_INVALID_ADDR,
      x.UCS_ERR_INVALID_ADDR,
    ]);
    expect(memory).toEqual(room(8));
  });

  test('R11 mapping and querying', async () => {
    const { b, memory, memh, at, rkey } = await target(room(8));
    const queried = (handle, attr = {}) => (x.ucp_mem_query(handle, attr), attr);
    const map = (params) => made(x.ucp_mem_map, b.context, params);
    for (const params of [{ address: memory }, { length: 8 }, { address: memory, length: 9 }]) {
      expect(x.ucp_mem_map(b.context, params, {})).toBe(INVALID);
    }
    expect(x.ucp_mem_map(b.context, { length: 0, memory_type: 1 }, {})).toBe(x.UCS_ERR_UNSUPPORTED);
    expect(queried(map({ length: 0 }))).toMatchObject({ address: 0n, length: 0, mem_type: 0 });
    expect(queried(map({ length: 100, flags: x.UCP_MEM_MAP_ALLOCATE })).buffer).toHaveLength(100);
    expect(queried(memh).buffer).toBe(memory);
    expect(queried(memh, { field_mask: 2 })).toEqual({ field_mask: 2, length: 8 });
    expect(x.ucp_rkey_ptr(rkey, at, {})).toBe(x.UCS_ERR_UNREACHABLE);
  });

  test.each([32, 64])('R12 R13 each %i-bit operation, fetching and not', async (bits) => {
    const [Cells, top, size] = [
      bits === 32 ? Uint32Array : BigUint64Array,
      2n ** BigInt(bits),
      bits / 8,
    ];
    const cells = (...values) => Cells.from(bits === 32 ? values.map(Number) : values);
    const { ab, at, rkey, memory, flush } = await target(cells(0n, 7n));
    const results = { ADD: 1n, SWAP: 3n, AND: 2n, OR: top - 1n, XOR: top - 3n };
    for (const [name, result] of Object.entries(results)) {
      for (const reply_buffer of name === 'SWAP' ? [cells(9n, 9n)] : [cells(9n, 9n), null]) {
        memory.set(cells(top - 2n));
        const [operand, param] = [
          cells(3n),
          { datatype: x.ucp_dt_make_contig(size), reply_buffer },
        ];
        const pointer = x.ucp_atomic_op_nbx(
          ab,
          x[`UCP_ATOMIC_OP_${name}`],
          operand,
          1,
          at,
          rkey,
          param,
        );
        operand.set(cells(0n));
        expect([statusOf(pointer), await flush()]).toEqual([reply_buffer ? PENDING : OK, OK]);
        expect([memory, reply_buffer]).toEqual([
          cells(result, 7n),
          reply_buffer && cells(top - 2n, 9n),
        ]);
      }
    }
  });

  test.each([
    [5n, 8n],
    [6n, 5n],
  ])('R14 R15 cswap that compares 5 with %s', async (compare, result) => {
    const { ab, at, rkey, memory } = await target(wide(5n, 5n));
    const [newer, older] = [wide(8n), wide(8n)];
    x.ucp_atomic_op_nbx(ab, CSWAP, wide(compare), 1, at, rkey, { ...WIDE, reply_buffer: newer });
    expect(await x.ucp_atomic_fetch_nb(ab, CSWAP, compare, older, 8, at + 8n, rkey, null)).toBe(OK);
    expect([memory, newer, older]).toEqual([wide(result, result), wide(5n), wide(5n)]);
  });

  test('R16 a 32-bit post drops the upper half, and has opcodes of its own', async () => {
    const { ab, at, rkey, memory, flush } = await target(Uint32Array.of(1, 12, 12, 12));
    x.ucp_atomic_post(ab, x.UCP_ATOMIC_POST_OP_ADD, 0x100000002n, 4, at, rkey);
    for (const op of [1, 2, 3]) x.ucp_atomic_post(ab, op, 10, 4, at + BigInt(4 * op), rkey);
    await flush();
    expect([...memory]).toEqual([3, 12 & 10, 12 | 10, 12 ^ 10]);
  });

  test('R17 R18 R19 (differs: no crash) malformed atomics are refused in the call', async () => {
    const { ab, at, rkey } = await target(wide(0n, 0n));
    const attempt = (opcode, count, param, address = at) =>
      x.ucp_atomic_op_nbx(ab, opcode, wide(1n, 1n), count, address, rkey, param);
    const refused = [
      ...[2, 16].map((size) => attempt(ADD, 1, { datatype: x.ucp_dt_make_contig(size) })),
      attempt(ADD, 1, {}),
      ...[0, 2].map((count) => attempt(ADD, count, WIDE)),
      ...[6, SWAP, CSWAP].map((opcode) => attempt(opcode, 1, WIDE)),
      attempt(ADD, 1, WIDE, at + 4n),
      x.ucp_atomic_post(ab, 0, 1, 4, at + 2n, rkey),
    ];
    expect(refused).toEqual(refused.map(() => INVALID));
    expect(await outcome(attempt(ADD, 1, WIDE))).toBe(OK);
  });

  test.each([
    [32, Number],
    [64, BigInt],
  ])('the blocking %i-bit atomics', async (bits, Value) => {
    const { ab, at, rkey, memory } = await target(wide(0n));
    const old = [{}, {}, {}, {}];
    await x[`ucp_atomic_add${bits}`](ab, 1, at, rkey);
    await x[`ucp_atomic_fadd${bits}`](ab, 2, at, rkey, old[0]);
    await x[`ucp_atomic_swap${bits}`](ab, 7, at, rkey, old[1]);
    await x[`ucp_atomic_cswap${bits}`](ab, 6, 8, at, rkey, old[2]);
    await x[`ucp_atomic_cswap${bits}`](ab, 7, 9, at, rkey, old[3]);
    expect([old.map(({ value }) => value), memory]).toEqual([[1, 3, 7, 7].map(Value), wide(9n)]);
  });
});
