import { button, html } from '../dom.js';
import { EXAMPLES } from './examples.js';
import type { Player } from './player.js';

export interface Actions {
  readonly player: Player;
  /** Follows the next rank or the one before; 0 follows none. */
  follow(by: number): void;
  openExample(index: number): void;
  save(): void;
}

interface Binding {
  /** Values of `KeyboardEvent.key`, in lower case. */
  readonly keys: readonly string[];
  readonly shown: string;
  readonly help: string;
  /** @param which the place of the pressed key in `keys` */
  run(which: number): void;
}

function bindingsOf({ player, follow, openExample, save }: Actions, help: () => void): Binding[] {
  const either = (run: (by: number) => void) => (which: number) => run(which % 2 === 0 ? -1 : 1);
  return [
    { keys: [' '], shown: 'Space', help: 'play or pause', run: () => player.toggle() },
    {
      keys: ['arrowleft', 'arrowright', 'pageup', 'pagedown'],
      shown: '← →',
      help: 'step back and forward; so do Page Up and Page Down, which a clicker sends',
      run: either((by) => player.seek(player.round + by)),
    },
    {
      keys: ['home', 'end'],
      shown: 'Home End',
      help: 'go to the start and the end',
      run: either((by) => player.seek(by * Infinity)),
    },
    {
      keys: ['-', '+', '_', '='],
      shown: '- +',
      help: 'play slower and faster',
      run: either((by) => player.changeSpeed(by)),
    },
    {
      keys: ['k', 'j'],
      shown: 'K J',
      help: 'follow the rank before and the next; or click on one',
      run: either(follow),
    },
    { keys: ['escape'], shown: 'Esc', help: 'leave a field; follow no rank', run: () => follow(0) },
    {
      keys: EXAMPLES.map((_, index) => `${index + 1}`),
      shown: `1 … ${EXAMPLES.length}`,
      help: 'open an example',
      run: openExample,
    },
    { keys: ['e'], shown: 'E', help: 'save this step as SVG', run: save },
    { keys: ['?'], shown: '?', help: 'show these keys', run: help },
  ];
}

/** Whether the focused element has its own use for the key. */
function belongsTo(target: Element, key: string): boolean {
  if (target.matches('select, input:not([type=range], [type=checkbox])')) return true;

  return (
    key === ' ' && target.matches('summary, :is(button, input):focus-visible:not([type=range])')
  );
}

/** Gives the dialog that lists the keys, which drive the page for as long as that is part of it. */
export function bindKeys(actions: Actions): HTMLDialogElement {
  const dialog = html('dialog', { 'aria-label': 'Keys' });
  const bindings = bindingsOf(actions, () => dialog.showModal());
  const rows = bindings.map(({ shown, help }) =>
    html('tr', {}, html('td', {}, html('kbd', {}, shown)), html('td', {}, help)),
  );
  dialog.append(
    html('h2', {}, 'Keys'),
    html('table', {}, rows),
    button('Close', () => dialog.close()),
  );

  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || dialog.open || !dialog.isConnected)
      return;
    const [target, key] = [event.target as HTMLElement, event.key?.toLowerCase()];
    if (belongsTo(target, key)) return key === 'escape' ? target.blur() : undefined;
    const binding = bindings.find(({ keys }) => keys.includes(key));
    if (binding === undefined) return;
    event.preventDefault();
    binding.run(binding.keys.indexOf(key));
  });
  // After a click, Space should play, and not press that button again.
  addEventListener('click', ({ target, detail }) => {
    if (detail > 0) (target as Element).closest('button')?.blur();
  });
  return dialog;
}
