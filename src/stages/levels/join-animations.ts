import type { Animation } from '@gltf-transform/core';
import type { FindingSink } from '../../support/findings.js';
import { joinAudioEvents } from './join-audio.js';
import { matchNames, reportIndexMatch } from './match-names.js';

/** Moves a level's channels into the animation of the same name, else of the same index; the rest stay their own. */
export function joinAnimations(existing: Animation[], ofLevel: Animation[], onFinding: FindingSink): void {
  matchNames(existing, ofLevel).forEach((match, index) => {
    if (!match) return;
    const animation = ofLevel[index];
    if (match.isByIndex) onFinding(reportIndexMatch('animation', animation, match.item, index));
    for (const sampler of animation.listSamplers()) match.item.addSampler(sampler);
    for (const channel of animation.listChannels()) match.item.addChannel(channel);
    joinAudioEvents(match.item, animation);
    animation.dispose();
  });
}
