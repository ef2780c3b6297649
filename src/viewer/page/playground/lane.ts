import { counted } from '../../../ucs/plural.js';
import { drawBuffers } from '../../drawing/buffers.js';
import { drawOverview } from '../../drawing/overview.js';
import type { Size } from '../../drawing/picture.js';
import { drawRanks, type Moment } from '../../drawing/ranks.js';
import { roundSvg, titleOf } from '../../drawing/sheets.js';
import { drawTimeline } from '../../drawing/timeline.js';
import { BlockTable } from '../../story/blocks.js';
import {
  describeRank,
  describeRound,
  describeTraffic,
  nameRound,
  phasesIn,
  totalsOf,
} from '../../story/narration.js';
import type { Story } from '../../story/story.js';
import { button, fill, html, type Content } from '../dom.js';
import { Figure, saveSvg } from './figure.js';
import type { PageKit } from './load-kit.js';
import { SourcePanel } from './source-panel.js';

/** What the legend and the player take of the window, under the first pictures. */
const FOOT_HEIGHT = 92;
const HINT = 'Press Play, or → for one step.';
const FEWER_STEPS = 'Steps differ in length: the timelines show which run ends first.';
const LEAST_HEIGHT = 280;
const TALLEST_SHAPE = 1.35;

/** One algorithm's parts of the page. */
export class Lane {
  readonly stage: HTMLElement;
  readonly overview: Figure;
  readonly source: SourcePanel;
  private readonly ranks: Figure;
  private readonly buffers: Figure;
  private readonly timeline: Figure;
  private readonly table: BlockTable;
  private readonly caption = html('div');
  private readonly followed = html('p', { class: 'followed', hidden: '' });
  private round = 0;

  /** @param rival the story beside it, with which it shares its time axis */
  constructor(
    readonly story: Story,
    private readonly rival: Story | undefined,
    kit: PageKit,
    notice: Content,
  ) {
    const figure = (kind: string): Figure =>
      new Figure(kind, () => `${titleOf(story)}, ${nameRound(story, this.round).toLowerCase()}`);
    [this.ranks, this.buffers, this.timeline, this.overview] = [
      'ranks',
      'buffers',
      'timeline',
      'overview',
    ].map(figure);
    this.table = new BlockTable(story);
    this.source = new SourcePanel(story.algorithm, kit);
    const figures = [this.ranks, this.buffers, ...(story.outcome ? [this.timeline] : [])];
    this.stage = html(
      'section',
      { class: 'lane' },
      html('div', {}, this.heading(), notice),
      this.narration(),
      html(
        'div',
        { class: 'figures' },
        figures.map(({ element }) => element),
      ),
    );
  }

  show(moment: Moment): void {
    const { story } = this;
    const { round, followed } = moment;
    this.round = Math.min(round, story.lastRound);
    fill(this.caption, this.captionOf(round));
    this.followed.hidden = followed === undefined;
    if (followed !== undefined) {
      fill(
        this.followed,
        html('b', {}, `Rank ${followed} `),
        html('code', {}, describeRank(story, followed, round)),
      );
    }
    this.source.mark(round > story.lastRound ? [] : phasesIn(story, round));
    this.draw(moment);
  }

  /** Saves the present step: its sentence, its messages and the buffers. */
  save(): void {
    saveSvg(`${this.story.algorithm.name} step ${this.round}`, roundSvg(this.story, this.round));
  }

  private draw(moment: Moment): void {
    const { story, rival } = this;
    const [ranks, buffers, timeline, overview] = this.measure();
    this.ranks.show(drawRanks(story, moment, ranks));
    this.buffers.show(drawBuffers(this.table, moment, buffers));
    this.overview.show(drawOverview(story, moment, overview));
    if (story.outcome?.timeline === undefined) return;
    const untilUs = Math.max(story.outcome.timeUs, rival?.outcome?.timeUs ?? 0);
    this.timeline.show(drawTimeline(story, story.outcome.timeline, untilUs, moment, timeline));
  }

  /** Pictures that stand side by side at the top fill the window; the others fit their rows. */
  private measure(): Size[] {
    const { ranks, buffers, timeline, overview } = this;
    const besideRanks = ({ top }: Figure): boolean => Math.abs(top - ranks.top) < 1;
    const room = innerHeight - ranks.top - FOOT_HEIGHT;
    const filling = Math.floor(Math.max(LEAST_HEIGHT, Math.min(room, TALLEST_SHAPE * ranks.width)));
    const fitting = Math.min(420, 24 + 36 * this.story.ranks.length);
    return [
      { width: ranks.width, height: besideRanks(buffers) ? filling : Math.min(ranks.width, 480) },
      ...[buffers, timeline, overview].map((figure) => ({
        width: figure.width,
        height: besideRanks(figure) ? filling : fitting,
      })),
    ];
  }

  private heading(): HTMLElement {
    const { story, rival } = this;
    const speedUp = Number(rival?.outcome?.timeUs) / Number(story.outcome?.timeUs);
    const totals = totalsOf(story).map(([figure, noun]) =>
      html('li', {}, html('b', {}, figure), ` ${noun}`),
    );
    return html(
      'header',
      {},
      html('h2', {}, story.algorithm.name),
      speedUp >= 1.05 && html('span', { class: 'badge' }, `${speedUp.toFixed(1)}× faster here`),
      html('ul', { class: 'totals' }, totals),
      button('Save step', () => this.save(), {
        class: 'quiet',
        title: 'Save this step as SVG (E)',
      }),
    );
  }

  /** An unseen copy of the longest caption holds the room, so the pictures never jump. */
  private narration(): HTMLElement {
    const { story } = this;
    const longest = (describe: typeof describeRound): number =>
      story.rounds
        .map((_, round) => describe(story, round).length)
        .reduce((best, length, round, all) => (length > all[best] ? round : best), 0);
    const [sentence] = this.captionOf(longest(describeRound));
    const [, traffic] = this.captionOf(longest(describeTraffic));
    const spacer = html('div', { class: 'spacer', 'aria-hidden': 'true' }, sentence, traffic);
    this.caption.setAttribute('aria-live', 'polite');
    return html(
      'div',
      { class: 'caption' },
      html('div', { class: 'narration' }, spacer, this.caption),
      this.followed,
    );
  }

  private captionOf(round: number): HTMLElement[] {
    const { story } = this;
    const caption = (name: string, sentence: string, detail: string): HTMLElement[] => [
      html('p', { class: 'sentence' }, html('b', {}, `${name}. `), sentence),
      html('p', { class: 'muted' }, detail),
    ];
    if (round > story.lastRound) {
      const detail = story.outcome && this.rival?.outcome ? FEWER_STEPS : '';
      return caption(
        'Over',
        `It ${story.fault ? 'stopped after' : 'took'} ${counted(story.lastRound, 'step')}.`,
        detail,
      );
    }
    const detail = round === 0 && story.lastRound > 0 ? HINT : describeTraffic(story, round);
    return caption(nameRound(story, round), describeRound(story, round), detail);
  }
}
