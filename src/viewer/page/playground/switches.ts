import type { Scene } from '../../story/scene.js';
import { html } from '../dom.js';
import type { Go } from './notices.js';

const SWITCHES = [
  {
    name: 'view',
    on: 'textbook',
    off: 'posted',
    label: 'One send a step',
    help: 'The textbook’s view: in a step, a rank sends one message and receives one',
  },
  {
    name: 'cells',
    on: 'numbers',
    off: 'ranks',
    label: 'Numbers',
    help: 'Real numbers in the cells',
  },
  {
    name: 'layout',
    on: 'circle',
    off: 'auto',
    label: 'Circle',
    help: 'Seat the ranks by node and socket, whatever the shape of the messages',
  },
] as const;

/** The check boxes that say how a run is drawn. */
export class Switches {
  readonly element = html('div', { class: 'switches' });
  private readonly boxes: HTMLInputElement[];

  constructor(go: Go) {
    this.boxes = SWITCHES.map(({ name, on, off, label, help }) => {
      const box = html('input', { type: 'checkbox', name });
      box.addEventListener('change', () => go({ [name]: box.checked ? on : off }));
      this.element.append(html('label', { title: help }, box, label));
      return box;
    });
  }

  show({ setup, view }: Scene): void {
    const values = { ...setup, view };
    SWITCHES.forEach(({ name, on }, index) => (this.boxes[index].checked = values[name] === on));
  }
}
