import { attributeText, attributeTexts, type Attributes, type Shape } from '../drawing/shape.js';

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/** A string is text, and is never parsed as HTML. */
export type Content = Node | string | false | undefined;

function present(contents: (Content | readonly Content[])[]): (Node | string)[] {
  return contents.flat().filter((content) => content !== false && content !== undefined);
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...contents: (Content | readonly Content[])[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, text] of attributeTexts(attributes)) element.setAttribute(name, text);
  element.append(...present(contents));
  return element;
}

export function fill(parent: Element, ...contents: (Content | readonly Content[])[]): void {
  parent.replaceChildren(...present(contents));
}

export function button(
  label: Content,
  onClick: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const element = html('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', onClick);
  return element;
}

export function toElement({ tag, attributes, children }: Shape): SVGElement {
  const element = document.createElementNS(SVG_NAMESPACE, tag);
  for (const [name, text] of attributeTexts(attributes)) element.setAttribute(name, text);
  for (const child of children)
    element.append(typeof child === 'string' ? child : toElement(child));
  return element;
}

/** Turns the element that shows `before` into one that shows `after`, keeping what is the same. */
export function redraw(element: Element, before: Shape, after: Shape): void {
  for (const name in { ...before.attributes, ...after.attributes }) {
    const value = after.attributes[name];
    if (value === before.attributes[name]) continue;
    if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, attributeText(value));
  }
  const nodes = [...element.childNodes];
  after.children.forEach((child, index) => {
    const old = before.children[index];
    if (child === old) return;
    if (typeof child === 'object' && typeof old === 'object' && child.tag === old.tag) {
      return redraw(nodes[index] as Element, old, child);
    }
    const node = typeof child === 'string' ? child : toElement(child);
    if (old === undefined) element.append(node);
    else nodes[index].replaceWith(node);
  });
  for (const node of nodes.slice(after.children.length)) node.remove();
}

/** The `data` that `pageHtml` put in the page. */
export function pageData<Data>(): Data {
  return JSON.parse(document.getElementById('page-data')?.textContent ?? 'null') as Data;
}

export function darkMode(): MediaQueryList {
  return matchMedia('screen and (prefers-color-scheme: dark)');
}

export function download(name: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href));
}
