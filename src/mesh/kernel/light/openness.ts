// Ambient occlusion at the samples, in place of light.
import { wordAt } from '../model';
import { measureOpenness } from '../occlusion';
import { useStack } from '../rays';
import { Gathering } from './gather';
import { sampleAt } from './scene';

/** As `gatherCell`, but the light is the share of an even one that ambient occlusion lets through. */
export function gatherOpenness(
  run: u32,
  scratch: usize,
  gathering: Gathering,
  reach: f32,
  rays: u32,
  light: usize,
): void {
  useStack(scratch);
  const model = gathering.scene.model;
  const first = wordAt(gathering.starts, run);
  for (let at = first; at < wordAt(gathering.starts, run + 1); at++) {
    const index = wordAt(gathering.order, at);
    const sample = sampleAt(gathering.scene, index);
    const group = wordAt(model.groups, sample.triangle);
    // Every sample has the same directions, so the shade along a straight edge has no noise.
    const even = measureOpenness(model, sample.point, sample.normal, group, reach, rays, f32x4(1, 0, 0, 0));
    const odd = measureOpenness(model, sample.point, sample.normal, group, reach, rays, f32x4(-1, 0, 0, 0));
    v128.store(light + index * 16, f32x4.replace_lane(f32x4.splat(0.5 * (even + odd)), 3, 0.5 * (even - odd)));
  }
}
