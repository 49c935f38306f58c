import { readFileSync } from 'node:fs';
import { ConvertError } from '../support/errors.js';

/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | Content[];

/** A template in which everything but Html is escaped, so that a name from a model can only ever be text. */
export function html(literals: TemplateStringsArray, ...values: Content[]): Html {
  // The source's indentation would be most of a page with a thousand rows.
  const parts = literals.map((literal, at) => literal.replace(/\n\s+/g, '\n') + toMarkup(values[at]));
  return new Html(parts.join(''));
}

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(toMarkup).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The browser itself then refuses any request that the page might make. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

/** A whole page, with the script and the styles that the build bundled under `bundle`. */
export function renderPage(title: string, bundle: 'viewer' | 'report', body: Html): string {
  const read = (type: string): string => readFileSync(new URL(`bundles/${bundle}.${type}`, import.meta.url), 'utf8');
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${new Html(POLICY)}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${title}</title>
        ${new Html(`<style>${read('css')}</style>`)}
      </head>
      <body>
        ${body} ${new Html(`<script>${read('js')}</script>`)}
      </body>
    </html>`.markup;
}

/** The name is all that keeps a slip such as `-report model.glb` from overwriting a model. */
export function assertPagePath(path: string): void {
  if (/\.html?$/i.test(path)) return;
  throw new ConvertError('BAD_OPTION', `${path}: the name of a page must end in .html. Choose another.`);
}
