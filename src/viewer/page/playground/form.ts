import type { Attributes } from '../../drawing/shape.js';
import { fill, html } from '../dom.js';

export type Option = readonly [value: string, text: string];
type Input = HTMLInputElement | HTMLSelectElement;
export type Field = readonly [label: string, input: Input];

function optionsFor(options: readonly Option[]): HTMLElement[] {
  return options.map(([value, text]) => html('option', { value }, text));
}

export function named(names: readonly (string | undefined)[]): Option[] {
  return names.map((name = '') => [name, name]);
}

export function select(options: readonly Option[] = [], title?: string): HTMLSelectElement {
  return html('select', { title }, optionsFor(options));
}

export function numberInput(attributes: Attributes): HTMLInputElement {
  return html('input', { type: 'number', ...attributes });
}

export function textInput(attributes: Attributes): HTMLInputElement {
  return html('input', { type: 'text', autocomplete: 'off', ...attributes });
}

export function suggestions(id: string, values: readonly string[]): HTMLElement {
  return html('datalist', { id }, optionsFor(named(values)));
}

/** A row of labelled fields, whose values are texts. */
export class Form<Name extends string> {
  readonly element = html('form', { class: 'controls', novalidate: '' });

  constructor(
    private readonly fields: Readonly<Record<Name, Field>>,
    onChange: (changes: Partial<Record<Name, string>>) => void,
  ) {
    this.element.addEventListener('submit', (event) => event.preventDefault());
    for (const [name, [label, input]] of Object.entries<Field>(fields)) {
      input.name = name;
      input.addEventListener('change', () => {
        const value = input.value || (input.validity.badInput ? '?' : '');
        onChange({ [name]: value } as Partial<Record<Name, string>>);
      });
      this.element.append(html('label', {}, html('span', {}, label), input));
    }
  }

  offer(name: Name, options: readonly Option[]): void {
    fill(this.fields[name][1], optionsFor(options));
  }

  /** A field without a value is hidden. */
  show(values: Partial<Record<Name, string>>): void {
    for (const [name, [, input]] of Object.entries<Field>(this.fields)) {
      input.value = values[name as Name] ?? '';
      (input.parentElement as HTMLElement).hidden = values[name as Name] === undefined;
    }
  }
}
