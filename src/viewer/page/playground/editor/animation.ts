import type { Moment } from '../../../drawing/ranks.js';
import { stepsIn } from '../../../story/narration.js';
import type { Story } from '../../../story/story.js';
import { html } from '../../dom.js';
import { followClicks } from '../figure.js';
import { Lane } from '../lane.js';
import type { Go } from '../notices.js';
import { Player } from '../player.js';
import { Switches } from '../switches.js';

/** The picture of the student's algorithm, which says at each step what lines are running. */
export class Animation {
  readonly element: HTMLElement;
  readonly player: Player;
  private readonly lane: Lane;
  private followed: number | undefined;

  constructor(
    readonly story: Story,
    go: Go,
    private readonly onLines: (lines: number[]) => void,
  ) {
    const switches = new Switches(go);
    switches.show(story.scene);
    this.player = new Player((moment) => this.show(moment), switches.element);
    this.lane = new Lane(story);
    this.element = html(
      'div',
      { class: 'animation' },
      this.lane.stage,
      this.lane.rest,
      this.player.element,
    );
    followClicks(this.element, this.player, (rank) => {
      this.followed = rank === this.followed ? undefined : rank;
      this.redraw();
    });
  }

  /** Once it is on the page. It opens where the run goes wrong, or else at the first step. */
  start(round: number = this.story.fault?.round ?? 1): void {
    const { lastRound, fault } = this.story;
    this.player.load(lastRound, fault ? [fault.round] : [], round);
  }

  redraw(): void {
    this.show({ round: this.player.round });
  }

  private show(moment: Moment): void {
    const { story, followed } = this;
    this.lane.show({ ...moment, followed });
    const ranks = followed === undefined ? [...story.ranks.keys()] : [followed];
    const steps = ranks.flatMap((rank) => stepsIn(story, rank, moment.round));
    this.onLines(steps.flatMap(({ lines }) => lines));
  }
}
