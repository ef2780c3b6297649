import { expect, test } from 'vitest';
import { wholeOf } from '../support/recordings.js';
import { expectRecordedMessages, expectRecordedSelection } from './recorded-cases.js';

test('every recorded call sends what real UCG sent', async () => {
  const cases = wholeOf('ucg-messages.jsonl');
  expect(cases.length).toBeGreaterThanOrEqual(1359);
  for (const recorded of cases) await expectRecordedMessages(recorded);
});

test('every tenth recorded call does so over TCP too', async () => {
  const cases = wholeOf('ucg-messages.jsonl').filter((_, index) => index % 10 === 0);
  for (const recorded of cases) await expectRecordedMessages(recorded, 'tcp');
});

test('every recorded situation selects what real UCG selected', () => {
  const cases = wholeOf('ucg-selection.jsonl');
  expect(cases.length).toBeGreaterThanOrEqual(2279);
  cases.forEach(expectRecordedSelection);
});
