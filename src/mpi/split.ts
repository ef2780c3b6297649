import { Team } from '../ucg/engine/team.js';
import { Group } from '../ucg/group.js';
import { Topology } from '../ucg/topology.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions, describeValue } from './arguments.js';
import { allgather } from './block-invocations.js';
import type { RunCollective, Series } from './dispatcher.js';
import type { GroupIds } from './group-ids.js';

const NONE = -1;

export interface SplitOptions<Color = number | undefined> {
  readonly color: Color;
  /** 0 by default. */
  readonly key?: number;
}

/** What each rank tells the others: the team that it wants to join, and an id for that team. */
interface Application {
  readonly rank: number;
  readonly color: number;
  readonly key: number;
  readonly id: number;
}

async function exchange(
  run: RunCollective,
  members: Group,
  own: Application,
): Promise<Application[]> {
  const fields = Float64Array.of(own.color, own.key, own.id);
  const all = new Float64Array(fields.length * members.size);
  await run(allgather(members, fields, all));
  return Array.from({ length: members.size }, (_, rank) => {
    const [color, key, id] = all.subarray(rank * fields.length);
    return { rank, color, key, id };
  });
}

/** @param ranks the parent's rank at each of the new team's ranks */
function subTeam(parent: Team, id: number, ranks: readonly number[]): Team {
  const { engine, peers, members, topology } = parent;
  const { node, socket } = topology.placement;
  const jobRanks = ranks.map((rank) => members.member(rank));
  const placement = {
    node: ranks.map((rank) => node[rank]),
    socket: socket && ranks.map((rank) => socket[rank]),
  };
  const group = new Group(ranks.indexOf(members.rank), ranks.length, jobRanks);
  return new Team(engine, peers, id, group, new Topology(placement));
}

/** The ranks of one color form a team, ordered by key and then by their old rank. */
export function split(
  parent: Team,
  ids: GroupIds,
  options: SplitOptions,
): Series<Team | undefined> {
  checkOptions(options, ['color', 'key']);
  const { color, key = 0 } = options;
  if (color !== undefined && !(Number.isSafeInteger(color) && color >= 0)) {
    const form = 'an integer, 0 or more, or undefined to join nothing';
    throw new UsageError(`the color must be ${form}, not ${describeValue(color)}`);
  }
  if (!Number.isFinite(key))
    throw new UsageError(`the key must be a number, not ${describeValue(key)}`);

  return async (run) => {
    const own = { rank: parent.members.rank, color: color ?? NONE, key, id: ids.take() ?? NONE };
    const all = await exchange(run, parent.members, own);
    const fellows = all.filter((other) => other.color === color).sort((a, b) => a.key - b.key);
    const id = fellows.find((fellow) => fellow.id !== NONE)?.id;
    if (id !== own.id) ids.release(own.id);
    if (color === undefined) return undefined;
    if (id === undefined) {
      throw new UsageError('there are too many communicators; free() those no longer in use');
    }
    return subTeam(
      parent,
      id,
      fellows.map(({ rank }) => rank),
    );
  };
}
