import { calibrate, type Calibration } from '../lab/calibrate/calibrate.js';
import { formatMicroseconds, formatPercent } from '../lab/words.js';
import { checkWritable, writeTextFile } from '../files/write-text.js';
import { formatSize } from '../ucs/sizes.js';
import { newCommand, parseArguments, printJson } from './flags.js';
import { withProgress } from './progress.js';
import { formatTable } from './table.js';

function formatCalibration({ platform, checks, meanError, worstError }: Calibration): string {
  const { latencyUs, overheadUs, bandwidthGBps } = platform.levels.network;
  const rows = checks.map((check) => [
    `${check.collective} ${check.algorithm}`,
    formatSize(check.bytes),
    formatMicroseconds(check.measuredUs),
    formatMicroseconds(check.predictedUs),
    formatPercent(check.error),
  ]);
  return [
    `Latency ${latencyUs} us, overhead ${overheadUs} us, bandwidth ${bandwidthGBps} GB/s, reduction ${platform.reduceGBps} GB/s, copy ${platform.copyGBps} GB/s.`,
    '',
    formatTable(['checked on two ranks', 'bytes', 'real us', 'model us', 'error'], rows),
    '',
    `The model's error is ${formatPercent(meanError)} on average and ${formatPercent(worstError)} at worst.`,
  ].join('\n');
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand(
    'calibrate',
    "Fit a platform to this machine's TCP, and give its error.",
  )
    .option('--out <file>', 'write the platform, for --platform')
    .option('--json', 'print JSON');
  if (!parseArguments(command, args)) return 0;
  const { out, json } = command.opts<{ out?: string; json?: boolean }>();
  if (out !== undefined) checkWritable(out, 'platform');

  const calibration = await withProgress((onProgress) => calibrate({ onProgress }));
  if (out !== undefined) {
    writeTextFile(out, 'platform', `${JSON.stringify(calibration.platform, null, 2)}\n`);
  }
  const ending = out === undefined ? 'To keep the platform, give --out FILE.' : `Wrote ${out}.`;
  if (json) printJson(calibration);
  else console.log(`${formatCalibration(calibration)}\n${ending}`);
  return 0;
}
