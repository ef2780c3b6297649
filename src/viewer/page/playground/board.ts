import { messageOf } from '../../../ucs/errors.js';
import type { Moment } from '../../drawing/ranks.js';
import type { Scene } from '../../story/scene.js';
import { AUTO } from '../../story/setup.js';
import { tell, type Story } from '../../story/story.js';
import { button, fill, html, type Content } from '../dom.js';
import { policyCard, RaceCard, worthTiming } from './cards.js';
import { Lane } from './lane.js';
import type { PageKit } from './load-kit.js';
import { problem, verifierNotice, type Go } from './notices.js';

/** Everything that the page shows of one scene. */
export class Board {
  readonly element: HTMLElement;
  readonly lanes: Lane[] = [];
  private readonly cards = html('div', { class: 'pair cards' });
  private raceCard: RaceCard | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly kit: PageKit,
    private readonly go: Go,
  ) {
    const { algorithm, versus } = scene.setup;
    const names = versus === undefined ? [algorithm] : [algorithm, versus];
    const runs = names.map((name) => this.run(name));
    const stages = runs.map(({ story, notice }, side) => {
      if (story === undefined) {
        const change = { [side === 0 ? 'algorithm' : 'versus']: AUTO };
        const instead = names[side] !== AUTO && button('Show the policy’s pick', () => go(change));
        return html('section', { class: 'lane' }, html('div', {}, problem(notice, instead)));
      }
      const lane = new Lane(story, runs[1 - side]?.story, kit, notice);
      this.lanes.push(lane);
      return lane.stage;
    });
    const row = (parts: HTMLElement[]): HTMLElement =>
      html('div', { class: names.length === 2 ? 'pair' : 'single' }, parts);
    this.element = html(
      'div',
      { class: 'board' },
      row(stages),
      this.cards,
      row(this.lanes.map(({ overview }) => overview.element)),
      row(this.lanes.map(({ source }) => source.element)),
    );
    // The cards take dozens of simulations, so the lanes get to the screen first.
    requestAnimationFrame(() => setTimeout(() => this.element.isConnected && this.addCards(names)));
  }

  show(moment: Moment): void {
    for (const lane of this.lanes) lane.show(moment);
    this.raceCard?.draw();
  }

  /** Without a story, the notice says why there is none. */
  private run(name: string): { story?: Story; notice: Content } {
    try {
      const story = tell(this.scene, this.scene.choose(name));
      return { story, notice: verifierNotice(story, this.kit, this.go) };
    } catch (error) {
      return { notice: `${messageOf(error)}. ` };
    }
  }

  private addCards(names: readonly string[]): void {
    const { scene } = this;
    const runners = [...new Set(names)].filter((name) => worthTiming(scene, name));
    if (runners.length > 0 && scene.setup.collective !== 'barrier') {
      this.raceCard = new RaceCard(scene, runners);
    }
    fill(this.cards, this.raceCard?.element, policyCard(scene, this.go));
    this.raceCard?.draw();
  }
}
