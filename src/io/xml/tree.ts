import { enforceLimit } from '../limits.js';
import { localName, scanXml, type Attributes } from './scan.js';

export class XmlElement {
  readonly children: XmlElement[] = [];
  text = '';

  constructor(
    /** Without its prefix. */
    readonly name: string,
    readonly attributes: Attributes,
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
  const path = [new XmlElement('', {})];
  let count = 0;
  scanXml(bytes, {
    open(name, attributes) {
      enforceLimit('xmlElements', ++count, 'its XML has at least', 'elements');
      const element = new XmlElement(localName(name), attributes);
      path.at(-1)!.children.push(element);
      path.push(element);
    },
    text: (text) => void (path.at(-1)!.text += text),
    close: () => void path.pop(),
  });
  return path[0].children[0];
}
