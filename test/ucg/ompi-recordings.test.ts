import { expect, test } from 'vitest';
import { sampleOf } from '../support/recordings.js';
import { expectOmpiMessages, expectOmpiRules, expectOmpiSelection } from './ompi-cases.js';

const messages = sampleOf('ompi-messages.jsonl');

test("the sample covers each of Open MPI's algorithms", () => {
  const ran = messages.filter(
    ({ algorithm, error, wrongResult }) => algorithm && !error && !wrongResult,
  );
  expect(new Set(ran.map((each) => each.collective + each.algorithm)).size).toBe(54);
});

test('recorded calls send what real Open MPI sent', async () => {
  for (const recorded of messages) await expectOmpiMessages(recorded);
});

test('recorded situations select what real Open MPI selected', () => {
  sampleOf('ompi-selection.jsonl').forEach(expectOmpiSelection);
});

test.each(sampleOf('ompi-rules.jsonl'))('a rules file: $about', expectOmpiRules);
