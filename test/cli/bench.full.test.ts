import { expect, test } from 'vitest';
import { UCP_BENCHMARKS } from '../../src/lab/bench/requests.js';
import { COLLECTIVES } from '../../src/ucg/collectives.js';
import { ucg } from '../support/ucg.js';

test.each([...COLLECTIVES, ...UCP_BENCHMARKS])(
  'ucg bench %s moves the right data',
  async (name) => {
    const ranks = COLLECTIVES.includes(name) ? 3 : 2;
    const { status, stdout } = await ucg(
      `bench ${name} -np ${ranks} -m 128k:256k -i 2 -x 0 -c --json`,
    );
    const { results } = JSON.parse(stdout);
    const sizes = name === 'barrier' ? [0] : [131_072, 262_144];
    expect(results).toMatchObject(sizes.map((bytes) => ({ bytes, valid: true })));
    expect(status).toBe(0);
  },
);
