import { DEFAULT_SOCKETS } from '../../ucg/cluster.js';
import { MCA_PREFIX } from '../../ucg/selection/components.js';
import { UsageError } from '../../ucs/errors.js';
import { booleanType, type Environment } from '../../ucs/settings.js';
import type { JobPlacement } from '../job-options.js';
import { parseHostfile, parseHostLists, type Host } from '../placement/hosts.js';
import { placeRanks } from '../placement/place-ranks.js';
import { parseBinding, parseMapping, parseRanking } from '../placement/policies.js';
import { parseRankfile } from '../placement/rankfile.js';
import { DEFAULT_CORES_PER_SOCKET, LIMITS, type PlacementRequest } from '../placement/request.js';
import { allFlags, type Flags, type Segment } from './command-line.js';
import { FLAGS, type FlagName } from './flags.js';

/** Reads a hostfile or a rankfile. */
export type FileReader = (path: string, kind: string) => string;

function placeByRankfile(text: string, path: string, request: PlacementRequest): JobPlacement {
  const { programs, sockets, coresPerSocket = DEFAULT_CORES_PER_SOCKET } = request;
  const programOf = programs.flatMap(({ ranks = 0 }, index) => Array<number>(ranks).fill(index));
  const locations = parseRankfile(text, path, {
    shape: { sockets, coresPerSocket },
    hosts: programs[0].hosts,
    ranks: programOf.length || undefined,
  });
  return {
    hosts: locations.map(({ host }) => host),
    socketOf: locations.map(({ socket }) => socket),
    programOf: locations.map((_, rank) => programOf[rank] ?? 0),
  };
}

/** Where a command line puts its ranks. `env` holds the MCA parameters. */
export function readPlacement(
  segments: readonly Segment[],
  env: Environment,
  readFile: FileReader,
): JobPlacement {
  const flags = allFlags(segments);
  const parameter = (name: FlagName): string | undefined => env[MCA_PREFIX + FLAGS[name].parameter];
  const policy = <T>(name: FlagName, parse: (text: string) => T): T | undefined => {
    const text = flags.text(name) ?? parameter(name);
    return text === undefined ? undefined : parse(text);
  };
  const hostsOf = (own: Flags): Host[] | undefined => {
    const path = own.text('hostfile') ?? parameter('hostfile');
    const inFile = path === undefined ? undefined : parseHostfile(readFile(path, 'hostfile'), path);
    return own.has('hosts') ? parseHostLists(own.values('hosts')) : inFile;
  };

  const request: PlacementRequest = {
    programs: segments.map(({ flags: own }) => ({
      ranks: own.integer('ranks', 0, LIMITS.ranks) || undefined,
      hosts: hostsOf(own),
    })),
    sockets: flags.integer('sockets', 1, LIMITS.sockets) ?? DEFAULT_SOCKETS,
    coresPerSocket: flags.integer('coresPerSocket', 1, LIMITS.coresPerSocket),
    perNode: flags.has('onePerNode') ? 1 : flags.integer('perNode', 1, LIMITS.ranks),
    perSocket: flags.integer('perSocket', 1, LIMITS.ranks),
    mapBy: policy('mapBy', parseMapping),
    rankBy: policy('rankBy', parseRanking),
    bindTo: policy('bindTo', parseBinding),
    oversubscribe:
      flags.has('oversubscribe') || booleanType.parse(parameter('oversubscribe') ?? ''),
  };
  if (segments.length > 1 && !request.programs.every(({ ranks }) => ranks)) {
    throw new UsageError('with several programs, each needs a rank count; give each its own -np');
  }
  const rankfile = flags.text('rankfile');
  if (rankfile === undefined) return placeRanks(request);
  return placeByRankfile(readFile(rankfile, 'rankfile'), rankfile, request);
}
