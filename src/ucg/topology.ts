import { UsageError } from '../ucs/errors.js';
import { Group } from './group.js';

/** Rank r runs on `node[r]`, bound to `socket[r]`; `null` or no list means unbound. */
export interface Placement {
  readonly node: readonly (number | string)[];
  readonly socket?: readonly (number | null)[];
}

/** What selection needs to know about a placement. */
export interface Layout {
  readonly ranks: number;
  readonly nodes: number;
  /** Ranks per node, rounded down. */
  readonly ppn: number;
  readonly evenNodes: boolean;
  readonly socketsKnown: boolean;
  /** Undefined when sockets are unknown, or those in use hold different numbers of ranks. */
  readonly ranksPerSocket: number | undefined;
}

/** The farthest boundary that a message crosses. */
export type Level = 'socket' | 'node' | 'network';

/** The groups around one rank. Each rises by rank, and its first member is its leader. */
export interface Hierarchy {
  readonly node: Group;
  /** Unbound ranks count as sharing one socket on their node. */
  readonly socket: Group;
  /** The leaders of all nodes; undefined unless this rank is one. */
  readonly nodeLeaders: Group | undefined;
  /** The leaders of this node's sockets; undefined unless this rank is one. */
  readonly socketLeaders: Group | undefined;
  /** The rank at this one's position on each node, in node order. Needs even nodes. */
  acrossNodes(): Group;
  /** The rank at this one's position on each socket of its node. Needs even sockets. */
  acrossSockets(): Group;
  /** The rank at this one's socket and position on each node. Needs even nodes and sockets. */
  acrossNodesBySocket(): Group;
}

/** The 20 bits that a tag has for the sender's rank. */
export const MAX_RANKS = 2 ** 20;

interface Socket {
  readonly position: number;
  readonly ranks: number[];
}

interface Node {
  readonly position: number;
  readonly ranks: number[];
  readonly sockets: Socket[];
  readonly socketLeaders: number[];
}

/** Which ranks share a node or a socket. Nodes and sockets are numbered by their lowest rank. */
export class Topology {
  readonly layout: Layout;
  private readonly nodes: Node[] = [];
  private readonly nodeLeaders: number[] = [];
  private readonly nodeOfRank: Node[] = [];
  private readonly socketOfRank: Socket[] = [];
  private readonly positionOnNode: number[] = [];
  private readonly positionOnSocket: number[] = [];
  private readonly columns = new Map<string, number[]>();

  constructor(readonly placement: Placement) {
    checkPlacement(placement);
    const nodeByLabel = new Map<number | string, Node>();
    placement.node.forEach((label, rank) => {
      const known = nodeByLabel.get(label);
      const node = known ?? this.addNode(rank);
      const socket = known ? this.join(node, rank) : node.sockets[0];
      if (!known) nodeByLabel.set(label, node);
      this.nodeOfRank.push(node);
      this.socketOfRank.push(socket);
      this.positionOnNode.push(node.ranks.length - 1);
      this.positionOnSocket.push(socket.ranks.length - 1);
    });
    this.layout = this.summarise();
  }

  nodeOf(rank: number): number {
    return this.nodeOfRank[rank].position;
  }

  /** The socket's position on its node. */
  socketOf(rank: number): number {
    return this.socketOfRank[rank].position;
  }

  levelBetween(a: number, b: number): Level {
    if (this.nodeOfRank[a] !== this.nodeOfRank[b]) return 'network';
    const bound = this.socketLabel(a) !== null;
    return bound && this.socketOfRank[a] === this.socketOfRank[b] ? 'socket' : 'node';
  }

  hierarchyOf(rank: number): Hierarchy {
    const node = this.nodeOfRank[rank];
    const socket = this.socketOfRank[rank];
    const onNode = this.positionOnNode[rank];
    const onSocket = this.positionOnSocket[rank];
    return {
      node: groupAt(onNode, node.ranks),
      socket: groupAt(onSocket, socket.ranks),
      nodeLeaders: onNode === 0 ? groupAt(node.position, this.nodeLeaders) : undefined,
      socketLeaders: onSocket === 0 ? groupAt(socket.position, node.socketLeaders) : undefined,
      acrossNodes: () => this.column(node, `${onNode}`, ({ ranks }) => ranks[onNode]),
      acrossSockets: () =>
        groupAt(
          socket.position,
          node.sockets.map(({ ranks }) => ranks[onSocket]),
        ),
      acrossNodesBySocket: () =>
        this.column(
          node,
          `${socket.position}:${onSocket}`,
          ({ sockets }) => sockets[socket.position].ranks[onSocket],
        ),
    };
  }

  /** One rank from each node. The members share the list, so a large job stays linear in size. */
  private column(own: Node, key: string, pick: (node: Node) => number): Group {
    const members = this.columns.get(key) ?? this.nodes.map(pick);
    this.columns.set(key, members);
    return groupAt(own.position, members);
  }

  private socketLabel(rank: number): number | null {
    return this.placement.socket?.[rank] ?? null;
  }

  /** The lists start with their first member: pushing onto an empty one would reserve 17. */
  private addNode(leader: number): Node {
    const sockets = [{ position: 0, ranks: [leader] }];
    const node = { position: this.nodes.length, ranks: [leader], sockets, socketLeaders: [leader] };
    this.nodes.push(node);
    this.nodeLeaders.push(leader);
    return node;
  }

  /** Adds a further rank to a node, and gives its socket. */
  private join(node: Node, rank: number): Socket {
    node.ranks.push(rank);
    const label = this.socketLabel(rank);
    const known = node.sockets.find(({ ranks }) => this.socketLabel(ranks[0]) === label);
    known?.ranks.push(rank);
    if (known) return known;
    const socket: Socket = { position: node.sockets.length, ranks: [rank] };
    node.sockets.push(socket);
    node.socketLeaders.push(rank);
    return socket;
  }

  private summarise(): Layout {
    const ranks = this.nodeOfRank.length;
    const ppn = Math.floor(ranks / this.nodes.length);
    const socketsKnown = this.nodeOfRank.every((_, rank) => this.socketLabel(rank) !== null);
    const perSocket = this.socketOfRank[0].ranks.length;
    const evenSockets = this.socketOfRank.every((socket) => socket.ranks.length === perSocket);
    return {
      ranks,
      nodes: this.nodes.length,
      ppn,
      evenNodes: this.nodes.every((node) => node.ranks.length === ppn),
      socketsKnown,
      ranksPerSocket: socketsKnown && evenSockets ? perSocket : undefined,
    };
  }
}

function groupAt(position: number, members: readonly number[]): Group {
  return new Group(position, members.length, members);
}

function checkPlacement({ node, socket }: Placement): void {
  if (!Array.isArray(node) || node.length < 1 || node.length > MAX_RANKS) {
    throw new UsageError(`placement.node must list a node for each of 1 to ${MAX_RANKS} ranks`);
  }
  if (socket !== undefined && socket.length !== node.length) {
    throw new UsageError(
      `placement.socket has ${socket.length} entries for ${node.length} ranks; give one a rank`,
    );
  }
}
