import { expect, test } from 'vitest';
import { checkAnswer } from '../../src/course/check-answer.js';
import { distinctLines } from '../../src/course/distinct-lines.js';
import { LESSONS } from '../../src/course/lessons.js';

const starterOf = (lesson) => () =>
  import(`../../examples/course/${LESSONS[lesson - 1].folder}/exercise.ts`);

// The other starters take longer to check, and are left to the test of the lessons' pages.
test.each([
  [1, /3 ranks, 400000 bytes: deadlock.*0 -> 1 -> 2 -> 0/],
  [3, /3 ranks, count 1.*on rank 1 lacks rank 2's contribution/],
  [4, /2 ranks, count 1.*on rank 0 lacks rank 1's contribution/],
  // Amdahl's law gives 1 / (0.1 + 0.9 / 16) = 6.4, and the messages take a little more.
  [7, /speed-up on 16 ranks is 6\.[1-4],/],
  // Two rounds of 10 + 20 µs, and 32 rows of 2 µs.
  [8, /a step takes 124 µs/],
])('the starter of lesson %i is told what is wrong', async (lesson, complaint) => {
  const { solved, message } = await checkAnswer(lesson, starterOf(lesson));
  expect([solved, message]).toEqual([false, expect.stringMatching(complaint)]);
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
