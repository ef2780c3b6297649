import { BlockTable } from '../story/blocks.js';
import {
  describeFault,
  describeRound,
  describeSetup,
  describeTotals,
  describeTraffic,
  nameAlgorithm,
  nameRound,
  phasesIn,
} from '../story/narration.js';
import type { Story } from '../story/story.js';
import { drawBuffers } from './buffers.js';
import { drawOverview } from './overview.js';
import { sheetSvg } from './picture.js';
import { drawRanks } from './ranks.js';

export function titleOf(story: Story): string {
  const view = story.scene.view === 'textbook' ? ', one send a step' : '';
  return `${nameAlgorithm(story)}: ${describeSetup(story.scene.setup)}${view}`;
}

function faultNotes(story: Story, round: number): string[] {
  const { fault } = story;
  if (fault === undefined || fault.round > round) return [];
  return [`Wrong at step ${fault.round}: ${describeFault(story, fault)}`];
}

/** An SVG file of one round: the ranks with its messages, and the buffers after it. */
export function roundSvg(story: Story, round: number): string {
  const height = story.ranks.length > 24 ? 520 : 380;
  const notes = [
    `${nameRound(story, round)}. ${describeRound(story, round)}`,
    describeTraffic(story, round),
    ...faultNotes(story, round),
  ];
  return sheetSvg(titleOf(story), notes, [
    drawRanks(story, { round }, { width: height, height }),
    drawBuffers(new BlockTable(story), { round }, { width: height + 100, height }),
  ]);
}

/** An SVG file of the whole run: every message, with a line for each phase. */
export function overviewSvg(story: Story): string {
  const spans = new Map<string, number[]>();
  story.rounds.forEach((_, round) => {
    for (const phase of phasesIn(story, round))
      spans.set(phase, [spans.get(phase)?.[0] ?? round, round]);
  });
  const phases = [...spans].map(
    ([phase, [from, to]]) => `${from === to ? `Step ${from}` : `Steps ${from} to ${to}`}. ${phase}`,
  );
  const notes = [`${describeTotals(story)}.`, ...phases, ...faultNotes(story, story.lastRound)];
  const size = { width: 840, height: Math.min(560, 24 + 36 * story.ranks.length) };
  return sheetSvg(titleOf(story), notes, [drawOverview(story, {}, size)]);
}
