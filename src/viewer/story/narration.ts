import { LEVELS } from '../../sim/platform.js';
import type { RankSet } from '../../verify/value.js';
import { describeStep } from '../../verify/words.js';
import { COLLECTIVE_TRAITS, type Collective } from '../../ucg/collectives.js';
import { counted, nounFor } from '../../ucs/plural.js';
import { LEVEL_STYLES } from '../drawing/palette.js';
import { formatBytes, formatTime } from '../drawing/units.js';
import type { Fault, Message, Plot, RecordedStep } from './plot.js';
import { formatParameters, type Setup } from './setup.js';
import type { Story } from './story.js';

const GOALS: Readonly<Record<Collective, string>> = {
  allreduce: 'Each rank holds its own data. All must end with the combination of everyone’s.',
  bcast: 'The root holds the data. Every rank must end with a copy.',
  barrier: 'No rank may leave until it has heard, directly or not, from all the others.',
  scatterv: 'The root holds a block for each rank. Each must end with its own.',
  allgatherv: 'Each rank holds one block. All must end with every block.',
  gatherv: 'Each rank holds one block. The root must end with them all.',
  reduce: 'Each rank holds its own data. The root must end with the combination of everyone’s.',
  alltoallv: 'Each rank has a block for every other, and must end with those meant for it.',
  reducescatter: 'Each rank holds its own data. Rank r must end with block r, fully combined.',
  scan: 'Each rank holds its own data. Rank r must end with the combination of ranks 0 to r.',
  exscan: 'Each rank holds its own data. Rank r must end with the combination of ranks below r.',
};

/** For example `allreduce of 1 MiB on 8 ranks, 2 nodes`. */
export function describeSetup({ collective, bytes, ranks, nodes, root }: Setup): string {
  const { vector, rooted } = COLLECTIVE_TRAITS[collective];
  const size =
    collective === 'barrier' ? '' : ` of ${formatBytes(bytes)}${vector ? ' a block' : ''}`;
  const place = `${counted(ranks, 'rank')}, ${counted(nodes, 'node')}`;
  return `${collective}${size} on ${place}${rooted ? `, root ${root}` : ''}`;
}

/** For example `ompi-chain (segmentBytes=8192, fanout=4)`. */
export function nameAlgorithm({ algorithm, parameters }: Story): string {
  const values = formatParameters(parameters, ', ');
  return values ? `${algorithm.name} (${values})` : algorithm.name;
}

/** The phases that a round's messages belong to, the busiest first. */
export function phasesIn({ rounds }: Story, round: number): string[] {
  const counts = new Map<string, number>();
  for (const { phase } of [...rounds[round].messages, ...rounds[round].stuck]) {
    if (phase) counts.set(phase, (counts.get(phase) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1]).map(([phase]) => phase);
}

export function describeRound(story: Story, round: number): string {
  if (round === 0) return GOALS[story.algorithm.collective];
  const [first = '', second] = phasesIn(story, round);
  return second ? `${first} Meanwhile: ${second}` : first;
}

/** What a step is, where the textbook and a real network differ. */
export function describeView({ scene, rounds }: Story): string {
  if (scene.view === 'textbook') return 'As in a textbook, a rank sends one message in a step.';
  const overlaps = rounds.some(({ messages }) =>
    (['src', 'dst'] as const).some(
      (end) => new Set(messages.map((each) => each[end])).size < messages.length,
    ),
  );
  return overlaps ? 'Messages posted together share a step: a real network overlaps them.' : '';
}

export function nameRound({ lastRound }: Story, round: number): string {
  return round === 0 ? 'Start' : `Step ${round} of ${lastRound}`;
}

/** For example `8 messages of 128 KiB: 6 within a socket, 2 over the network`. */
export function describeTraffic({ rounds }: Story, round: number): string {
  const { messages, stuck } = rounds[round];
  const waits = stuck.length > 0 ? [`${counted(stuck.length, 'transfer')} can never end`] : [];
  return [...(messages.length > 0 ? [describeMessages(messages)] : []), ...waits].join('; ');
}

function describeMessages(messages: readonly Message[]): string {
  const sizes = messages.map(({ bytes }) => bytes).sort((a, b) => a - b);
  const range = new Set([sizes[0], sizes[sizes.length - 1]].map(formatBytes));
  const levels = LEVELS.flatMap((level) => {
    const { length } = messages.filter((message) => message.level === level);
    if (length === 0) return [];
    const share = length < messages.length ? `${length} ` : length > 1 ? 'all ' : '';
    return [share + LEVEL_STYLES[level].label];
  });
  return `${counted(messages.length, 'message')} of ${[...range].join(' to ')}: ${levels.join(', ')}`;
}

/** The totals of a run, each a figure and what it counts. */
export function totalsOf({ rounds, lastRound, outcome }: Story): [string, string][] {
  const messages = rounds.flatMap((round) => round.messages);
  const bytesOf = (some: readonly Message[]): string =>
    formatBytes(some.reduce((sum, { bytes }) => sum + bytes, 0));
  const remote = messages.filter(({ level }) => level === 'network');
  const totals: [string, string][] = [
    [String(lastRound), nounFor(lastRound, 'step')],
    [String(messages.length), nounFor(messages.length, 'message')],
    [bytesOf(messages), 'sent'],
  ];
  if (remote.length > 0) totals.push([bytesOf(remote), 'by network']);
  if (outcome) totals.push([formatTime(outcome.timeUs), 'predicted']);
  return totals;
}

export function describeTotals(story: Story): string {
  return totalsOf(story)
    .map((total) => total.join(' '))
    .join(', ');
}

export function stepsIn({ ranks }: Story, rank: number, round: number): RecordedStep[] {
  return ranks[rank].steps.filter(
    ({ step, firstRound, lastRound }) => step && firstRound <= round && round <= lastRound,
  );
}

/** What one rank does in a round, much as the algorithm wrote it. */
export function describeRank(story: Story, rank: number, round: number): string {
  const steps = stepsIn(story, rank, round);
  const words = steps.flatMap(({ step }) => (step ? describeStep(step) : [])).join('; ');
  const takesPart = ({ src, dst }: Message): boolean => src === rank || dst === rank;
  const active = story.rounds[round]?.messages.some(takesPart);
  if (steps.length > 0) return (steps[0].lastRound > round && !active ? 'waits in ' : '') + words;
  if (round === 0) return 'ready';
  const goesOn = story.rounds.slice(round).some(({ messages }) => messages.some(takesPart));
  return goesOn ? 'waits for what it has started' : 'has finished';
}

export function describeFault({ ranks }: Plot, { kind, message, rank, step }: Fault): string {
  const blamed = step === undefined ? undefined : ranks[rank].steps[step]?.step;
  return `${message} (${kind}).${blamed ? ` Rank ${rank} is at ${describeStep(blamed)}.` : ''}`;
}

const BITS_IN_DIGIT = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

export function sizeOf(set: RankSet): number {
  let size = 0;
  for (const digit of set.toString(16)) size += BITS_IN_DIGIT[parseInt(digit, 16)];
  return size;
}

/** For example `0-2` and `7`. */
export function rangesIn(set: RankSet): string[] {
  const bits = set.toString(2);
  return Array.from(bits.matchAll(/1+/g), ({ 0: ones, index }) => {
    const highest = bits.length - 1 - index;
    return ones.length === 1 ? `${highest}` : `${highest - ones.length + 1}-${highest}`;
  }).reverse();
}
