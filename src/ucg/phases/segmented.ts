// A tree as a pipeline: the data moves along it in segments, so that all its levels work at once.
import type { DataContext } from '../collectives.js';
import { segmentLength, segmentsOf, type Segments } from '../patterns/segments.js';
import type { TreeNode } from '../patterns/tree-shapes.js';
import type { Region } from '../region.js';
import { phase, recv, reduce, send, start, wait, type Recv, type Steps } from '../steps.js';
import { SendWindow } from './window.js';

function segmentsIn({ data, elementSize, parameters }: DataContext): Segments {
  return segmentsOf(data, segmentLength(data.count, elementSize, parameters.segmentBytes));
}

/** Takes `count` messages in turn, and posts the receive of each before handling the one before. */
function* receiveAhead(
  count: number,
  receive: (index: number) => Recv,
  handle: (index: number, arrived: Region) => Steps,
): Steps {
  let next = receive(0);
  yield count === 1 ? next : start(next);
  for (let index = 0; index < count; index++) {
    const current = next;
    if (index + 1 < count) yield start((next = receive(index + 1)));
    if (count > 1) yield wait(current);
    yield* handle(index, current.region);
  }
}

/** Passes the root's data down the tree. */
export function* downTree(
  { parent, children }: TreeNode,
  context: DataContext,
  segments = segmentsIn(context),
): Steps {
  yield phase('Each rank passes on to its children each segment that it gets from its parent.');
  function* passOn(index: number): Steps {
    if (children.length > 0) yield children.map(({ rank }) => send(rank, segments.at(index)));
  }
  if (parent !== undefined) {
    yield* receiveAhead(segments.count, (index) => recv(parent, segments.at(index)), passOn);
  } else for (let index = 0; index < segments.count; index++) yield* passOn(index);
}

/** Reduces everyone's data up the tree. Each child's data goes on the left, in the tree's order. */
export function* upTree({ parent, children }: TreeNode, context: DataContext): Steps {
  yield phase("Each rank adds its children's data to its own and sends it up, segment by segment.");
  const segments = segmentsIn(context);
  const window = new SendWindow(Math.max(1, context.parameters.maxRequests));
  function* passOn(index: number): Steps {
    if (parent !== undefined) yield* window.post(send(parent, segments.at(index)));
  }

  if (children.length === 0) {
    for (let index = 0; index < segments.count; index++) yield* passOn(index);
  } else {
    const segmentOf = (arrival: number): number => Math.floor(arrival / children.length);
    const rooms: Region[] = [];
    const receive = (arrival: number): Recv => {
      const room = (rooms[arrival % 2] ??= context.scratch(segments.at(0).count));
      const { rank } = children[arrival % children.length];
      return recv(rank, room.slice(0, segments.at(segmentOf(arrival)).count));
    };
    yield* receiveAhead(segments.count * children.length, receive, function* (arrival, incoming) {
      yield reduce(incoming, segments.at(segmentOf(arrival)));
      if ((arrival + 1) % children.length === 0) yield* passOn(segmentOf(arrival));
    });
  }
  yield* window.drain();
}
