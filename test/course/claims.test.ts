// What the lessons say of the pictures that they link to.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { storyOf } from '../../src/viewer/diagram.js';

/** For each link of a lesson, its story and the one that it is set against. */
function linksOf(lesson) {
  const page = readFileSync(new URL(`../../docs/course/${lesson}.md`, import.meta.url), 'utf8');
  return page.match(/(?<=7117\/#)[^)]+/g).map((link) => {
    const { versus, ...fields } = Object.fromEntries(new URLSearchParams(link));
    return [storyOf(fields), versus && storyOf({ ...fields, algorithm: versus })];
  });
}

test('in the textbook, the holders double and the plain broadcast takes p - 1 rounds', () => {
  const [[tree, plain]] = linksOf('2-trees');
  expect(tree.rounds.map(({ messages }) => messages.length)).toEqual([0, 1, 2, 4]);
  expect(plain.lastRound).toBe(7);
  expect(tree.outcome.timeUs / plain.outcome.timeUs).toBeCloseTo(3 / 7);
});

test('on Ethernet, the plain broadcast takes 1 step and beats the tree', () => {
  const [, [tree, plain]] = linksOf('2-trees');
  expect(plain.lastRound).toBe(1);
  expect(plain.outcome.timeUs).toBeLessThan(tree.outcome.timeUs);
});

test('on 13 nodes, the ring beats Rabenseifner', () => {
  const [, [ring, rabenseifner]] = linksOf('4-ring');
  expect(ring.outcome.timeUs).toBeLessThan(rabenseifner.outcome.timeUs);
});

test.each([
  ['3-doubling', 4],
  ['4-ring', 6],
])('the link of %s shows %i rounds', (lesson, rounds) => {
  expect(linksOf(lesson)[0][0].lastRound).toBe(rounds);
});
