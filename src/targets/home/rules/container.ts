import type { Document, GLTF } from '@gltf-transform/core';
import { HOME_EXTENSIONS } from '../../../extensions/index.js';
import { DRACO } from '../../../scene/accessors.js';
import { MaterialSlots } from '../../../scene/materials/material-slots.js';
import { TEXTURE_TRANSFORM, uvMappingKey } from '../../../scene/materials/uv-mapping.js';
import type { Finding } from '../../../support/findings.js';

import { CONVERT, firstOf, FIT } from '../../rules/rule.js';
import type { Subject, Target } from '../../target.js';
import { neededOn1709 } from '../headset.js';

const READ_EXTENSIONS: string[] = [...HOME_EXTENSIONS.map(({ EXTENSION_NAME }) => EXTENSION_NAME), DRACO];
/** A conversion removes these by itself; others stay until -fit. */
const CONVERTED_AWAY = /^(KHR_(texture_|mesh_quantization|materials_pbrSpecularGlossiness)|EXT_texture_|\w+_meshopt_)/;

/** -fit removes these even where they are optional. Others, such as a licence in XMP, do no harm and stay. */
const FITTED_AWAY = /^KHR_(materials_|lights_punctual|node_visibility)/;

export function* checkContainer({ json, isGlb }: Subject): Iterable<Finding> {
  const error = { severity: 'error', place: 'file', remedy: CONVERT } as const;
  const external = [...(json?.buffers ?? []), ...(json?.images ?? [])].filter(({ uri }) => uri !== undefined);
  if (!isGlb) yield { ...error, code: 'NOT_GLB', message: 'not a GLB, the format that the home loads' };
  else if (external.length > 0) yield { ...error, code: 'NOT_EMBEDDED', message: 'a buffer or image is not embedded' };
  if (json && json.scene === undefined)
    yield { ...error, code: 'NO_DEFAULT_SCENE', message: 'no default scene is set' };
}

export function* checkExtensions({ document, json }: Subject, target: Target): Iterable<Finding> {
  for (const name of json?.extensionsUsed ?? []) {
    const place = `extension ${name}`;
    const required = json?.extensionsRequired?.includes(name);
    const staysUntilFit = !CONVERTED_AWAY.test(name) || (name === TEXTURE_TRANSFORM && !canBakeTransforms(document));
    const remedy = staysUntilFit ? FIT : CONVERT;
    if (name === DRACO && target.record.minVersion < '1809') {
      const message = `Draco needs Windows 1809, and the minimum version is ${target.record.minVersion}`;
      const remedy = 'convert without -compress-meshes, or with -min-version 1809 if you need no older one';
      yield { code: 'DRACO_VERSION', severity: required ? 'error' : 'warning', place, message, remedy };
    } else if (READ_EXTENSIONS.includes(name)) {
      continue;
    } else if (required) {
      const message = 'the file requires it, and the home does not read it';
      yield { code: 'EXTENSION_REQUIRED', severity: 'error', place, message, remedy };
    } else if (name !== 'EXT_mesh_gpu_instancing') {
      const hasRemedy = CONVERTED_AWAY.test(name) || FITTED_AWAY.test(name);
      const message = 'the home ignores it';
      yield { code: 'EXTENSION_IGNORED', severity: 'warning', place, message, ...(hasRemedy && { remedy }) };
    }
  }
}

/** One UV set takes one transform. Variants share their UVs, so there all materials have to agree. */
function canBakeTransforms(document: Document): boolean {
  const materials = document.getRoot().listMaterials();
  const mappings = materials.map((material) => new MaterialSlots(material).all.map(({ info }) => uvMappingKey(info)));
  const families = document.hasExtension('KHR_materials_variants') ? [mappings.flat()] : mappings;
  return families.every((keys) => new Set(keys).size <= 1);
}

const [UNSIGNED_SHORT, UNSIGNED_INT, FLOAT] = [5123, 5125, 5126];

export function* checkAccessors({ json }: Subject, target: Target): Iterable<Finding> {
  const hasWrongType = ({ type, componentType }: GLTF.IAccessor): boolean =>
    type === 'SCALAR'
      ? ![UNSIGNED_SHORT, UNSIGNED_INT, FLOAT].includes(componentType)
      : (type === 'VEC2' || type === 'VEC3') && componentType !== FLOAT;
  const isInterleaved = ({ bufferView, type }: GLTF.IAccessor): boolean =>
    (json?.bufferViews?.[bufferView ?? -1]?.byteStride ?? 0) > 4 * (type === 'SCALAR' ? 1 : Number(type.at(-1)));
  const faults: [string, string, (accessor: GLTF.IAccessor) => boolean][] = [
    ['ACCESSOR_BOUNDS', 'no min and max', ({ min, max }) => !min || !max],
    ['ACCESSOR_TYPE', '8-bit indices, or vectors that are not float', hasWrongType],
    ['ACCESSOR_SPARSE', 'sparse', ({ sparse }) => sparse !== undefined],
    ['ACCESSOR_INTERLEAVED', 'interleaved, unlike the files that are known to load', isInterleaved],
  ];
  for (const [code, message, isFaulty] of faults) {
    const places = (json?.accessors ?? []).flatMap((accessor, index) =>
      isFaulty(accessor) ? `accessor ${index}` : [],
    );
    const severity = isFaulty === isInterleaved ? 'warning' : neededOn1709(target.record);
    if (places.length > 0) yield { code, severity, place: firstOf(places), message, remedy: CONVERT };
  }
}
