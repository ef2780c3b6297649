import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameParser } from '../../src/transport/frame-parser.js';
import { Header, PREAMBLE, writeHeader } from '../../src/transport/frame.js';
import { UcxError } from '../../src/ucs/errors.js';

const SEEDED = { seed: 3, numRuns: 300 };
const int32 = fc.integer({ min: -(2 ** 31), max: 2 ** 31 - 1 });
const frames = fc.array(
  fc.record({
    fields: fc.record({
      kind: fc.nat(255),
      receipt: fc.nat(255),
      code: fc.integer({ min: -(2 ** 15), max: 2 ** 15 - 1 }),
      endpoint: int32,
      id: int32,
      high: int32,
      low: int32,
      size: fc.nat(),
      stamp: int32,
    }),
    payload: fc.uint8Array({ maxLength: 80 }),
  }),
  { maxLength: 6 },
);
const cuts = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1 });

function encode(list) {
  const parts = list.flatMap(({ fields, payload }) => {
    const view = new DataView(new ArrayBuffer(32));
    writeHeader(Object.assign(new Header(0), { length: payload.length }, fields), view, 0);
    return [new Uint8Array(view.buffer), payload];
  });
  return Buffer.concat([PREAMBLE, ...parts]);
}

/** Feeds the bytes in pieces, through one buffer that is spoilt after each. */
function parse(bytes, sizes, placing = false) {
  const seen = [];
  const sink = {
    placeFor: ({ length }) => (placing ? { room: new Uint8Array(length) } : undefined),
    receive({ length, ...fields }, payload) {
      expect(payload).toHaveLength(length);
      seen.push({ fields, payload: new Uint8Array(payload) });
    },
  };
  const [parser, chunk] = [new FrameParser({ sink }), new Uint8Array(70)];
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = bytes.subarray(at, (at += sizes[turn % sizes.length]));
    chunk.fill(0xee).set(piece);
    parser.push(chunk, piece.length);
  }
  return { seen, parser };
}

test('frames are the same however the bytes are split', () => {
  const property = fc.property(frames, cuts, fc.boolean(), (sent, sizes, placing) => {
    const bytes = encode(sent);
    const { seen, parser } = parse(bytes, sizes, placing);
    expect([seen, parser.midFrame, parser.bytesReceived]).toEqual([sent, false, bytes.length]);
  });
  fc.assert(property, SEEDED);
});

test('a stream that is cut gives the whole frames before the cut, and no more', () => {
  const property = fc.property(frames, cuts, fc.nat(), (sent, sizes, place) => {
    const bytes = encode(sent);
    const end = 4 + (place % (bytes.length - 3));
    const whole = sent.filter((_, index) => encode(sent.slice(0, index + 1)).length <= end);
    const { seen, parser } = parse(bytes.subarray(0, end), sizes);
    expect([seen, parser.midFrame]).toEqual([whole, encode(whole).length < end]);
  });
  fc.assert(property, SEEDED);
});

test('garbled bytes give frames or a protocol error, and never a crash', () => {
  const flips = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 })), { minLength: 1 });
  const property = fc.property(frames, cuts, flips, (sent, sizes, changes) => {
    const bytes = encode(sent);
    for (const [place, bits] of changes) bytes[place % bytes.length] ^= bits;
    try {
      const { seen } = parse(bytes, sizes);
      expect(encode(seen)).toEqual(bytes.subarray(0, encode(seen).length));
    } catch (error) {
      if (!(error instanceof UcxError)) throw error;
      expect(error.message).toMatch(/broke the protocol/);
    }
  });
  fc.assert(property, SEEDED);
});

test('a huge length reserves nothing', () => {
  const claim = (length) => encode([{ fields: { length }, payload: new Uint8Array(1000) }]);
  const before = process.memoryUsage().arrayBuffers;
  const { parser } = parse(claim(2 ** 31 - 1), [70]);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 20);
  expect(parser.midFrame).toBe(true);
  expect(() => parse(claim(2 ** 31), [70])).toThrow(/2 GiB/);
});

test('a stranger shows in its first byte', () => {
  expect(() => parse(Buffer.from('G'), [1])).toThrow(/not a ucg-emu worker/);
});
