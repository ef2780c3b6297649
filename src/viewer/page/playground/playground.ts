import { messageOf } from '../../../ucs/errors.js';
import type { Moment } from '../../drawing/ranks.js';
import { Scene } from '../../story/scene.js';
import { AUTO, fieldsOf, readSetup, type Fields, type Setup } from '../../story/setup.js';
import { button, fill, html, type Content } from '../dom.js';
import { hashOf, readAddress, type Address } from './address.js';
import { Board } from './board.js';
import { Controls } from './controls.js';
import { EXAMPLES } from './examples.js';
import { followClicks } from './figure.js';
import { bindKeys } from './keys.js';
import type { PageKit } from './load-kit.js';
import { problem, type Go } from './notices.js';
import { URL_DELAY_MS, type Pane } from './pane.js';
import { Player } from './player.js';
import { Switches } from './switches.js';

/** The changes after which a run has the same steps. */
const KEEP_STEP = ['bytes', 'platform', 'cells', 'layout'];

/** The algorithms' pane: it keeps the URL, the controls, the player and the board in step. */
export class Playground implements Pane {
  readonly element: HTMLElement;
  readonly menu: Content[];
  private readonly go: Go = (changes, step) => this.change(changes, step);
  private readonly switches = new Switches(this.go);
  private readonly player = new Player((moment) => this.show(moment), this.switches.element);
  private readonly controls: Controls;
  private readonly problems = html('div', { class: 'problems' });
  private readonly main = html('main');
  private readonly links = EXAMPLES.map(({ title }) => html('a', {}, title));
  private board: Board | undefined;
  private setup: Setup;
  private followed: number | undefined;
  private urlTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly kit: PageKit,
    private readonly opening: Fields,
  ) {
    this.setup = readSetup({}, kit);
    this.controls = new Controls(kit, this.go);
    const help = bindKeys({
      player: this.player,
      follow: (by) => this.followNext(by),
      openExample: (index) => this.links[index].click(),
      save: () => this.board?.lanes.forEach((lane) => lane.save()),
    });
    this.links.forEach(
      (link, index) => (link.href = this.linkTo(readSetup(EXAMPLES[index].fields, kit))),
    );
    const keys = button('Keys', () => help.showModal(), { class: 'quiet' });
    const nav = html('nav', { 'aria-label': 'Examples' }, this.links);
    this.menu = [nav, keys];
    const parts = [this.controls.element, this.problems, this.player.element, this.main, help];
    this.element = html('div', { class: 'playground' }, parts);

    followClicks(this.main, this.player, (rank) =>
      this.follow(rank === this.followed ? undefined : rank),
    );
    addEventListener(
      'resize',
      () => this.element.isConnected && this.show({ round: this.player.round }),
    );
  }

  leave(): void {
    this.player.seek(this.player.round);
    clearTimeout(this.urlTimer);
  }

  readUrl(): void {
    const problems: string[] = [];
    const report = (text: string): number =>
      problems.push(`In the URL, ${text}.`.replace('?.', '?'));
    const hash = location.hash.slice(1) || String(new URLSearchParams({ ...this.opening }));
    const address = readAddress(hash, this.kit, report);
    this.open(address, problems);
    if (address.step > this.player.lastRound) {
      report(`step ${address.step} is past the end, which is step ${this.player.lastRound}`);
      this.open(address, problems);
    }
  }

  /** A bad value gets a message, and changes nothing. */
  private change(changes: Fields, step?: number): void {
    if (Object.keys(changes).length === 0) return this.player.seek(step ?? 0);
    try {
      const setup = readSetup({ ...this.fieldsThatSurvive(changes), ...changes }, this.kit);
      history.pushState(null, '', this.linkTo(setup));
      const keepsStep = KEEP_STEP.some((name) => name in changes);
      const rank = Number(this.followed) < setup.ranks ? this.followed : undefined;
      this.open({ setup, step: step ?? (keepsStep ? this.player.round : 0), rank }, []);
    } catch (error) {
      const { setup, player, followed } = this;
      this.open({ setup, step: player.round, rank: followed }, [
        `Not changed: ${messageOf(error)}.`,
      ]);
    }
  }

  /** The present fields, less those that the changes would make impossible. */
  private fieldsThatSurvive(changes: Fields): Fields {
    const { collective, ranks } = changes;
    const { nodes, root, versus } = this.setup;
    const most = Math.max(1, Number(ranks) || this.setup.ranks);
    return {
      ...fieldsOf(this.setup),
      ...(collective && { algorithm: AUTO, versus: versus && 'basic', degree: '' }),
      ...(['collective', 'algorithm', 'versus'].some((name) => name in changes) && {
        parameters: '',
      }),
      ...('platform' in changes && { view: '' }),
      nodes: String(Math.min(nodes, most)),
      root: String(Math.min(root, most - 1)),
    };
  }

  private open({ setup, step, rank }: Address, problems: readonly string[]): void {
    const scene = new Scene(setup, this.kit);
    this.setup = setup;
    this.followed = rank;
    this.board = new Board(scene, this.kit, this.go);
    const stories = this.board.lanes.map(({ story }) => story);
    this.controls.show(scene, this.board.choices);
    this.switches.show(scene);
    fill(
      this.problems,
      [...this.kit.problems, ...problems].map((text) => problem(text)),
    );
    for (const link of this.links)
      link.ariaCurrent = link.hash === this.linkTo(setup) ? 'true' : null;
    fill(this.main, this.board.element);
    const lastRound = Math.max(0, ...stories.map((story) => story.lastRound));
    this.player.load(
      lastRound,
      stories.flatMap(({ fault }) => fault?.round ?? []),
      step,
    );
  }

  private show(moment: Moment): void {
    this.board?.show({ ...moment, followed: this.followed });
    clearTimeout(this.urlTimer);
    const [before, after] = [
      location.hash,
      hashOf({ setup: this.setup, step: moment.round, rank: this.followed }, this.kit),
    ];
    const write = (): unknown => location.hash === before && history.replaceState(null, '', after);
    this.urlTimer = setTimeout(write, URL_DELAY_MS);
  }

  private linkTo(setup: Setup): string {
    return hashOf({ setup, step: 0, rank: undefined }, this.kit);
  }

  private followNext(by: number): void {
    const { ranks } = this.setup;
    const from = this.followed ?? (by > 0 ? -1 : 0);
    this.follow(by === 0 ? undefined : (from + by + ranks) % ranks);
  }

  private follow(rank: number | undefined): void {
    this.followed = rank;
    this.show({ round: this.player.round });
  }
}
