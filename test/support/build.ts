import { execFileSync } from 'node:child_process';

/** Tests that start processes run the built package. The projects share one build. */
export default function setup() {
  if (process.env.BUILT_FOR_TESTS) return;
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  process.env.BUILT_FOR_TESTS = 'yes';
}
