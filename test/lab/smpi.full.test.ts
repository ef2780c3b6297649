import { execFileSync } from 'node:child_process';
import { simulate } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { FLAT_PLATFORM, prepareSmpi } from '../../bench/smpi/smpi.js';
import { folderWith } from '../support/ucg.js';

test.each([
  ['allreduce', 'recursive-doubling', 'rdb', [16, 24]],
  ['allreduce', 'ring', 'lr', [16, 24]],
  ['allreduce', 'rabenseifner', 'rab_rdb', [16, 64]],
  ['bcast', 'binomial', 'binomial_tree', [16, 64]],
  ['allgatherv', 'bruck', 'bruck', [16, 24]],
])("%s %s is within a tenth of SMPI's %s", (collective, algorithm, theirs, rankCounts) => {
  const commandFor = prepareSmpi(folderWith());
  for (const ranks of rankCounts) {
    for (const bytes of [768, 48 * 1024, 192 * 1024]) {
      const call = { collective: collective.replace(/v$/, ''), algorithm: theirs, ranks, bytes };
      const [command, ...args] = commandFor(call);
      const smpiUs = Number(execFileSync(command, args, { encoding: 'utf8' }));
      const query = { collective, algorithm, nodes: ranks, ppn: 1, bytes, platform: FLAT_PLATFORM };
      const error = Math.abs(simulate(query).timeUs / smpiUs - 1);
      expect(error, `${ranks} ranks, ${bytes} bytes`).toBeLessThan(0.1);
    }
  }
});
