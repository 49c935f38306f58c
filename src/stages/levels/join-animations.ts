import type { Animation } from '@gltf-transform/core';

/** Moves a level's channels into the animation of the same name, else of the same index; the rest stay their own. */
export function joinAnimations(existing: Animation[], ofLevel: Animation[]): void {
  const free = new Set(existing);
  const take = (candidate: Animation | undefined): Animation | undefined =>
    candidate && free.delete(candidate) ? candidate : undefined;
  const byName = ofLevel.map((animation) =>
    take([...free].find((candidate) => animation.getName() && candidate.getName() === animation.getName())),
  );

  ofLevel.forEach((animation, index) => {
    const target = byName[index] ?? take(existing[index]);
    if (!target) return;
    for (const sampler of animation.listSamplers()) target.addSampler(sampler);
    for (const channel of animation.listChannels()) target.addChannel(channel);
    animation.dispose();
  });
}
