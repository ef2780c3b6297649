import { defineAlgorithm, recv, send } from 'ucg-emu';
import { presets, simulate } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { flatPlatform } from '../support/platforms.js';

/** When each of the messages, [source, destination, microseconds alone], is in. All start at 0. */
function arrivals(flows, changes, { link = {}, nodes = 4, ppn = 1 } = {}) {
  const algorithm = defineAlgorithm({
    collective: 'barrier',
    id: 100,
    name: 'flows',
    *steps({ group: { rank }, scratch, elementSize }) {
      yield flows.flatMap(([src, dst, us]) => {
        const region = scratch((1000 * us) / elementSize);
        return rank === src ? [send(dst, region)] : rank === dst ? [recv(src, region)] : [];
      });
    },
  });
  const full = { latencyUs: 10, bandwidthGBps: 1, ...link };
  const platform = flatPlatform(full, { version: 2, sharedCard: true, ...changes });
  const query = { collective: 'barrier', algorithm: 'flows', algorithms: [algorithm], nodes, ppn };
  const { messages } = simulate({ ...query, platform, timeline: true }).timeline;
  return messages.map(({ arrivedUs }) => Number(arrivedUs.toFixed(9)));
}

const [fair, queue] = [{ sharing: 'fair' }, { sharing: 'queue' }];

// prettier-ignore
describe('messages on one port', () => {
  test('take turns in a queue, and equal shares otherwise', () => {
    const fanOut = [[0, 1, 30], [0, 2, 10], [0, 3, 20]];
    expect(arrivals(fanOut, queue)).toEqual([40, 50, 70]);
    expect(arrivals(fanOut, {})).toEqual([40, 50, 70]);
    // A third each until 30, a half each until 50, and the last alone until 60.
    expect(arrivals(fanOut, fair)).toEqual([70, 40, 60]);
    expect(arrivals([[1, 0, 30], [2, 0, 10], [3, 0, 20]], fair)).toEqual([70, 40, 60]);
  });

  test('share it only from when they start', () => {
    // The first is alone for 4-8, and has 6 left; both until 20; the second has 4 left.
    expect(arrivals([[0, 1, 10], [0, 2, 10]], fair, { link: { overheadUs: 4 } })).toEqual([30, 34]);
  });

  test('do not share it with those that go the other way', () => {
    expect(arrivals([[0, 1, 10], [1, 0, 10]], fair)).toEqual([20, 20]);
  });

  test('keep the gap at both ends', () => {
    const link = { gapUs: 3 };
    expect(arrivals([[0, 1, 0], [0, 2, 0], [0, 3, 0]], fair, { link })).toEqual([10, 13, 16]);
    expect(arrivals([[1, 0, 0], [2, 0, 0], [3, 0, 0]], fair, { link })).toEqual([10, 13, 16]);
  });
});

// prettier-ignore
describe('switches', () => {
  const tapered = (taper) => ({ switches: { nodes: 2, taper, latencyUs: 5 } });
  const across = [[0, 2, 10], [1, 3, 10]];

  test.each([fair, queue])('cost nothing among their own nodes: %o', (sharing) => {
    expect(arrivals([[0, 1, 10], [2, 3, 10]], { ...sharing, ...tapered(8) })).toEqual([20, 20]);
  });

  test.each([fair, queue])('hold one message to the rate of a slow uplink: %o', (sharing) => {
    expect(arrivals([[0, 2, 10]], { ...sharing, ...tapered(2) })).toEqual([25]);
    expect(arrivals([[0, 2, 10]], { ...sharing, ...tapered(8) })).toEqual([55]);
  });

  test('share their uplink, out and in', () => {
    expect(arrivals(across, { ...fair, ...tapered(1) })).toEqual([25, 25]);
    expect(arrivals(across, { ...fair, ...tapered(2) })).toEqual([35, 35]);
    expect(arrivals(across, { ...queue, ...tapered(2) })).toEqual([25, 35]);
    const [inward, layout] = [[[0, 4, 10], [2, 5, 10]], { nodes: 6 }];
    expect(arrivals(inward, { ...fair, ...tapered(2) }, layout)).toEqual([35, 35]);
    expect(arrivals(inward, { ...queue, ...tapered(2) }, layout)).toEqual([25, 35]);
  });

  test('count every card where ranks have their own', () => {
    const flows = [[0, 4, 10], [1, 5, 10], [2, 6, 10], [3, 7, 10]];
    const changes = { ...fair, ...tapered(2), sharedCard: false };
    expect(arrivals(flows, changes, { ppn: 2 })).toEqual([35, 35, 35, 35]);
  });

  test('add their latency to the handshake too', () => {
    expect(arrivals([[0, 2, 10]], { ...fair, ...tapered(1), rendezvousBytes: 0 })).toEqual([55]);
  });
});

test('the textbook platform sends one message at a time, wherever the ranks are', () => {
  const rounds = (collective, algorithm, nodes, ppn) =>
    simulate({ collective, algorithm, nodes, ppn, bytes: 2000, platform: 'textbook' }).timeUs / 12;
  expect(rounds('bcast', 'basic', 9, 1)).toBe(8);
  expect(rounds('gather', 'linear', 3, 3)).toBe(8);
  expect(rounds('bcast', 'binomial', 3, 3)).toBe(4);
});

test.each([
  [{ version: 1 }, '(sharing): version 1 has no such key; write "version": 2'],
  [{ version: 3 }, 'newer than this release reads'],
  [{ sharing: 'equal' }, 'expected "queue" or "fair"'],
  [{ switches: { nodes: 0, taper: 4, latencyUs: 1 } }, '(switches, nodes): expected an integer'],
  [{ switches: { nodes: 8, taper: '4:1', latencyUs: 1 } }, '(switches, taper): expected a ratio'],
])('a platform with %j is refused', (changes, message) => {
  const platform = { ...presets['fat-tree'], ...changes };
  expect(() => simulate({ collective: 'barrier', nodes: 2, ppn: 1, platform })).toThrow(message);
});
