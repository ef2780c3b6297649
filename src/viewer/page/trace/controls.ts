import { button, html } from '../dom.js';
import type { Navigator } from './navigator.js';
import { preciseTime } from './words.js';

const SLIDER_STEPS = 10_000;
/** Playing takes this long to cross the view, so zooming in slows it down. */
const PLAY_MS = 8000;

interface Action {
  /** Values of `KeyboardEvent.key`. */
  readonly keys: readonly string[];
  readonly help: string;
  /** Without one, the action has no button. */
  readonly label?: string;
  run(): void;
}

/** The buttons, the slider and the keys that move through a trace. */
export class Controls {
  readonly element: HTMLElement;
  private readonly slider = html('input', {
    type: 'range',
    max: SLIDER_STEPS,
    'aria-label': 'Time',
  });
  private readonly clock = html('span', { class: 'clock' });
  private readonly playButton: HTMLButtonElement;
  /** When the cursor was last moved on, while it plays. */
  private playedAt: number | undefined;

  constructor(
    private readonly navigator: Navigator,
    private readonly changed: () => void,
    exportSvg: () => void,
  ) {
    // prettier-ignore
    const actions: Action[] = [
      { keys: [' '], label: 'Play', help: 'Play or pause (Space)', run: () => this.togglePlay() },
      { keys: ['ArrowLeft'], label: '←', help: 'Previous send or arrival (←)', run: () => navigator.step(-1) },
      { keys: ['ArrowRight'], label: '→', help: 'Next send or arrival (→)', run: () => navigator.step(1) },
      { keys: ['['], label: '« Call', help: 'Previous collective ([)', run: () => navigator.stepCollective(-1) },
      { keys: [']'], label: 'Call »', help: 'Next collective (])', run: () => navigator.stepCollective(1) },
      { keys: ['-'], label: '−', help: 'Zoom out (-)', run: () => navigator.zoom(1 / 2) },
      { keys: ['+', '='], label: '+', help: 'Zoom in (+)', run: () => navigator.zoom(2) },
      { keys: ['0'], label: 'Fit', help: 'Show the whole trace (0)', run: () => navigator.fit() },
      { keys: ['s'], label: 'SVG', help: 'Export the timeline as SVG (s)', run: exportSvg },
      { keys: ['Home'], help: 'Start', run: () => navigator.moveTo(-Infinity) },
      { keys: ['End'], help: 'End', run: () => navigator.moveTo(Infinity) },
    ];
    const buttons = actions
      .filter(({ label }) => label)
      .map((action) => {
        const names = { title: action.help, 'aria-label': action.help };
        return button(action.label, () => this.perform(action), names);
      });
    this.playButton = buttons[0];
    this.playButton.className = 'primary';
    this.element = html('div', { class: 'bar controls' }, buttons, this.slider, this.clock);

    this.slider.oninput = () => {
      const { start, end } = navigator.model;
      navigator.moveTo(start + (this.slider.valueAsNumber / SLIDER_STEPS) * (end - start));
      changed();
    };
    addEventListener('keydown', (event) => {
      const action = actions.find(({ keys }) => keys.includes(event.key));
      if (action === undefined || belongsElsewhere(event)) return;
      event.preventDefault();
      this.perform(action);
    });
  }

  render(): void {
    if (this.playedAt !== undefined) this.playOn(this.playedAt);
    const { model, cursor, shown } = this.navigator;
    const time = preciseTime(cursor - model.start, (shown.to - shown.from) / 1000);
    this.slider.valueAsNumber = ((cursor - model.start) / (model.end - model.start)) * SLIDER_STEPS;
    this.slider.ariaValueText = this.clock.textContent = time;
    this.playButton.textContent = this.playedAt === undefined ? 'Play' : 'Pause';
  }

  private perform(action: Action): void {
    action.run();
    this.changed();
  }

  private togglePlay(): void {
    const { navigator } = this;
    this.playedAt = this.playedAt === undefined ? performance.now() : undefined;
    if (this.playedAt && navigator.cursor === navigator.model.end) {
      navigator.moveTo(navigator.shown.from);
    }
  }

  private playOn(since: number): void {
    const { navigator } = this;
    const { from, to } = navigator.shown;
    const now = performance.now();
    navigator.moveTo(navigator.cursor + ((now - since) / PLAY_MS) * (to - from));
    this.playedAt = navigator.cursor < navigator.model.end ? now : undefined;
    this.changed();
  }
}

/** Whether the browser, or the control that has the focus, has its own use for the key. */
function belongsElsewhere(event: KeyboardEvent): boolean {
  const { target, key, ctrlKey, metaKey, altKey, defaultPrevented } = event;
  const shortcut = metaKey || ctrlKey !== altKey; // Both together are AltGr, which types [ and ].
  const pressesButton = target instanceof HTMLButtonElement && key === ' ';
  return shortcut || defaultPrevented || pressesButton || target instanceof HTMLSelectElement;
}
