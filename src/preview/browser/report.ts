// The report page: sorts its table and opens an asset's details.
import './base.css';
import { byId } from './dom.js';
import './report.css';

const table = byId<HTMLTableElement>('assets');
const collator = new Intl.Collator('en', { numeric: true });

function sortKey(asset: HTMLTableSectionElement, column: number): string | number {
  const cell: HTMLTableCellElement | undefined = asset.rows[0].cells[column];
  if (cell && cell.dataset.value === undefined) return cell.textContent ?? '';
  return parseFloat(cell?.dataset.value ?? '');
}

function sortBy(heading: HTMLTableCellElement): void {
  const sign = heading.ariaSort === 'ascending' ? -1 : 1;
  for (const cell of table.tHead!.rows[0].cells) cell.ariaSort = null;
  heading.ariaSort = sign > 0 ? 'ascending' : 'descending';

  const rows = [...table.tBodies].map((asset) => ({ asset, key: sortKey(asset, heading.cellIndex) }));
  rows.sort(({ key: a }, { key: b }) => {
    if (typeof a === 'string' || typeof b === 'string') return sign * collator.compare(String(a), String(b));
    // Assets without a value come last, whichever way the column runs.
    return Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || sign * (a - b) || 0;
  });
  table.append(...rows.map(({ asset }) => asset));
}

table.addEventListener('click', ({ target }) => {
  const button = (target as HTMLElement).closest('button');
  if (!button) return;
  if (button.closest('thead')) return sortBy(button.closest('th')!);
  const details = button.closest('tbody')!.rows[1];
  details.hidden = !details.hidden;
  button.ariaExpanded = String(!details.hidden);
});
