/** 198000 → `198,000`, whatever the machine's locale. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 node`, `3 nodes`. */
export function counted(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** In decimal units, as the home's 256 MB limit is. */
export function formatBytes(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  if (bytes < 1e6) return `${(bytes / 1e3).toFixed(1)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(2)} GB`;
}

/** 1.2345 → `1.23 m`. */
export function formatMetres(metres: number): string {
  return `${Number(metres.toPrecision(3))} m`;
}

/** `0.2 × 0.084 × 0.15 m`. */
export function formatSize(metres: number[]): string {
  // A flat model's rounding errors are no thickness.
  const sides = metres.map((side) => (side > Math.max(...metres) * 1e-6 ? Number(side.toPrecision(3)) : 0));
  return `${sides.join(' × ')} m`;
}

/** 0.0123 → `1.23%`. */
export function formatPercent(share: number): string {
  return `${(share * 100).toFixed(2)}%`;
}

/** `material "Brass"`, or `material 3` for one without a name. */
export function placeName(kind: string, name: string | undefined, index: number): string {
  return name ? `${kind} "${name}"` : `${kind} ${index}`;
}

/** The longest run of whole folders that all the paths start with, its last separator included. */
export function commonFolder(paths: string[]): string {
  let common = paths[0] ?? '';
  for (const path of paths) while (!path.startsWith(common)) common = common.slice(0, -1);
  return common.slice(0, Math.max(common.lastIndexOf('/'), common.lastIndexOf('\\')) + 1);
}

/** `maxTextureSize` → `max-texture-size`. */
export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** `a, b and c`. */
export function listAll(items: string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}
