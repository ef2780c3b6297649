export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** An SVG element as plain data, which becomes markup in a file or an element on a page. */
export interface Shape {
  readonly tag: string;
  readonly attributes: Attributes;
  /** A string is text, never markup. */
  readonly children: readonly (Shape | string)[];
}

type Child = Shape | string | false | undefined;

export function shape(
  tag: string,
  attributes: Attributes = {},
  ...children: (Child | readonly Child[])[]
): Shape {
  const present = (child: Child): child is Shape | string => child !== false && child !== undefined;
  return { tag, attributes, children: children.flat().filter(present) };
}

/** Coordinates are rounded to what an eye can see. */
export function attributeText(value: string | number): string {
  return typeof value === 'number' ? String(Math.round(value * 100) / 100) : value;
}

/** The attributes that have a value. */
export function attributeTexts(attributes: Attributes): [string, string][] {
  return Object.entries(attributes).flatMap(([name, value]): [string, string][] =>
    value === undefined ? [] : [[name, attributeText(value)]],
  );
}

export function escapeMarkup(text: string): string {
  // XML has no way to write most control characters.
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?![\t\n])\p{Cc}/gu, ' ');
}

export function toMarkup(node: Shape | string): string {
  if (typeof node === 'string') return escapeMarkup(node);
  const { tag, attributes, children } = node;
  const pairs = attributeTexts(attributes).map(
    ([name, text]) => ` ${name}="${escapeMarkup(text)}"`,
  );
  const start = `<${tag}${pairs.join('')}`;
  return children.length === 0
    ? `${start}/>`
    : `${start}>${children.map(toMarkup).join('')}</${tag}>`;
}
