import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ucg } from '../support/ucg.js';
import { MARKUP, STUDENT_MODULE } from '../viewer/student-module.js';

test('--json has the messages of each step, and the time that ucg sim predicts', async () => {
  const flags =
    'allreduce --algorithm 4 --nodes 2 --ppn 2 --bytes 64k --platform infiniband --json';
  const [shown, simulated] = await Promise.all([ucg(`show ${flags}`), ucg(`sim ${flags}`)]);
  const { steps, timeUs, messages } = JSON.parse(shown.stdout);
  expect(JSON.parse(simulated.stdout)).toMatchObject({ timeUs, messages });
  expect(steps).toHaveLength(7);
  expect(steps[1].messages[1]).toEqual({ src: 1, dst: 2, bytes: 16384, level: 'network' });
});

test('a wrong algorithm fails, and its words stay text in the terminal and in SVG', async () => {
  const cwd = folderWith({ 'mine.ts': STUDENT_MODULE });
  const command = 'show bcast 100 --algorithms mine.ts --ranks 2';
  const [text] = await Promise.all([ucg(command, { cwd }), ucg(`${command} --svg a.svg`, { cwd })]);
  expect(text.status).toBe(1);
  expect(text.stdout).toContain(`Wrong: rank 1 throws: ${MARKUP}`);
  expect(text.stdout).not.toContain('\u001b');
  const svg = readFileSync(join(cwd, 'a.svg'), 'utf8');
  expect(svg).toContain('&#60;img');
  expect(svg).not.toMatch(/<(img|\/?script|!--)/);
});

test.each([
  ['allreduce ring --bytes 8', 'it needs at least as many elements as ranks'],
  ['allreduce ring --ranks 4 --step 7', 'the step must be an integer from 0 to 6'],
  ['allreduce --ranks 5 --nodes 2 --ppn 2', '--ranks 5 is not --nodes times --ppn'],
])('show %s is a one-line error', async (args, message) => {
  const { status, stdout, stderr } = await ucg(`show ${args}`);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^ucg: .*\n$/);
  expect(stderr).toContain(message);
});
