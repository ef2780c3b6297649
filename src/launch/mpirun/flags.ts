export interface Flag {
  /** The first spelling is the one shown. Any of them may be written with one dash or two. */
  readonly names: readonly string[];
  /** The words that follow the flag, as the help names them. `[RANK]` may be left out. */
  readonly takes?: string;
  readonly help: string;
  /** The MCA parameter that gives the value when the flag is absent. */
  readonly parameter?: string;
}

const flag = (names: string, takes: string, help: string, parameter?: string): Flag => ({
  names: names.split(' '),
  takes: takes || undefined,
  help,
  parameter,
});

// prettier-ignore
export const FLAGS = {
  ranks: flag('-np -n -c', 'N', 'start N ranks (default: one for each slot); with --platform, a list: 1,2,4'),
  perNode: flag('-N --npernode --ppn', 'N', 'put N ranks on each node'),
  perSocket: flag('--npersocket', 'N', 'put N ranks on each socket'),
  onePerNode: flag('--pernode', '', 'put one rank on each node'),
  hostfile: flag('--hostfile --machinefile', 'FILE', 'nodes, one a line: n0 slots=4', 'orte_default_hostfile'),
  hosts: flag('-H --host', 'LIST', 'nodes: n0:4,n1:4'),
  mapBy: flag('--map-by', 'UNIT', 'slot, node, socket, core, ppr:N:node or ppr:N:socket', 'rmaps_base_mapping_policy'),
  rankBy: flag('--rank-by', 'UNIT', 'number the ranks by slot, node, socket or core', 'rmaps_base_ranking_policy'),
  bindTo: flag('--bind-to', 'UNIT', 'socket, core or none', 'hwloc_base_binding_policy'),
  rankfile: flag('--rankfile -rf', 'FILE', 'place each rank: rank 0=n1 slot=1:0'),
  oversubscribe: flag('--oversubscribe', '', 'allow more ranks than slots', 'rmaps_base_oversubscribe'),
  sockets: flag('--sockets', 'N', 'sockets on each node (default: 2)'),
  coresPerSocket: flag('--cores-per-socket', 'N', 'cores on each socket (default: 4, or enough for the ranks)'),
  variable: flag('-x', 'NAME[=VALUE]', 'set a variable, such as UCG_PLANC_UCX_BCAST_ATTR=I:4'),
  mca: flag('--mca --gmca', 'NAME VALUE', 'set an MCA parameter, such as coll_ucg_priority 100'),
  algorithms: flag('--algorithms', 'MODULE', 'add the algorithms that a module exports'),
  policy: flag('--policy', 'FILE', 'a selection policy: a JSON file or a module'),
  strict: flag('--strict', '', 'make it an error to fall back from a chosen algorithm'),
  parameter: flag('--param', 'NAME=VALUE', "set an algorithm's own parameter"),
  platform: flag('--platform', 'NAME', 'run in simulated time, on a preset such as ethernet or a platform file'),
  compute: flag('--compute', 'HOW', "there, count all the code (measured, the default) or only world.compute (declared)"),
  plot: flag('--plot --out', 'FILE.svg', 'draw the speed-up of a list of rank counts'),
  werror: flag('--werror', '', 'make a warning about the program a failure'),
  watchAll: flag('--watch-all', '', 'watch every call for mistakes, and not only the first few hundred'),
  inspect: flag('--inspect --inspect-brk', '[RANK]', 'make a rank wait for a debugger on 127.0.0.1 (default: 0)'),
  directory: flag('--wdir -wd', 'DIR', "the ranks' working directory"),
  stdin: flag('--stdin', 'RANK', 'the rank that reads standard input, or none (default: 0)'),
  tagOutput: flag('--tag-output', '', 'start each line of output with its rank'),
  output: flag('--output', 'tag', 'the same, as Open MPI 5 writes it'),
  timeout: flag('--timeout', 'SECONDS', 'end the job, with status 110, after this time'),
  trace: flag('--trace', 'FILE', 'record sends, receives, waits and collectives, for ucg view or Perfetto'),
  view: flag('--view', '', 'show that trace in a browser as the job runs'),
  port: flag('--port', 'N', 'the port of --view or --inspect on 127.0.0.1; 0 is any'),
  displayMap: flag('--display-map --report-bindings', '', 'print where the ranks are, then run'),
  display: flag('--display', 'map', 'the same, as Open MPI 5 writes it'),
  dryRun: flag('--dry-run', '', 'print where the ranks would be, and start nothing'),
  json: flag('--json', '', 'print that map, or the times of --platform, as JSON'),
  allowRoot: flag('--allow-run-as-root', '', 'accepted, and never needed'),
  hardwareThreads: flag('--use-hwthread-cpus', '', 'accepted; an emulated core has one thread'),
  version: flag('--version -V', '', 'print the version'),
  help: flag('--help -h', '', 'print this help'),
};

export type FlagName = keyof typeof FLAGS;

export function helpText(): string {
  const rows = Object.values(FLAGS).map(({ names, takes = '', help }) => {
    return `  ${`${names.join(', ')} ${takes}`.padEnd(34)}${help}`;
  });
  return [
    'Usage: ucg run [flags] PROGRAM [arguments] [: [flags] PROGRAM [arguments]]...',
    '',
    'Starts a .ts or .js program, or any command, as ranks on this computer, as mpirun would.',
    'Host names are labels of emulated nodes, and are never contacted.',
    '',
    ...rows,
  ].join('\n');
}
