import type { Choice } from '../../../lab/choice.js';
import { messageOf } from '../../../ucs/errors.js';
import type { Moment } from '../../drawing/ranks.js';
import type { Scene } from '../../story/scene.js';
import { AUTO } from '../../story/setup.js';
import { tell, type Story } from '../../story/story.js';
import { button, fill, html, type Content } from '../dom.js';
import { policyCard } from './policy-card.js';
import { raceCard, type RaceCard } from './race-card.js';
import { Lane } from './lane.js';
import type { PageKit } from './load-kit.js';
import { SourcePanel } from './source-panel.js';
import { problem, verifierNotice, type Go } from './notices.js';

const SLICE_MS = 8;

/** Everything that the page shows of one scene. */
export class Board {
  readonly element: HTMLElement;
  readonly lanes: Lane[] = [];
  /** What is to be drawn, whether or not it can run here. */
  readonly choices: Choice[] = [];
  private readonly cards = html('div', { class: 'pair cards' });
  private isInFlight = false;
  private raceCard: RaceCard | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly kit: PageKit,
    private readonly go: Go,
  ) {
    const { algorithm, versus } = scene.setup;
    const names = versus === undefined ? [algorithm] : [algorithm, versus];
    const runs = names.map((name) => this.run(name));
    const stages = runs.map(({ story, notice, source }, side) => {
      if (story === undefined) {
        const change = { [side === 0 ? 'algorithm' : 'versus']: AUTO };
        const instead = names[side] !== AUTO && button('Show the policy’s pick', () => go(change));
        return html('section', { class: 'lane' }, html('div', {}, problem(notice, instead)));
      }
      const lane = new Lane(story, { rival: runs[1 - side]?.story, notice, source });
      this.lanes.push(lane);
      return lane.stage;
    });
    const row = (parts: HTMLElement[]): HTMLElement =>
      html('div', { class: names.length === 2 ? 'pair' : 'single' }, parts);
    this.element = html(
      'div',
      { class: 'board' },
      row(stages),
      row(this.lanes.map(({ rest }) => rest)),
      this.cards,
    );
    requestAnimationFrame(() => this.inSlices(this.addCards(names)));
  }

  show(moment: Moment): void {
    this.isInFlight = moment.flightMs !== undefined;
    for (const lane of this.lanes) lane.show(moment);
    this.raceCard?.draw();
  }

  /** Without a story, the notice says why there is none. */
  private run(name: string): { story?: Story; notice: Content; source?: SourcePanel } {
    try {
      const choice = this.scene.choose(name);
      this.choices.push(choice);
      const story = tell(this.scene, choice);
      const notice = verifierNotice(story, choice.algorithm, this.kit, this.go);
      return { story, notice, source: new SourcePanel(choice.algorithm, this.kit) };
    } catch (error) {
      return { notice: `${messageOf(error)}. ` };
    }
  }

  /** The cards take dozens of simulations, which run in slices, and never while messages fly. */
  private inSlices(work: Generator<void, void>): void {
    setTimeout(() => {
      if (this.isInFlight && this.element.isConnected) return this.inSlices(work);
      const until = performance.now() + SLICE_MS;
      while (this.element.isConnected && !work.next().done) {
        if (performance.now() > until) return this.inSlices(work);
      }
    });
  }

  private *addCards(names: readonly string[]): Generator<void, void> {
    this.raceCard = yield* raceCard(this.scene, names);
    fill(this.cards, this.raceCard?.element, yield* policyCard(this.scene, this.go));
    this.raceCard?.draw();
  }
}
