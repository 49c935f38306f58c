import type { Document } from '@gltf-transform/core';
import { listEmitters, MSFT_AUDIO_EMITTER, SPATIAL_SETTINGS, type AudioEmitters } from '../../extensions/index.js';
import type { FindingSink } from '../../support/findings.js';
import { label, repaired } from '../faults.js';

/** A scene's emitter has no position. Babylon.js refuses the whole file if one has a distance or a cone. */
export function checkSceneEmitters(document: Document, report: FindingSink): void {
  const root = document.getRoot();
  const onNodes = new Set(root.listNodes().flatMap(listEmitters));
  root.listScenes().forEach((scene, index) => {
    for (const emitter of listEmitters(scene)) {
      const settings = emitter.getSettings();
      const spatial = SPATIAL_SETTINGS.filter((key) => settings[key] !== undefined);
      if (spatial.length === 0) continue;
      for (const key of spatial) delete settings[key];
      const own = onNodes.has(emitter) ? emitter.clone() : emitter;
      scene
        .getExtension<AudioEmitters>(MSFT_AUDIO_EMITTER)!
        .removeEmitter(emitter)
        .addEmitter(own.setSettings(settings));
      const message = `its audio emitter had ${spatial.join(' and ')}, which only a node's can have; left out`;
      repaired(report, label('scene', index, scene.getName()), message);
    }
  });
}
