import { isUtf8 } from 'node:buffer';
import { DOMParser, XMLSerializer, type Document, type Element, type Node } from '@xmldom/xmldom';
import { folded, foldedCells, unfolded } from './fold.js';

export type { Element };

function parse(text: string, xmlns: Record<string, string> = {}): Element {
  try {
    const parser = new DOMParser({
      xmlns,
      locator: false,
      // The default follows XML 1.1, and would change U+2028 and U+0085 in people's text.
      normalizeLineEndings: (text) => text.replace(/\r\n?/g, '\n'),
      onError: (level, message) => {
        if (level !== 'warning') throw new Error(message);
      },
    });
    return parser.parseFromString(text, 'text/xml').documentElement as Element;
  } catch (cause) {
    // The parser's own message may quote a cell.
    throw new Error('it is damaged', { cause });
  }
}

export function parseXml(bytes: Uint8Array): Element {
  if (!isUtf8(bytes)) throw new Error('it is damaged');
  return parse(folded(new TextDecoder().decode(bytes)));
}

/** The cells of a row, which is unfolded if need be. */
export function cellsIn(row: Element | undefined): Element[] {
  const xml = foldedCells(row);
  if (row && xml !== null) {
    const scope = [row.parentNode?.parentNode, row.parentNode, row] as Element[];
    const declared = scope
      .flatMap(({ attributes }) => Array.from(attributes))
      .filter(({ name }) => /^xmlns\b/.test(name));
    const xmlns = Object.fromEntries(declared.map(({ name, value }) => [name.slice('xmlns:'.length), value]));
    const cells = children(parse(`<row>${xml}</row>`, xmlns));
    row.textContent = '';
    for (const cell of cells) row.appendChild((row.ownerDocument as Document).importNode(cell, true));
  }
  return children(row, 'c');
}

export function xmlBytes(root: Element): Uint8Array {
  const text = new XMLSerializer().serializeToString(root.ownerDocument as Document);
  return Buffer.from(unfolded(text).replaceAll('\r', '&#13;'));
}

/** By local name, since some writers use prefixes. */
export function children(parent: Element | undefined, name?: string): Element[] {
  const found: Element[] = [];
  for (let node = parent?.firstChild; node; node = node.nextSibling) {
    if (node.nodeType === node.ELEMENT_NODE && (!name || node.localName === name)) found.push(node as Element);
  }
  return found;
}

export const child = (parent: Element | undefined, name: string): Element | undefined => children(parent, name)[0];

/** Adds an element in its parent's namespace, at the end or before a node. */
export function add(
  parent: Element,
  name: string,
  attributes: Record<string, string> = {},
  before?: Node | null,
): Element {
  const qualified = parent.prefix ? `${parent.prefix}:${name}` : name;
  const element = (parent.ownerDocument as Document).createElementNS(parent.namespaceURI, qualified);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (before) parent.insertBefore(element, before);
  else parent.appendChild(element);
  return element;
}

/** The child of that name, made if need be. Excel insists on the schema's order, so `after` names all that precede it. */
export function ensure(parent: Element, name: string, after: string[]): Element {
  const next = children(parent).findLast(({ localName }) => after.includes(localName ?? ''))?.nextSibling;
  return child(parent, name) ?? add(parent, name, {}, next === undefined ? parent.firstChild : next);
}

export function drop(element: Element | undefined): void {
  element?.parentNode?.removeChild(element);
}
