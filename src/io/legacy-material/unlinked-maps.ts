/** Downloads often bring their maps along, without linking them to any material. */
import { listNames, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';

const KIND =
  /[_ .-](base_?colou?r|albedo|diffuse|diff|colou?r|col|normal|roughness|metal(lic|ness)|emissi(ve|on)|ao|texture)$/;

const lettersOf = (name: string): string => name.toLowerCase().replace(/^(t|m|mi|mat|sm)_|[^\p{L}\p{N}]/gu, '');

/** Names the images that are called after a material without maps, or after the model, and a kind of map. */
export function reportUnlinkedMaps(materialNames: string[], hasOtherMaps: boolean, files: ModelFiles): void {
  const images = materialNames.length > 0 ? files.listUnusedImages((stem) => KIND.test(stem)) : [];
  const model = lettersOf(files.name);
  for (const name of materialNames) {
    const own = lettersOf(name);
    const owners = [own, model + own, ...(hasOtherMaps ? [] : [model])];
    const paths = images
      .filter(({ stem }) => owners.includes(lettersOf(stem.replace(KIND, ''))))
      .map(({ path }) => path);
    if (paths.length === 0) continue;
    files.report({
      code: 'MAPS_UNLINKED',
      severity: 'info',
      place: `material ${quoted(name)}`,
      message: `it names no map, though these seem to be its own: ${listNames(paths)}`,
      remedy: 'link them in your modelling tool, and export again',
    });
  }
}
