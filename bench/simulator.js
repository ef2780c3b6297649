// The simulator's speed, as whole processes: beside SMPI, and from 4,096 to 1,048,576 ranks.
// Usage: npm run build && node bench/simulator.js [most ranks]
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PLATFORMS, smpiProgram } from './smpi/smpi.js';
import { scratchFolder, UCG } from './support.js';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';
const BYTES = 1024;
const mostRanks = Number(process.argv[2] ?? 2 ** 20);

/** The run of median time. */
function timed([command, ...args], repeats) {
  const runs = Array.from({ length: repeats }, () => {
    const start = performance.now();
    const run = spawnSync(command, args, { encoding: 'utf8' });
    if (run.status !== 0) throw new Error(`${command} failed: ${run.error ?? run.stderr}`);
    return { ...run, seconds: (performance.now() - start) / 1000 };
  });
  return runs.sort((a, b) => a.seconds - b.seconds)[repeats >> 1];
}

function ucgSim(nodes, ppn, platformName, repeats) {
  const flags = `--algorithm 1 --bytes ${BYTES} --nodes ${nodes} --ppn ${ppn} --json`.split(' ');
  const command = [process.execPath, '--import', REPORT_MEMORY, UCG, 'sim', 'allreduce', ...flags];
  const { seconds, stdout, stderr } = timed([...command, '--platform', platformName], repeats);
  return { seconds, megabytes: Number(stderr) / 1024, ...JSON.parse(stdout) };
}

const folder = scratchFolder();
const platform = { ...PLATFORMS.flat, sharing: 'queue' };
const flat = join(folder, 'flat.json');
writeFileSync(flat, JSON.stringify(platform));
const commandFor = smpiProgram(folder, 'one-allreduce.c');
const smpi = timed(commandFor({ platform, nodes: 4096 }, [BYTES], ['smpi/allreduce:rdb']), 5);
const ours = ucgSim(4096, 1, flat, 5);
console.log(`Recursive-doubling allreduce of ${BYTES} bytes on 4,096 ranks, median of 5:`);
console.log(`  SMPI     ${smpi.seconds.toFixed(2)} s, predicts ${(+smpi.stdout).toFixed(1)} us`);
console.log(`  ucg sim  ${ours.seconds.toFixed(2)} s, predicts ${ours.timeUs.toFixed(1)} us`);
console.log(`  ${(smpi.seconds / ours.seconds).toFixed(1)} times as fast\n`);

console.log('The same on the ethernet preset, with 32 ranks on a node:');
console.log('    ranks    messages  seconds  us/message  peak MB');
for (let ranks = 4096; ranks <= mostRanks; ranks *= 4) {
  const { messages, seconds, megabytes } = ucgSim(ranks / 32, 32, 'ethernet', 1);
  const perMessage = ((seconds / messages) * 1e6).toFixed(2);
  const cells = [ranks, messages, seconds.toFixed(2), perMessage, megabytes.toFixed(0)];
  console.log(cells.map((cell, at) => String(cell).padStart([9, 12, 9, 12, 9][at])).join(''));
}
