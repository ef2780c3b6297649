// Another way to write `ucg course check`: npx tsx examples/course/check.ts 3 [FILE]
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const ucg = fileURLToPath(new URL('../../dist/ucg.js', import.meta.url));
const args = [ucg, 'course', 'check', ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
