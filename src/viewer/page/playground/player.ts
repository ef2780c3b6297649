import type { Moment } from '../../drawing/ranks.js';
import { shape } from '../../drawing/shape.js';
import { button, fill, html, toElement } from '../dom.js';

const STEP_MS = 1600;
/** The part of a step in which messages fly; the rest shows what they did. */
const FLIGHT = 0.55;
const SPEEDS = [0.5, 1, 2, 4, 8];

const ICONS = {
  first: 'M2 2h2v12H2zM14 2v12L5 8z',
  back: 'M11 1.5L12.5 3l-5 5 5 5-1.5 1.5L4.5 8z',
  forward: 'M5 1.5L3.5 3l5 5-5 5L5 14.5 11.5 8z',
  play: 'M4 2l10 6-10 6z',
  pause: 'M3 2h4v12H3zM9 2h4v12H9z',
};

function icon(name: keyof typeof ICONS): SVGElement {
  const path = shape('path', { d: ICONS[name], fill: 'currentColor' });
  return toElement(shape('svg', { width: 16, height: 16, 'aria-hidden': 'true' }, path));
}

/** Plays, pauses, steps and scrubs. */
export class Player {
  readonly element: HTMLElement;
  round = 0;
  lastRound = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly toggler = button(undefined, () => this.toggle(), { class: 'primary' });
  private readonly scrubber = html('input', { type: 'range', min: 0, 'aria-label': 'Step' });
  private readonly marks = html('div', { class: 'marks' });
  private readonly counter = html('output');
  private readonly speed = html('select', { 'aria-label': 'Speed' });

  /** @param switches go at its end */
  constructor(
    private readonly onMoment: (moment: Moment) => void,
    switches: HTMLElement,
  ) {
    const key = (name: keyof typeof ICONS, label: string, target: () => number): HTMLElement =>
      button(icon(name), () => this.seek(target()), { 'aria-label': label, title: label });
    fill(
      this.speed,
      SPEEDS.map((speed) => html('option', { value: speed }, `${speed}×`)),
    );
    this.speed.value = '1';
    this.scrubber.addEventListener('input', () => this.seek(this.scrubber.valueAsNumber));
    this.element = html(
      'div',
      { class: 'player', role: 'group', 'aria-label': 'Player' },
      key('first', 'Start', () => 0),
      key('back', 'Step back', () => this.round - 1),
      this.toggler,
      key('forward', 'Step forward', () => this.round + 1),
      html('div', { class: 'scrubber' }, this.marks, this.scrubber),
      this.counter,
      this.speed,
      switches,
    );
  }

  /** @param faults the rounds to mark as wrong */
  load(lastRound: number, faults: readonly number[], round: number): void {
    this.lastRound = lastRound;
    this.scrubber.max = String(lastRound);
    const mark = (at: number): HTMLElement =>
      html(
        'span',
        { style: `left: ${(100 * at) / (lastRound || 1)}%`, title: `Wrong at step ${at}` },
        '✕',
      );
    fill(this.marks, faults.map(mark));
    this.seek(round);
  }

  get isPlaying(): boolean {
    return this.timer !== undefined;
  }

  /** Pauses at a round. */
  seek(round: number): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.announce({ round: Math.max(0, Math.min(this.lastRound, round)) });
  }

  toggle(): void {
    if (this.isPlaying || this.lastRound === 0) this.seek(this.round);
    else this.fly(this.round === this.lastRound ? 1 : this.round + 1);
  }

  changeSpeed(by: number): void {
    this.speed.selectedIndex = Math.max(
      0,
      Math.min(SPEEDS.length - 1, this.speed.selectedIndex + by),
    );
  }

  private fly(round: number): void {
    const stepMs = STEP_MS / Number(this.speed.value);
    const land = (): void => {
      if (round === this.lastRound) return this.seek(round);
      this.timer = setTimeout(() => this.fly(round + 1), stepMs * (1 - FLIGHT));
      this.announce({ round });
    };
    const still = matchMedia('(prefers-reduced-motion: reduce)').matches;
    this.timer = setTimeout(land, stepMs * FLIGHT);
    this.announce({ round, flightMs: still ? undefined : stepMs * FLIGHT });
  }

  private announce(moment: Moment): void {
    const playing = this.isPlaying;
    const name = playing ? 'Pause' : 'Play';
    this.round = moment.round;
    this.scrubber.value = String(moment.round);
    fill(this.counter, `${moment.round} / ${this.lastRound}`);
    if (this.toggler.textContent !== name)
      fill(this.toggler, icon(playing ? 'pause' : 'play'), html('span', {}, name));
    this.onMoment(moment);
  }
}
