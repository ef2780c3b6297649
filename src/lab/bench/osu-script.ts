import { describeAlgorithm, type Algorithm } from '../../ucg/algorithm.js';
import { parametersFor } from '../../ucg/chosen-parameters.js';
import { kindOf, type CallName } from '../../ucg/collectives.js';
import { LIBRARY_TITLES, type Library } from '../../ucg/library.js';
import type { ParameterValues } from '../../ucg/parameters.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { forcingSettings } from '../../ucg/selection/ompi/settings.js';
import { UsageError } from '../../ucs/errors.js';
import { isContender } from '../best.js';
import type { Choice } from '../choice.js';
import { exportSettings } from '../plan/export-settings.js';
import type { GridRow } from '../sweep/grid.js';
import { changesIn, DEFAULT_TUNING, formatKnobs } from '../sweep/knobs.js';
import type { Setting } from '../sweep/method.js';
import { canRunIn } from '../sweep/trials.js';

export interface ScriptOptions {
  readonly rows: readonly GridRow[];
  readonly library: Library;
  /** Left out, all of the library's. */
  readonly algorithm?: string;
  readonly parameters?: ParameterValues;
  readonly iterations?: number;
  readonly warmup?: number;
}

const PREAMBLE = `#
#   MPIRUN   the launcher, with any flags that your cluster needs (default: mpirun)
#   OSU_DIR  the folder of osu_allreduce and the others (default: they are on the PATH)
#   OUT      where the times go, for ucg tune --measured (default: measured)
#   REPEATS  how often the whole sweep is made; ucg takes the median (default: 3)
#
# A run that has left its file is not made again, so a job that ran out of time can go on.
set -u
MPIRUN=\${MPIRUN:-mpirun}
OSU_DIR=\${OSU_DIR:+$OSU_DIR/}
OUT=\${OUT:-measured}
REPEATS=\${REPEATS:-3}
failures=0
mkdir -p -- "$OUT" || exit 1

# measure PROGRAM NODES PPN ALGORITHM PARAMETERS OSU_FLAGS [MPIRUN_FLAG...]
measure() {
  program=$1 nodes=$2 ppn=$3 algorithm=$4 parameters=$5 flags=$6
  shift 6
  options=$(printf %s "$flags" | tr -d ' ' | tr : -)
  run=$OUT/$library-$program-\${nodes}x$ppn-$algorithm\${parameters:+-$parameters}$options-$repeat
  [ -e "$run.txt" ] && return
  printf '%s\\n' "$run"
  echo "# library=$library nodes=$nodes ppn=$ppn algorithm=$algorithm parameters=$parameters" > "$run.part"
  if $MPIRUN -np $((nodes * ppn)) -N "$ppn" "$@" "$OSU_DIR$program" $flags < /dev/null >> "$run.part"; then
    mv -- "$run.part" "$run.txt"
  else
    echo "$run failed; its output is in $run.part" >&2
    failures=$((failures + 1))
  fi
}`;

function programOf(collective: CallName, library: Library): string {
  if (collective === 'scan' || collective === 'exscan') {
    throw new UsageError(`the OSU benchmarks have no ${collective}; leave it out`);
  }
  if (library === 'ucg' && kindOf(collective).regular) {
    throw new UsageError(
      `UCG has no ${collective}; measure ${collective}v, or give --library ompi`,
    );
  }
  return collective === 'reducescatter' ? 'osu_reduce_scatter' : `osu_${collective}`;
}

function algorithmsOf(
  collective: CallName,
  { library, algorithm = 'all' }: ScriptOptions,
): Algorithm[] {
  const known = builtInRegistry.of(collective, library).filter(isContender);
  const wanted =
    algorithm === 'all' ? known : [builtInRegistry.get(collective, algorithm, library)];
  if (wanted.length > 0 && known.includes(wanted[0])) return wanted;
  const subject = wanted.length > 0 ? describeAlgorithm(wanted[0]) : `algorithm for ${collective}`;
  throw new UsageError(`${LIBRARY_TITLES[library]} has no ${subject} to choose; change --library`);
}

function forcing(
  setting: Setting,
  choice: Choice,
  library: Library,
): Readonly<Record<string, string>> {
  const { collective } = setting;
  if (library === 'ompi') return forcingSettings(collective, choice);
  const rules = [{ collective, algorithm: choice.algorithm.name, score: 200 }];
  const { env } = exportSettings({ ...setting, policy: { version: 1, rules } });
  if (Object.keys(env).length > 0) return env;
  throw new UsageError(
    `UCG has no setting that chooses the algorithm of ${collective}; leave it out`,
  );
}

function osuFlags({ setting, sizes }: GridRow, { iterations, warmup }: ScriptOptions): string {
  // Only this benchmark's size is that of all the blocks together.
  const blocks = setting.collective === 'reducescatter' ? setting.nodes * setting.ppn : 1;
  const range = `${sizes[0] * blocks}:${sizes[sizes.length - 1] * blocks}`;
  return [
    '-f',
    ...(setting.collective === 'barrier' ? [] : ['-m', range]),
    ...(iterations === undefined ? [] : ['-i', iterations]),
    ...(warmup === undefined ? [] : ['-x', warmup]),
  ].join(' ');
}

function runsOf(row: GridRow, options: ScriptOptions): string[] {
  const { setting, sizes } = row;
  const { library } = options;
  const program = programOf(setting.collective, library);
  // Other components, such as hcoll or UCG, would otherwise come before tuned.
  const component = library === 'ompi' ? ['--mca coll_tuned_priority 100'] : [];
  const run = (name: string, parameters: string, env: Readonly<Record<string, string>>): string =>
    [
      `  measure ${program} ${setting.nodes} ${setting.ppn} ${name} '${parameters}' '${osuFlags(row, options)}'`,
      ...component,
      ...Object.entries(env).map(([key, value]) => `-x ${key}=${value}`),
    ].join(' ');
  const choices = algorithmsOf(setting.collective, options)
    .map((algorithm) => ({
      algorithm,
      tuning: { ...DEFAULT_TUNING, parameters: parametersFor(algorithm, options.parameters) },
    }))
    .filter((choice) => sizes.some((bytes) => canRunIn(setting, choice, bytes)));
  return [
    run('default', '', {}),
    ...choices.map((choice) => {
      const parameters = formatKnobs(changesIn(choice)).replaceAll(' ', ',');
      return run(choice.algorithm.name, parameters, forcing(setting, choice, library));
    }),
  ];
}

/** A POSIX shell script that runs the OSU benchmarks for each algorithm on each layout. */
export function osuScript(options: ScriptOptions): string {
  const launcher = options.library === 'ompi' ? "Open MPI's" : "Hyper MPI's";
  return `#!/bin/sh
# Times each algorithm, and the default, with the OSU benchmarks under ${launcher} mpirun.
${PREAMBLE}

library=${options.library}
repeat=1
while [ "$repeat" -le "$REPEATS" ]; do
${options.rows.flatMap((row) => runsOf(row, options)).join('\n')}
  repeat=$((repeat + 1))
done
[ "$failures" -eq 0 ] || { echo "$failures runs failed" >&2; exit 1; }
`;
}
