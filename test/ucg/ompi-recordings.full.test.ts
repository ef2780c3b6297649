import { expect, test } from 'vitest';
import { defaultPolicy } from '../../src/ucg/selection/default-policy.js';
import { sizesOf } from '../../src/ucg/selection/policy.js';
import { tunedId } from '../../src/ucg/selection/ompi/settings.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { wholeOf } from '../support/recordings.js';
import { expectOmpiMessages, expectOmpiRules, expectOmpiSelection } from './ompi-cases.js';

test('every recorded call sends what real Open MPI sent, unless that fails or is unsafe', async () => {
  const cases = wholeOf('ompi-messages.jsonl');
  let compared = 0;
  for (const recorded of cases) if (await expectOmpiMessages(recorded)) compared++;
  expect(compared).toBeGreaterThanOrEqual(1690);
});

test('every fortieth recorded call does so over TCP too', async () => {
  const cases = wholeOf('ompi-messages.jsonl').filter((_, index) => index % 40 === 0);
  for (const recorded of cases) await expectOmpiMessages(recorded, 'tcp');
});

test('every recorded situation selects what real Open MPI selected', () => {
  const cases = wholeOf('ompi-selection.jsonl');
  expect(cases.length).toBeGreaterThanOrEqual(1330);
  cases.forEach(expectOmpiSelection);
});

test.each(wholeOf('ompi-rules.jsonl'))('a rules file: $about', expectOmpiRules);

test('the default policy has the recorded figures', () => {
  const recorded = wholeOf('ompi-default-policy.jsonl').flatMap(
    ({ collective, commutative, ranks, rules }) =>
      rules.map(
        ({ algorithm, bytes: [from, to] }) =>
          `${collective.replace('_', '')} ${commutative} ${ranks} ${from},${to ?? Infinity} ${algorithm}`,
      ),
  );
  const ours = defaultPolicy('ompi').rules.map(
    ({ collective, commutative, ranks, bytes, totalBytes, algorithm }) => {
      const id = tunedId(collective, builtInRegistry.get(collective, algorithm));
      return `${collective} ${commutative} ${ranks} ${sizesOf({ bytes: bytes ?? totalBytes })} ${id}`;
    },
  );
  expect(ours.sort()).toEqual(recorded.sort());
});
