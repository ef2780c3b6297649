import type { Choice } from '../../../lab/choice.js';
import type { Platform } from '../../../sim/platform.js';
import { CALL_NAMES, COLLECTIVE_TRAITS } from '../../../ucg/collectives.js';
import { LIBRARY_TITLES } from '../../../ucg/library.js';
import { parameterValues, valuesToTry } from '../../../ucg/parameters.js';
import { formatSize } from '../../../ucs/sizes.js';
import type { Scene } from '../../story/scene.js';
import { AUTO, fieldsOf, formatParameters, LIMITS } from '../../story/setup.js';
import { fill, html } from '../dom.js';
import { Form, named, numberInput, select, suggestions, textInput } from './form.js';
import type { Field, Option } from './form.js';
import type { PageKit } from './load-kit.js';
import type { Go } from './notices.js';

const SIZES = [4, 6, 10, 14, 16, 20, 24].map((power) => formatSize(2 ** power));
const OPERATIONS: Option[] = [
  ['true', 'commutes'],
  ['false', 'ordered'],
];

type SharedName = 'sockets' | 'bytes' | 'root' | 'degree' | 'commutative' | 'platform';

/** The fields that the editor has too. */
export function setupFields(platforms: readonly Platform[]): Record<SharedName, Field> {
  const sockets = { min: 0, max: LIMITS.sockets, title: 'On each node; 0 is unbound' };
  return {
    sockets: ['Sockets', numberInput(sockets)],
    bytes: ['Size', textInput({ list: 'sizes', title: 'Bytes, such as 512, 64k or 4m' })],
    root: ['Root', numberInput({ min: 0, max: LIMITS.ranks - 1 })],
    degree: ['Degree', numberInput({ min: 2, max: LIMITS.ranks, placeholder: 'auto' })],
    commutative: ['Operation', select(OPERATIONS)],
    platform: ['Platform', select(named(platforms.map(({ name }) => name)))],
  };
}

/** The form that chooses a setup. */
export class Controls {
  readonly element: HTMLElement;
  private readonly parameters = html('span', { style: 'display: contents' });
  private readonly form;

  constructor(
    private readonly kit: PageKit,
    private readonly go: Go,
  ) {
    this.form = new Form(
      {
        collective: ['Collective', select(named(CALL_NAMES))],
        library: ['Library', select([...Object.entries(LIBRARY_TITLES), ['all', 'both']])],
        algorithm: ['Algorithm', select()],
        versus: ['Beside', select()],
        ranks: ['Ranks', numberInput({ min: 1, max: LIMITS.ranks })],
        nodes: ['Nodes', numberInput({ min: 1, max: LIMITS.ranks })],
        ...setupFields(kit.platforms),
      },
      go,
    );
    this.element = this.form.element;
    this.element.append(this.parameters, suggestions('sizes', SIZES));
  }

  /** Shows the scene's values, and only the fields that matter to it. */
  show(scene: Scene, choices: readonly Choice[]): void {
    const { setup } = scene;
    const chosen = [setup.algorithm, setup.versus].flatMap(
      (name) => this.kit.registry.find(setup.collective, name ?? AUTO) ?? [],
    );
    const algorithms = [...new Set([...scene.listed, ...chosen])].map((algorithm): Option => {
      const own = this.kit.own.has(algorithm) ? ' (yours)' : '';
      const unfit = scene.admits(algorithm.name) ? '' : ' (n/a)';
      return [algorithm.name, algorithm.name + own + unfit];
    });
    const auto: Option = [AUTO, 'the policy’s pick'];
    this.form.offer('algorithm', [auto, ...algorithms]);
    this.form.offer('versus', [['', 'nothing'], auto, ...algorithms]);

    const { rooted, reduces } = COLLECTIVE_TRAITS[setup.collective];
    const readsDegree = choices.some(({ algorithm }) => algorithm.degrees.length > 0);
    this.form.show({
      ...fieldsOf(setup),
      library: scene.library,
      ...(!rooted && { root: undefined }),
      ...(!reduces && { commutative: undefined }),
      ...(!readsDegree && { degree: undefined }),
      ...(setup.collective === 'barrier' && { bytes: undefined }),
    });
    this.showParameters(scene, choices);
  }

  /** A field for each parameter of the algorithms. Left blank, it goes back to its default. */
  private showParameters({ setup }: Scene, choices: readonly Choice[]): void {
    const declared = Object.entries(
      Object.fromEntries(
        choices.flatMap(({ algorithm }) => Object.entries(algorithm.parameters ?? {})),
      ),
    );
    const fields = declared.map(([name, { help }]): [string, Field] => [
      name,
      [name, textInput({ list: `values-${name}`, title: help })],
    ]);
    const form = new Form(Object.fromEntries(fields), (changes) => {
      const given = Object.entries({ ...setup.parameters, ...changes });
      this.go({
        parameters: formatParameters(Object.fromEntries(given.filter(([, text]) => text !== ''))),
      });
    });
    const values = choices
      .toReversed()
      .flatMap(({ algorithm, tuning }) =>
        Object.entries(parameterValues(algorithm, tuning.parameters)),
      );
    form.show(Object.fromEntries(values.map(([name, value]) => [name, String(value)])));
    const lists = declared.map(([name, each]) =>
      suggestions(`values-${name}`, valuesToTry(each).map(String)),
    );
    fill(this.parameters, [...form.element.children], lists);
  }
}
