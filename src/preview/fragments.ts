// Pieces that both pages show.
import { textureRole, type TextureSummary } from '../home/inventory.js';
import type { Finding } from '../support/findings.js';
import { html, type Html } from './html.js';

const SEVERITY_LABELS = { error: 'Stops loading', warning: 'Warning', info: 'Change' };

export function findingList(findings: Finding[]): Html {
  const items = findings.map(
    ({ severity, place, message, remedy, code }) =>
      html`<li>
        <span class="badge ${severity}">${SEVERITY_LABELS[severity]}</span>
        ${place && html`<b>${place}:</b>`} ${message}${remedy && html`<span class="remedy">${remedy}</span>`}
        <code>${code}</code>
      </li>`,
  );
  return html`<ul class="findings">
    ${items}
  </ul>`;
}

export function textureLabel(texture: TextureSummary): Html {
  return html`${textureRole(texture)} <small>${texture.name}</small>`;
}
