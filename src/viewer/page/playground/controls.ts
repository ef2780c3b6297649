import type { Choice } from '../../../lab/choice.js';
import { COLLECTIVE_TRAITS, COLLECTIVES } from '../../../ucg/collectives.js';
import { formatSize } from '../../../ucs/sizes.js';
import type { Scene } from '../../story/scene.js';
import { AUTO, fieldsOf, LIMITS, type Fields } from '../../story/setup.js';
import { fill, html } from '../dom.js';
import type { PageKit } from './load-kit.js';
import type { Go } from './notices.js';

type Name = keyof Fields;
type Option = readonly [value: string, text: string];

const LABELS: Readonly<Record<Name, string>> = {
  collective: 'Collective',
  algorithm: 'Algorithm',
  versus: 'Beside',
  ranks: 'Ranks',
  nodes: 'Nodes',
  sockets: 'Sockets',
  bytes: 'Size',
  root: 'Root',
  degree: 'Degree',
  commutative: 'Operation',
  platform: 'Platform',
};

/** The form that chooses a setup. */
export class Controls {
  readonly element = html('form', { class: 'controls', novalidate: '' });
  private readonly inputs = {
    collective: html('select'),
    algorithm: html('select'),
    versus: html('select'),
    ranks: html('input', { type: 'number', min: 1, max: LIMITS.ranks }),
    nodes: html('input', { type: 'number', min: 1 }),
    sockets: html('input', {
      type: 'number',
      min: 0,
      max: LIMITS.sockets,
      title: 'On each node; 0 is unbound',
    }),
    bytes: html('input', {
      type: 'text',
      list: 'sizes',
      autocomplete: 'off',
      title: 'Bytes, such as 512, 64k or 4m',
    }),
    root: html('input', { type: 'number', min: 0 }),
    degree: html('input', { type: 'number', min: 2, max: LIMITS.ranks, placeholder: 'auto' }),
    commutative: html('select'),
    platform: html('select'),
  };

  constructor(
    private readonly kit: PageKit,
    go: Go,
  ) {
    for (const [name, input] of Object.entries(this.inputs)) {
      input.name = name;
      input.addEventListener('change', () =>
        go({ [name]: input.value || (input.validity.badInput ? '?' : '') }),
      );
      this.element.append(html('label', {}, html('span', {}, LABELS[name as Name]), input));
    }
    const sizes = [4, 6, 10, 14, 16, 20, 24].map((power) =>
      html('option', { value: formatSize(2 ** power) }),
    );
    this.element.append(html('datalist', { id: 'sizes' }, sizes));
    this.offer(
      'collective',
      COLLECTIVES.map((name) => [name, name]),
    );
    this.offer('commutative', [
      ['true', 'commutes'],
      ['false', 'ordered'],
    ]);
    this.offer(
      'platform',
      kit.platforms.map(({ name = '' }) => [name, name]),
    );
  }

  /** Shows the scene's values, and only the fields that matter to it. */
  show(scene: Scene, choices: readonly Choice[]): void {
    const { collective, ranks } = scene.setup;
    const algorithms = this.kit.registry.of(collective).map((algorithm): Option => {
      const own = this.kit.own.has(algorithm) ? ' (yours)' : '';
      const unfit = scene.obstacle(scene.choose(algorithm.name)) ? ' (n/a)' : '';
      return [algorithm.name, algorithm.name + own + unfit];
    });
    const auto: Option = [AUTO, 'the policy’s pick'];
    this.offer('algorithm', [auto, ...algorithms]);
    this.offer('versus', [['', 'nothing'], auto, ...algorithms]);
    this.inputs.nodes.max = String(ranks);
    this.inputs.root.max = String(ranks - 1);

    const { rooted, reduces } = COLLECTIVE_TRAITS[collective];
    const matters: Partial<Record<Name, boolean>> = {
      root: rooted,
      commutative: reduces,
      bytes: collective !== 'barrier',
      degree: choices.some(({ algorithm }) => algorithm.degrees.length > 0),
    };
    for (const [name, value] of Object.entries(fieldsOf(scene.setup)) as [Name, string][]) {
      const input = this.inputs[name];
      input.value = value;
      (input.parentElement as HTMLElement).hidden = matters[name] === false;
    }
  }

  private offer(name: Name, options: readonly Option[]): void {
    fill(
      this.inputs[name],
      options.map(([value, text]) => html('option', { value }, text)),
    );
  }
}
