import type { DataContext, RootedContext } from '../collectives.js';
import type { Group } from '../group.js';
import { knomialTree } from '../patterns/knomial-tree.js';
import { phase, recv, send, type Steps } from '../steps.js';
import { recursiveDoubling } from './recursive-doubling.js';
import { fanIn, fanOut } from './trees.js';

export interface FanDegrees {
  readonly fanIn: number;
  readonly fanOut: number;
}

export const BINOMIAL: FanDegrees = { fanIn: 2, fanOut: 2 };

/** An allreduce among the node leaders. */
export type AmongLeaders = (leaders: Group, context: DataContext) => Steps;

export const doublingAmongLeaders: AmongLeaders = (leaders, { data, scratch }) =>
  recursiveDoubling(leaders, data, scratch);

export function treeAmongLeaders(degrees: FanDegrees): AmongLeaders {
  return function* (leaders, { data, scratch }) {
    yield phase('The node leaders fan in to rank 0, across the network.');
    yield* fanIn(knomialTree(leaders, degrees.fanIn), data, scratch);
    yield phase('Rank 0 fans out to the node leaders, across the network.');
    yield* fanOut(knomialTree(leaders, degrees.fanOut), data);
  };
}

/** An allreduce in which only one rank of each node uses the network. */
export function* nodeAware(context: DataContext, inside: FanDegrees, between: AmongLeaders): Steps {
  const { data, scratch } = context;
  const { node, nodeLeaders } = context.hierarchy();
  yield phase('Each node fans in to its leader.');
  yield* fanIn(knomialTree(node, inside.fanIn), data, scratch);
  if (nodeLeaders) yield* between(nodeLeaders, context);
  yield phase('Each leader fans out to its node.');
  yield* fanOut(knomialTree(node, inside.fanOut), data);
}

/** As `nodeAware`, and only one rank of each socket talks to other sockets. */
export function* socketAware(
  context: DataContext,
  inside: FanDegrees,
  between: AmongLeaders,
): Steps {
  const { data, scratch } = context;
  const { socket, socketLeaders, nodeLeaders } = context.hierarchy();
  yield phase('Each socket fans in to its leader.');
  yield* fanIn(knomialTree(socket, inside.fanIn), data, scratch);
  if (socketLeaders) {
    yield phase("A node's socket leaders fan in to the node's leader.");
    yield* fanIn(knomialTree(socketLeaders, inside.fanIn), data, scratch);
    if (nodeLeaders) yield* between(nodeLeaders, context);
    yield phase("Each node's leader fans out to its socket leaders.");
    yield* fanOut(knomialTree(socketLeaders, inside.fanOut), data);
  }
  yield phase('Each socket leader fans out to its socket.');
  yield* fanOut(knomialTree(socket, inside.fanOut), data);
}

/** A broadcast that crosses the network once for each node. */
export function* nodeAwareBcast(context: RootedContext, between: number, inside: number): Steps {
  const { group, data, root } = context;
  const { node, nodeLeaders } = context.hierarchy();
  if (root !== 0) {
    yield phase('The root hands the data to rank 0, where the trees start.');
    if (group.rank === root) yield send(0, data);
    if (group.rank === 0) yield recv(root, data);
  }
  if (nodeLeaders) {
    yield phase('A tree over the node leaders takes the data across the network.');
    yield* fanOut(knomialTree(nodeLeaders, between), data);
  }
  yield phase('A tree on each node takes the data from its leader to the other ranks.');
  yield* fanOut(knomialTree(node, inside), data);
}
