import { messagesOf, ringOf, treesOf, type Tree } from '../story/pattern.js';
import type { Message } from '../story/plot.js';
import type { Story } from '../story/story.js';
import { Circle } from './circle.js';
import type { Size } from './picture.js';
import type { Seating } from './seating.js';
import { TreeSeating } from './tree.js';

/** A part of the picture in which each rank has a seat. Two trees take two. */
interface Part {
  readonly seating: Seating;
  readonly top: number;
  carries(message: Message): boolean;
}

/** Trees, or else the order around a circle. Finding them takes a pass over every message. */
const arrangements = new WeakMap<Story, { trees: Tree[]; order: number[] }>();

/** Of the likely orders, the one in which the messages have the least way to go. */
function bestOrder(story: Story, orders: readonly number[][]): number[] {
  const messages = messagesOf(story);
  const ways = orders.map((order) => {
    const seats = order.map((_, rank) => order.indexOf(rank));
    return messages
      .map(({ src, dst }) => Math.abs(seats[src] - seats[dst]))
      .reduce((sum, apart) => sum + Math.min(apart, order.length - apart), 0);
  });
  return orders[ways.indexOf(Math.min(...ways))];
}

function arrange(story: Story): { trees: Tree[]; order: number[] } {
  const { topology, setup } = story.scene;
  const byRank = story.ranks.map((_, rank) => rank);
  const bySocket = byRank.toSorted(
    (a, b) =>
      topology.nodeOf(a) - topology.nodeOf(b) || topology.socketOf(a) - topology.socketOf(b),
  );
  if (setup.layout === 'circle') return { trees: [], order: bySocket };
  const order = bestOrder(story, [bySocket, byRank, ringOf(story) ?? byRank]);
  return { trees: treesOf(story), order };
}

export function seatingsOf(story: Story, size: Size): Part[] {
  const arrangement = arrangements.get(story) ?? arrange(story);
  arrangements.set(story, arrangement);
  const { trees, order } = arrangement;
  if (trees.length === 0) {
    return [
      { seating: new Circle(story.scene.topology, order, size), top: 0, carries: () => true },
    ];
  }
  const height = size.height / trees.length;
  return trees.map((tree, index) => ({
    seating: new TreeSeating(tree, { width: size.width, height }),
    top: index * height,
    carries: (message) => tree.messages.has(message),
  }));
}
