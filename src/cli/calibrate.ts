import { calibrate, type Calibration } from '../lab/calibrate/calibrate.js';
import { formatMicroseconds, formatPercent } from '../lab/words.js';
import { checkWritable, writeTextFile } from '../files/write-text.js';
import { parseCallName } from '../ucg/collectives.js';
import { formatSize } from '../ucs/sizes.js';
import { newCommand, parseArguments, printJson } from './flags.js';
import { readSweep, watchSweep, withMeasuredFlags, type SweepFlags } from './lab/sweep-flags.js';
import { formatTable } from './table.js';

function formatCalibration({ platform, checks, ...errors }: Calibration): string {
  const { levels, switches } = platform;
  const { latencyUs, overheadUs, bandwidthGBps } = levels.network;
  const rows = checks.map((check) => [
    `${check.collective} ${check.algorithm}`,
    `${check.nodes} x ${check.ppn}`,
    formatSize(check.bytes),
    formatMicroseconds(check.measuredUs),
    formatMicroseconds(check.predictedUs),
    formatPercent(check.error),
  ]);
  const [median, mean, worst] = [errors.medianError, errors.meanError, errors.worstError].map(
    formatPercent,
  );
  return [
    platform.description,
    `Latency ${latencyUs} us, overhead ${overheadUs} us, bandwidth ${bandwidthGBps} GB/s, reduction ${platform.reduceGBps} GB/s, copy ${platform.copyGBps} GB/s.`,
    ...(switches
      ? [
          `Switches of ${switches.nodes} nodes, with a taper of ${switches.taper} and ${switches.latencyUs} us between them.`,
        ]
      : []),
    '',
    formatTable(['not seen by the fit', 'ranks', 'bytes', 'real us', 'model us', 'error'], rows),
    '',
    `The model's error is ${median} at the median, ${mean} on average and ${worst} at worst.`,
  ].join('\n');
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand(
    'calibrate',
    "Fit a platform to measured times or to this machine's TCP, and give its error.",
  ).argument('[collective...]', 'with --measured: fit to these only');
  withMeasuredFlags(command)
    .option('--out <file>', 'write the platform, for --platform')
    .option('--json', 'print JSON');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<SweepFlags>();
  const { out, json } = flags;
  const collectives = command.args.length > 0 ? command.args.map(parseCallName) : undefined;
  const options = { ...(await readSweep(flags)), collectives };
  if (out !== undefined) checkWritable(out, 'platform');

  const calibration = await watchSweep((listeners) => calibrate({ ...options, ...listeners }));
  if (out !== undefined) {
    writeTextFile(out, 'platform', `${JSON.stringify(calibration.platform, null, 2)}\n`);
  }
  const ending = out === undefined ? 'To keep the platform, give --out FILE.' : `Wrote ${out}.`;
  if (json) printJson(calibration);
  else console.log(`${formatCalibration(calibration)}\n${ending}`);
  return 0;
}
