import { InvalidArgumentError, type Command } from 'commander';
import { DISPLACEMENTS, PAIRINGS } from '../../verify/blocks.js';
import { BINDINGS, LAYOUT_KINDS } from '../../verify/layouts.js';
import { DEFAULT_RANKS, type Scope } from '../../verify/scope.js';
import { UsageError } from '../../ucs/errors.js';
import { integerFlag, withParameterFlag } from '../flags.js';

export interface CaseFlags extends Scope {
  readonly ppn?: number;
  readonly param?: Scope['parameters'];
}

function ranksFlag(text: string): Scope['ranks'] {
  const [, least, most] = /^(\d+)(?:(?:-|\.\.)(\d+))?$/.exec(text) ?? [];
  if (least === undefined) throw new InvalidArgumentError('Give a number or a range such as 1-64.');
  return most === undefined ? Number(least) : [Number(least), Number(most)];
}

function tuningFlag(text: string, earlier: Scope['tuning']): Scope['tuning'] {
  const [, name, value] = /^(\w+)=(\d+)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as in bcastTree=3.');
  return { ...earlier, [name]: Number(value) };
}

/** Adds the flags that narrow the cases that `ucg verify` tries. */
export function withCaseFlags(command: Command): Command {
  command
    .optionsGroup('Cases (what is not given is varied):')
    .option(
      '--ranks <n|from-to>',
      `ranks (default: ${DEFAULT_RANKS.join('-')} and a few more)`,
      ranksFlag,
    )
    .option('--layout <kind>', LAYOUT_KINDS.join(', '))
    .option('--nodes <n>', 'number of nodes', integerFlag(1))
    .option('--ppn <n>', 'ranks on each node, in place of --ranks', integerFlag(1))
    .option('--sockets <n>', 'sockets on each node; 0 is unbound', integerFlag(0))
    .option('--binding <kind>', `how a node's ranks take its sockets: ${BINDINGS.join(', ')}`)
    .option('--count <n>', 'elements of the data, or of each block', integerFlag(0))
    .option('--counts <n,n,...>', "elements of each rank's block", (text) =>
      text.split(',').map(integerFlag(0)),
    )
    .option('--pairs <kind>', `how alltoallv spreads the counts: ${PAIRINGS.join(', ')}`)
    .option('--element-size <bytes>', 'bytes of one element', integerFlag(1))
    .option('--displs <kind>', `where blocks lie: ${DISPLACEMENTS.join(', ')}`)
    .option('--root <rank>', 'the root', integerFlag(0))
    .option('--in-place', 'only calls with IN_PLACE')
    .option('--commutative', 'only operations that commute')
    .option('--degree <k>', 'all the tree degrees', integerFlag(2))
    .option('--tuning <name=value>', 'one degree, such as bcastTree=3', tuningFlag);
  return withParameterFlag(command).option(
    '--exhaustive',
    'every combination of the listed values at each number of ranks',
  );
}

/** Puts `--ppn` and `--sockets 0`, as the other commands take them, in the verifier's terms. */
export function scopeOf({ ppn, sockets, param, ...given }: CaseFlags): Scope {
  if (sockets === 0 && (given.layout ?? 'unbound') !== 'unbound') {
    throw new UsageError('--sockets 0 is the unbound layout; leave out --layout');
  }
  const scope: Scope = {
    ...given,
    parameters: param,
    ...(sockets === 0 ? { layout: 'unbound' } : sockets && { sockets }),
  };
  if (ppn === undefined) return scope;
  const { nodes = 1, ranks = nodes * ppn, layout = 'even' } = scope;
  if (ranks !== nodes * ppn || layout === 'uneven') {
    throw new UsageError('--ppn does not agree with --ranks or --layout; leave one out');
  }
  return { ...scope, nodes, ranks, layout };
}
