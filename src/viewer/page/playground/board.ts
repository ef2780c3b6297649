import { messageOf } from '../../../ucs/errors.js';
import type { Moment } from '../../drawing/ranks.js';
import type { Scene } from '../../story/scene.js';
import { AUTO } from '../../story/setup.js';
import { tell, type Story } from '../../story/story.js';
import { button, fill, html } from '../dom.js';
import { policyCard, RaceCard } from './cards.js';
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
    readonly scene: Scene,
    kit: PageKit,
    go: Go,
  ) {
    const { algorithm, versus } = scene.setup;
    const names = versus === undefined ? [algorithm] : [algorithm, versus];
    const told = names.map((name): Story | string => {
      try {
        return tell(scene, scene.choose(name));
      } catch (error) {
        return messageOf(error);
      }
    });
    const stages = told.map((story, side) => {
      if (typeof story === 'string') {
        const field = side === 0 ? 'algorithm' : 'versus';
        const instead =
          names[side] !== AUTO && button('Show the policy’s pick', () => go({ [field]: AUTO }));
        return html('section', { class: 'lane' }, html('div', {}, problem(`${story}. `, instead)));
      }
      const rival = told[1 - side];
      const notice = verifierNotice(story, kit, go);
      const lane = new Lane(story, typeof rival === 'string' ? undefined : rival, kit, notice);
      this.lanes.push(lane);
      return lane.stage;
    });
    const row = { class: names.length === 2 ? 'pair' : 'single' };
    this.element = html(
      'div',
      { class: 'board' },
      html('div', row, stages),
      this.cards,
      html(
        'div',
        row,
        this.lanes.map(({ overview }) => overview.element),
      ),
      html(
        'div',
        row,
        this.lanes.map(({ source }) => source.element),
      ),
    );
    // The cards take dozens of simulations, so the lanes get to the screen first.
    requestAnimationFrame(() => setTimeout(() => this.element.isConnected && this.addCards(go)));
  }

  show(moment: Moment): void {
    for (const lane of this.lanes) lane.show(moment);
    this.raceCard?.draw();
  }

  private addCards(go: Go): void {
    if (this.scene.setup.collective !== 'barrier') this.raceCard = new RaceCard(this.scene);
    fill(this.cards, this.raceCard?.element, policyCard(this.scene, go));
    this.raceCard?.draw();
  }
}
