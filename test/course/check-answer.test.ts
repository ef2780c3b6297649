import { expect, test } from 'vitest';
import { checkAnswer } from '../../src/course/check-answer.js';
import { distinctLines } from '../../src/course/distinct-lines.js';
import { LESSONS } from '../../src/course/lessons.js';

const load = (folder, file) => () => import(`../../examples/course/${folder}/${file}.ts`);

const COMPLAINTS = [
  /3 ranks, 400000 bytes: deadlock.*0 -> 1 -> 2 -> 0/,
  '8 ranks take 7 rounds',
  /3 ranks, count 1.*on rank 1 lacks rank 2's contribution/,
  /2 ranks, count 1.*on rank 0 lacks rank 1's contribution/,
  '32 messages cross the network',
  /recursive-doubling is \d+% behind[^]*ucg sim/,
  // Amdahl's law gives 1 / (0.1 + 0.9 / 16) = 6.4, and the messages take a little more.
  /speed-up on 16 ranks is 6\.[1-4],/,
  // Two rounds of 10 + 20 µs, and 32 rows of 2 µs.
  'a step takes 124 µs',
];

test.each(LESSONS)('the starter of $folder is told what is wrong', async ({ number, folder }) => {
  const { solved, message } = await checkAnswer(number, load(folder, 'exercise'));
  expect([solved, message]).toEqual([false, expect.stringMatching(COMPLAINTS[number - 1])]);
});

test.each([1, 2, 6])('lesson %i refuses what is no answer at all', async (lesson) => {
  const verdictOn = async (exports) => (await checkAnswer(lesson, async () => exports)).message;
  expect(await verdictOn({})).toContain('export default');
  expect(await verdictOn({ default: 7 })).toContain('Its default export must be');
});

test('a line is shown once, and only so many lines', () => {
  const shown = [];
  const print = distinctLines((line) => shown.push(line));
  for (let turn = 0; turn < 1000; turn++) print(`here\nturn ${turn}\n`);
  expect(shown.slice(0, 4)).toEqual(['here', 'turn 0', 'turn 1', 'turn 2']);
  expect(shown.slice(20)).toEqual(['(further lines are left out)']);
});
