// Finds the shape of a run from its messages alone, so a user's tree is drawn as a tree too.
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Message } from './plot.js';
import type { Story } from './story.js';

/** For each rank, those that it exchanges messages with, in the order first met. */
type Neighbours = readonly (readonly number[])[];

export interface Tree {
  /** Tells it from the run's other trees. */
  readonly name: string;
  readonly root: number;
  readonly children: Neighbours;
  readonly messages: ReadonlySet<Message>;
}

export function messagesOf({ rounds }: Story): Message[] {
  return rounds.flatMap(({ messages, stuck }) => [...messages, ...stuck]);
}

function neighboursIn(messages: readonly Message[], size: number): Neighbours {
  const sets = Array.from({ length: size }, () => new Set<number>());
  for (const { src, dst } of messages.filter((each) => each.src !== each.dst)) {
    sets[src].add(dst);
    sets[dst].add(src);
  }
  return sets.map((set) => [...set]);
}

/** The ranks in the order of the ring or chain that the messages follow, if they follow one. */
export function ringOf(story: Story): number[] | undefined {
  const neighbours = neighboursIn(messagesOf(story), story.ranks.length);
  if (neighbours.some(({ length }) => length > 2)) return undefined;
  const end = neighbours.findIndex(({ length }) => length < 2);
  const ring = new Set([Math.max(0, end)]);
  for (const rank of ring) {
    const next = neighbours[rank].find((each) => !ring.has(each));
    if (next !== undefined) ring.add(next);
  }
  return ring.size === neighbours.length ? [...ring] : undefined;
}

/**
 * The trees that carry all the messages: one, one for each strand, or one in and another out.
 * None if the run has another shape.
 */
export function treesOf(story: Story): Tree[] {
  const all = messagesOf(story);
  const strands = [...new Set(all.map(({ strand }) => strand))].sort((a, b) => a - b);
  const inward = new Set([...firstSends(all).values()].slice(0, -1));
  const splits: [string, Message[]][][] = [
    [['', all]],
    strands.map((own, index) => [`tree ${index + 1}`, all.filter(({ strand }) => strand === own)]),
    [
      ['in', [...inward]],
      ['out', all.filter((message) => !inward.has(message))],
    ],
  ];
  const trees = splits
    .filter(({ length }) => length <= 2)
    .map((split) => split.map(([name, messages]) => treeOf(story, name, messages)))
    .find((split): split is Tree[] => split.every((tree) => tree !== undefined));
  // A chain is a tree too, but reads better as a ring with a gap.
  const isChain = ({ children }: Tree): boolean => children.every(({ length }) => length < 2);
  return trees === undefined || trees.every(isChain) ? [] : trees;
}

/** Each sender's first message, the earliest first. */
function firstSends(messages: readonly Message[]): Map<number, Message> {
  const first = new Map<number, Message>();
  for (const message of messages) if (!first.has(message.src)) first.set(message.src, message);
  return first;
}

function treeOf(story: Story, name: string, messages: readonly Message[]): Tree | undefined {
  const size = story.ranks.length;
  const neighbours = neighboursIn(messages, size);
  if (neighbours.flat().length !== 2 * (size - 1)) return undefined;
  const root = rootOf(story, messages);
  const children: number[][] = [];
  const reached = new Set([root]);
  for (const rank of reached) {
    children[rank] = neighbours[rank].filter((each) => !reached.has(each));
    for (const child of children[rank]) reached.add(child);
  }
  if (reached.size < size) return undefined;
  for (const each of children)
    each.sort((a, b) => ((a - root + size) % size) - ((b - root + size) % size));
  return { name, root, children, messages: new Set(messages) };
}

/** The rank that all data come from or go to; where they go in and then out, the last to send. */
function rootOf({ scene, ranks }: Story, messages: readonly Message[]): number {
  if (COLLECTIVE_TRAITS[scene.setup.collective].rooted) return scene.setup.root;
  const senders = [...firstSends(messages).keys()];
  const receivers = new Set(messages.map(({ dst }) => dst));
  const only = (others: readonly number[]): number | undefined =>
    others.length === ranks.length - 1
      ? ranks.findIndex((_, rank) => !others.includes(rank))
      : undefined;
  return only([...receivers]) ?? only(senders) ?? senders.at(-1) ?? 0;
}
