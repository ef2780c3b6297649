import { execFileSync } from 'node:child_process';

/** Tests that start processes run the built package. The projects share one build. */
export default function setup() {
  if (process.env.UCG_TEST_BUILT) return;
  execFileSync(process.execPath, ['.ci/build.js'], { stdio: 'inherit' });
  process.env.UCG_TEST_BUILT = 'yes';
}
