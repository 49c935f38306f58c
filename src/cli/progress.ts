import type { AssetOptions } from '../pipeline/options.js';
import type { Progress, Stage } from '../pipeline/report.js';
import { sum } from '../support/collections.js';

/** In order: what each stage is called, and its rough share of the time without and with levels to reduce. */
const STAGES: Record<Stage, [label: string, plain: number, reducing: number]> = {
  read: ['Reading', 0.05, 0.04],
  merge: ['Merging levels', 0.02, 0.01],
  normalize: ['Normalising', 0.04, 0.02],
  fit: ['Fitting', 0.02, 0.6],
  textures: ['Compressing textures', 0.72, 0.25],
  export: ['Exporting', 0.05, 0.03],
  check: ['Checking', 0.07, 0.03],
  write: ['Writing', 0.03, 0.02],
};

/** The share of the time that `-light` takes. The stages share the rest. */
const LIGHT_SHARE = 0.7;

/** Turns a conversion's steps into a bar's share and label. The share never falls, though a stage may count afresh. */
export function trackProgress(
  { fit, autoLod, light }: AssetOptions,
  show: (share: number, label: string) => void,
): (progress: Progress) => void {
  const order = Object.keys(STAGES) as Stage[];
  const weightOf = (stage: Stage): number => STAGES[stage][fit || autoLod ? 2 : 1] * (light ? 1 - LIGHT_SHARE : 1);
  let share = 0;
  return (progress) => {
    const { stage, task, done, total } = progress;
    const isLit = light && !task && order.indexOf(stage) >= order.indexOf('fit');
    const start = sum(order.slice(0, order.indexOf(stage)), weightOf) + (isLit ? LIGHT_SHARE : 0);
    share = Math.max(share, start + ((task ? LIGHT_SHARE : weightOf(stage)) * done) / Math.max(total, 1));
    show(share, describeStep(progress));
  };
}

export function describeStep({ stage, task, done, total }: Progress): string {
  if (task) return `Baking light, ${done}%`;
  return STAGES[stage][0] + (total > 1 ? `, ${Math.floor(done)} of ${total}` : '');
}
