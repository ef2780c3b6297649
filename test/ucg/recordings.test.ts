import { expect, test } from 'vitest';
import { sampleOf } from '../support/recordings.js';
import { expectRecordedMessages, expectRecordedSelection } from './recorded-cases.js';

const messages = sampleOf('ucg-messages.jsonl');

test("the sample covers each of UCG's algorithms", () => {
  const idsOf = (name) => {
    const ids = messages.filter((each) => each.collective === name).map((each) => each.algorithm);
    return [...new Set(ids)].sort((a, b) => a - b).join(' ');
  };
  expect(idsOf('allreduce')).toBe('1 2 3 4 5 6 7 8 12 13 14');
  expect(idsOf('bcast')).toBe('1 2 3 4 6 8 10');
  expect(idsOf('barrier')).toBe('1 2 3 4 5 6 7');
  expect(idsOf('allgatherv')).toBe('1 2 3 4 5');
  expect([idsOf('scatterv'), idsOf('gatherv')]).toEqual(['1 2', '1']);
});

test('recorded calls send what real UCG sent', async () => {
  for (const recorded of messages) await expectRecordedMessages(recorded);
});

test('one call of each algorithm does so over TCP', async () => {
  const oneOfEach = new Map(messages.map((each) => [each.collective + each.algorithm, each]));
  for (const recorded of oneOfEach.values()) await expectRecordedMessages(recorded, 'tcp');
});

test('recorded situations select what real UCG selected', () => {
  sampleOf('ucg-selection.jsonl').forEach(expectRecordedSelection);
});
