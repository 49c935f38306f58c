/** XML, one tag at a time. Entities that a file defines are never expanded, and nothing is fetched. */
import { SaxesParser } from 'saxes';
import { invalid, truncated } from '../faults.js';
import { decodeText } from '../files/text.js';
import { enforceLimit } from '../limits.js';

export type Attributes = Record<string, string | undefined>;

export interface XmlVisitor {
  /** The name has its prefix, if any. */
  open(name: string, attributes: Attributes): void;
  /** Whether the element that is open has text that is wanted. Gathering the spaces between a mesh's tags takes time. */
  wantsText: boolean;
  text(text: string): void;
  close(name: string): void;
}

/** Exporters copy names into their files as they are, and these faults leave the structure clear. */
const HARMLESS = /disallowed character\.|duplicate attribute|XML declaration must be at the start/;

/** `m:color` → `color`. */
export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** A declared code page counts where the bytes are not Unicode: many files declare UTF-8 whatever they hold. */
export function decodeXml(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 200)).toString('latin1');
  const declared = /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  return decodeText(bytes, declared);
}

export function scanXml(text: string, visitor: XmlVisitor): void {
  const parser = new SaxesParser();
  let [depth, hasRoot] = [0, false];
  let isListening = false;
  const listen = (): void => {
    if (isListening === visitor.wantsText) return;
    isListening = visitor.wantsText;
    if (isListening) parser.on('text', visitor.text);
    else parser.off('text');
  };
  parser.on('opentag', ({ name, attributes }) => {
    enforceLimit('xmlDepth', ++depth, 'its XML is nested at least', 'levels deep');
    hasRoot = true;
    visitor.open(name, attributes);
    listen();
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    visitor.close(name);
    listen();
  });
  parser.on('cdata', visitor.text);
  parser.on('error', ({ message }) => {
    // What follows the root element, such as padding, is no part of the model.
    if (HARMLESS.test(message) || (hasRoot && depth === 0)) return;
    const cause = message
      .replace(/^\d+:\d+: |\.$/g, '')
      .replace('undefined entity', 'an entity, which is never expanded');
    throw invalid(`its XML is damaged in line ${parser.line} (${cause})`);
  });
  // A bare ampersand, as in "Nuts & Bolts", can only mean itself.
  parser.write(text.replace(/&(?!#?\w+;)/g, '&amp;'));
  if (depth > 0 || !hasRoot) throw truncated('its XML is cut off');
}
