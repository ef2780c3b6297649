import type { Command } from 'commander';
import { loadPlatform } from '../files/load-platform.js';
import { DEFAULT_PRESET, PRESETS } from '../sim/platform.js';
import { DEFAULT_SOCKETS } from '../ucg/cluster.js';
import { UsageError } from '../ucs/errors.js';
import { formatParameters, LIMITS, type Fields, type Kit } from '../viewer/story/setup.js';
import { integerFlag, loadEngine, withEngineFlags, type EngineFlags } from './flags.js';

export interface SetupFlags extends EngineFlags {
  readonly algorithm?: string;
  readonly ranks?: number;
  readonly nodes?: number;
  readonly ppn?: number;
  readonly sockets?: number;
  readonly bytes?: string;
  readonly root?: number;
  readonly degree?: number;
  readonly nonCommutative?: boolean;
  readonly platform?: string;
  readonly view?: string;
  readonly cells?: string;
  readonly layout?: string;
  readonly step?: number;
}

/** Adds the flags that say what `ucg show` and `ucg view` draw. */
export function withSetupFlags(command: Command): Command {
  return withEngineFlags(
    command
      .option('--algorithm <id|name>', 'the algorithm (default: the one that the policy picks)')
      .option('--ranks <n>', `ranks in all, up to ${LIMITS.ranks} (default: 8)`, integerFlag(1))
      .option('--nodes <n>', 'number of nodes (default: 1)', integerFlag(1))
      .option('--ppn <n>', 'ranks on each node, in place of --ranks', integerFlag(1))
      .option(
        '--sockets <n>',
        `sockets on each node; 0 is unbound (default: ${DEFAULT_SOCKETS})`,
        integerFlag(0),
      )
      .option('--bytes <size>', 'the size of the data, or of each block (default: 1m)')
      .option('--root <rank>', 'the root (default: 0)', integerFlag(0))
      .option('--degree <k>', 'all the tree degrees that the algorithm reads', integerFlag(2))
      .option('--non-commutative', 'the operation is not commutative')
      .option(
        '--platform <name|file>',
        `the costs that times come from (default: ${DEFAULT_PRESET})`,
      )
      .option(
        '--view <name>',
        'textbook: one send a step, the default on that platform; posted: all that are posted',
      )
      .option('--cells <name>', 'ranks: whose data a block holds (the default); numbers')
      .option('--layout <name>', 'auto: a tree as a tree, a ring as a ring (the default); circle'),
  );
}

export async function loadKit(flags: SetupFlags): Promise<Kit> {
  const engine = await loadEngine(flags);
  const first = await loadPlatform(flags.platform ?? DEFAULT_PRESET);
  const others = Object.values(PRESETS).filter(({ name }) => name !== first.name);
  return { ...engine, platforms: [first, ...others] };
}

/** The fields that the flags give, and no others. */
export function fieldsIn(flags: SetupFlags): Fields {
  const { algorithm, nodes, ppn, sockets, bytes, root, degree, view, cells, layout, param } = flags;
  const filled = ppn && ppn * (nodes ?? 1);
  if (filled && flags.ranks && filled !== flags.ranks) {
    throw new UsageError(
      `--ranks ${flags.ranks} is not --nodes times --ppn; leave out --ranks or --ppn`,
    );
  }
  const ranks = flags.ranks ?? filled ?? (nodes && nodes > 8 ? nodes : undefined);
  const commutative = flags.nonCommutative ? false : undefined;
  const given = Object.entries({
    algorithm,
    ranks,
    nodes,
    sockets,
    bytes,
    root,
    degree,
    commutative,
    parameters: param && formatParameters(param),
    view,
    cells,
    layout,
  });
  return Object.fromEntries(
    given.flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
}
