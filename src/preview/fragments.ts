// Pieces that both pages show.
import { textureRole, type TextureSummary } from '../targets/inventory.js';
import type { Profile } from '../targets/choice.js';
import { resolveTarget } from '../targets/resolve.js';
import type { Finding } from '../support/findings.js';
import { foldFindings, type Fold } from '../support/fold-findings.js';
import { formatCount } from '../support/text.js';
import { html, type Html } from './html.js';

/** Repeats of one code are one item, which opens to show each of them. */
export function findingList(
  findings: Finding[],
  profile?: Profile,
  fold: (all: Finding[]) => Fold[] = foldFindings,
): Html {
  const labels = { error: resolveTarget({ profile }).words.error, warning: 'Warning', info: 'Change' };
  const items = fold(findings).map(
    ({ severity, place, message, remedy, code, findings: same, isAbridged }) =>
      html`<li>
        <span class="badge ${severity}">${labels[severity]}</span>
        ${sentence({ place, message })}${remedy && html`<span class="remedy">${remedy}</span>`}
        <code>${code}</code>
        ${
          isAbridged &&
          html`<details>
            <summary>All ${formatCount(same.length)}</summary>
            ${same.map((each) => html`<div>${sentence(each)}</div>`)}
          </details>`
        }
      </li>`,
  );
  return html`<ul class="findings">
    ${items}
  </ul>`;
}

function sentence({ place, message }: Pick<Finding, 'place' | 'message'>): Html {
  return html`${place && html`<b>${place}:</b>`} ${message}`;
}

export function textureLabel(texture: TextureSummary): Html {
  return html`${textureRole(texture)} <small>${texture.name}</small>`;
}
