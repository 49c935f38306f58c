import { memoize } from '../../support/collections.js';
import { enforceLimit } from '../limits.js';
import { decodeXml, localName, scanXml, type Attributes } from './scan.js';

/** Most elements have no children, and many no attributes. Sharing these keeps a large tree small. */
const NO_CHILDREN: readonly XmlElement[] = [];
const NO_ATTRIBUTES: Attributes = {};

export class XmlElement {
  text = '';

  constructor(
    /** Without its prefix. */
    readonly name: string,
    readonly attributes: Attributes,
    public children: readonly XmlElement[] = NO_CHILDREN,
  ) {}

  /** The first child of the first name, then the first child of that with the second name, and so on. */
  child(...path: string[]): XmlElement | undefined {
    return path.reduce<XmlElement | undefined>((at, name) => at?.children.find((each) => each.name === name), this);
  }

  all(name: string): XmlElement[] {
    return this.children.filter((each) => each.name === name);
  }

  /** Itself and all below it, the nearest first. */
  subtree(): XmlElement[] {
    const found: XmlElement[] = [this];
    for (const element of found) for (const child of element.children) found.push(child);
    return found;
  }

  /** The nearest element of that name, at any depth. */
  find(name: string): XmlElement | undefined {
    return this.subtree().find((each) => each.name === name);
  }
}

export function parseXml(bytes: Uint8Array): XmlElement {
  const text = decodeXml(bytes);
  enforceLimit('xmlElements', countElements(text), 'its XML has', 'elements');
  const path = [{ element: new XmlElement('', NO_ATTRIBUTES), children: [] as XmlElement[] }];
  const nameOf = memoize(localName);
  scanXml(text, {
    open(name, attributes) {
      // The parser's own object is a hash table, several times the size of this copy.
      const own = Object.keys(attributes).length > 0 ? { ...attributes } : NO_ATTRIBUTES;
      const element = new XmlElement(nameOf(name), own);
      path.at(-1)!.children.push(element);
      path.push({ element, children: [] });
    },
    wantsText: true,
    text: (text) => void (path.at(-1)!.element.text += text),
    close() {
      const { element, children } = path.pop()!;
      if (children.length > 0) element.children = children;
    },
  });
  return path[0].children[0];
}

function countElements(text: string): number {
  let count = 0;
  for (let at = text.indexOf('<'); at >= 0; at = text.indexOf('<', at + 1)) if (!'/!?'.includes(text[at + 1])) count++;
  return count;
}
