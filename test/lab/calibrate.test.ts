import { simulate } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { observe } from '../../src/lab/calibrate/fit.js';
import { fitLoopback, FITTED } from '../../src/lab/calibrate/this-machine.js';
import { flatPlatform } from '../support/platforms.js';

test('the fit recovers the platform that made its times', () => {
  const link = { latencyUs: 18, overheadUs: 6, bandwidthGBps: 3.5 };
  const rest = { reduceGBps: 1.2, copyGBps: 5, rendezvousBytes: 2 ** 18 };
  const platform = flatPlatform(link, rest);
  const observations = FITTED.map(({ scenario, choice }) =>
    observe(
      scenario,
      choice,
      simulate({ ...scenario, algorithm: choice.algorithm.id, platform }).timeUs,
    ),
  );
  const fitted = fitLoopback(observations, { overheadShare: 0.2, rendezvousBytes: 2 ** 18 });
  for (const [name, value] of Object.entries({ ...link, ...rest })) {
    expect({ ...fitted, ...fitted.levels.network }[name] / value, name).toBeCloseTo(1, 1);
  }
});
