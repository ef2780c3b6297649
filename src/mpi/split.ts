// Every new communicator comes from a split: the ranks tell each other which team they want to join.
import { mix } from '../ucg/engine/stamp.js';
import { GROUP_IDS } from '../ucg/engine/tags.js';
import { Team } from '../ucg/engine/team.js';
import { Group } from '../ucg/group.js';
import { Topology } from '../ucg/topology.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions, checkRank, describeValue, IN_PLACE } from './arguments.js';
import { allgather } from './block-invocations.js';
import type { Ledger } from './diagnosis/ledger.js';
import type { RunCollective, Series } from './dispatcher.js';
import type { GroupIds } from './group-ids.js';
import { allreduce } from './invocations.js';

const NONE = -1;

export interface SplitOptions<Color = number | undefined> {
  readonly color: Color;
  /** 0 by default. */
  readonly key?: number;
}

/** Which team a rank wants to join. */
export interface Wish extends SplitOptions {
  /** Arguments that the members must pass alike. With `size`, only they; otherwise every rank. */
  readonly terms?: {
    readonly name: string;
    readonly values: readonly number[];
    readonly size?: number;
  };
}

/** What each rank tells the others. It offers a serial number, which gives the team its id. */
interface Application {
  readonly rank: number;
  readonly color: number;
  readonly key: number;
  readonly serial: number;
  readonly terms: number;
  readonly size: number;
}

export function wishForColor(options: SplitOptions): Wish {
  checkOptions(options, ['color', 'key']);
  const { color, key = 0 } = options;
  if (color !== undefined && !(Number.isSafeInteger(color) && color >= 0)) {
    const form = 'an integer, 0 or more, or undefined to join nothing';
    throw new UsageError(`the color must be ${form}, not ${describeValue(color)}`);
  }
  if (!Number.isFinite(key))
    throw new UsageError(`the key must be a number, not ${describeValue(key)}`);
  return { color, key };
}

export function wishForRanks(list: ArrayLike<number>, { rank, size }: Group): Wish {
  if (typeof list !== 'object' || list?.length === undefined) {
    throw new UsageError(`it takes a list of ranks, such as [0, 2], not ${describeValue(list)}`);
  }
  const ranks = Array.from(list);
  const seen = new Set<number>();
  for (const member of ranks) {
    checkRank('the member', member, size);
    if (seen.has(member)) throw new UsageError(`rank ${member} is in the list twice`);
    seen.add(member);
  }
  const terms = { name: 'list of ranks', values: ranks, size: ranks.length };
  return { color: seen.has(rank) ? ranks[0] : undefined, key: ranks.indexOf(rank), terms };
}

async function exchange(
  run: RunCollective,
  members: Group,
  { color = NONE, key = 0, terms }: Wish,
  serial: number,
): Promise<Application[]> {
  const extra = terms ? [terms.values.reduce(mix, terms.values.length), terms.size ?? NONE] : [];
  const fields = Float64Array.of(color, key, serial, ...extra);
  const all = new Float64Array(fields.length * members.size);
  await run(allgather(members, fields, all));
  return Array.from({ length: members.size }, (_, rank) => {
    const own = all.subarray(rank * fields.length, (rank + 1) * fields.length);
    return { rank, color: own[0], key: own[1], serial: own[2], terms: own[3], size: own[4] };
  });
}

/** Every rank sees all the applications, so all come to the same verdict. */
function checkTerms(all: readonly Application[], name: string): void {
  const alike = new Map<string, number>();
  const kindOf = ({ color, terms }: Application): string => `${color} ${terms}`;
  for (const each of all) alike.set(kindOf(each), (alike.get(kindOf(each)) ?? 0) + 1);
  for (const each of all) {
    if (each.size === NONE && each.terms !== all[0].terms) {
      throw new UsageError(
        `ranks 0 and ${each.rank} disagree on the ${name}; all must pass the same`,
      );
    }
    if (each.size !== NONE && each.color !== NONE && alike.get(kindOf(each)) !== each.size) {
      throw new UsageError(`rank ${each.rank} passed a ${name} that not all of its members passed`);
    }
  }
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

/** `free` waits for nobody, so an id that comes round again may still be in use on another rank. */
async function isInUseAnywhere(run: RunCollective, isInUseHere: boolean): Promise<boolean> {
  const flag = Uint8Array.of(Number(isInUseHere));
  await run(allreduce(IN_PLACE, flag, { op: 'max' }));
  return flag[0] === 1;
}

/** The ranks of one color form a team, ordered by key and then by their old rank. */
export function split(
  parent: Team,
  ids: GroupIds,
  ledger: Ledger,
  wish: Wish,
): Series<Team | undefined> {
  return async (run) => {
    for (let attempts = 0; attempts < ids.largestShare; attempts++) {
      const offer = ids.take() ?? NONE;
      let isKept = false;
      try {
        const all = await exchange(run, parent.members, wish, offer);
        if (wish.terms) checkTerms(all, wish.terms.name);
        const fellows = all
          .filter(({ color }) => color === wish.color)
          .sort((a, b) => a.key - b.key);
        const serial = fellows.find((fellow) => fellow.serial !== NONE)?.serial ?? NONE;
        const id = serial % GROUP_IDS;
        const mayClash = all.some((each) => each.serial >= GROUP_IDS);
        if (mayClash && (await isInUseAnywhere(run, ledger.isOpen(id)))) continue;
        if (wish.color === undefined) return undefined;
        if (serial === NONE) break;
        const team = subTeam(
          parent,
          id,
          fellows.map(({ rank }) => rank),
        );
        ledger.open(team, serial);
        isKept = serial === offer;
        return team;
      } finally {
        if (!isKept) ids.release(offer % GROUP_IDS);
      }
    }
    throw new UsageError('there are too many communicators; free() those no longer in use');
  };
}
