/** Names what a COLLADA file holds that could change its picture, and that is not read. */
import type { FindingSink } from '../../support/findings.js';
import { dropped, listNames, passedOver } from '../faults.js';
import type { XmlElement } from '../xml/tree.js';
import { toVocabulary } from '../xml/vocabulary.js';
import { PLACE, type ColladaFile } from './collada-file.js';

/**
 * The walk ends at an element that is no key here. Some of those are reported where they are used: a mesh that is no
 * polygon mesh, an effect that is a shader, a morph, a map that has no place.
 */
const VOCABULARY = toVocabulary({
  COLLADA:
    'scene library_animations library_animation_clips library_cameras library_controllers library_effects library_geometries library_images library_lights library_materials library_nodes library_visual_scenes library_force_fields library_physics_materials library_physics_models library_physics_scenes library_joints library_kinematics_models library_articulated_systems library_kinematics_scenes library_formulas',
  scene: 'instance_visual_scene instance_physics_scene instance_kinematics_scene',
  library_visual_scenes: 'visual_scene',
  'library_nodes visual_scene': 'node instance_node evaluate_scene',
  node: 'node instance_node instance_geometry instance_controller matrix translate rotate scale lookat',
  'instance_geometry instance_controller': 'bind_material skeleton',
  instance_node: '',
  bind_material: 'technique_common param',
  library_geometries: 'geometry',
  geometry: 'mesh convex_mesh spline brep',
  mesh: 'source vertices triangles polylist polygons tristrips trifans',
  'vertices triangles polylist polygons tristrips trifans': 'input p ph vcount',
  library_controllers: 'controller',
  controller: 'skin morph',
  skin: 'bind_shape_matrix source joints vertex_weights',
  library_animations: 'animation',
  animation: 'animation source sampler channel',
  library_materials: 'material',
  material: 'instance_effect',
  instance_effect: 'setparam technique_hint',
  library_effects: 'effect',
  effect: 'annotate image newparam profile_COMMON profile_CG profile_GLES profile_GLES2 profile_GLSL profile_BRIDGE',
  profile_COMMON: 'image newparam technique',
  technique: 'image newparam constant lambert phong blinn',
  'constant lambert phong blinn':
    'emission ambient diffuse specular shininess reflective reflectivity transparent transparency index_of_refraction bump double_sided',
  'emission diffuse transparent': 'color texture param',
  texture: '',
});

/** What a model usually does without, in the words of the note. */
const MINOR = new Map(
  Object.entries({ instance_camera: 'cameras', instance_light: 'lights', lines: 'lines', linestrips: 'lines' }),
);

/** Tangents are made anew where a normal map needs them. */
const SEMANTICS = /^(VERTEX|POSITION|NORMAL|COLOR|TEXCOORD|(TEX)?(TANGENT|BINORMAL))$/;

/** Of the exporters' own elements: those that are read, and those that only serve the exporter. */
const KNOWN_EXTRA =
  /^(double_sided|visibility|bump|(repeat|offset|wrap|mirror)[UV]|originalMayaNodeId|layer|connect|roll|tip_[xyz]|frame_?rate|(start|end)_time|(cast|receive)_shadows|(primary|secondary)_visibility|user_properties|dynamic_attributes|helper|SceneInfo|blend_mode)$/;

export function reportUnread({ root }: ColladaFile, report: FindingSink): void {
  const elements = new Set<string>();
  const inputs = new Set<string>();
  const extras = new Set<string>();
  const minor = new Set<string>();
  const owners: XmlElement[] = [root];
  for (const owner of owners) {
    for (const element of owner.children) {
      const { name, attributes } = element;
      if (name === 'extra') for (const each of listExtras(element)) extras.add(each);
      else if (MINOR.has(name)) minor.add(MINOR.get(name)!);
      else if (name !== 'asset' && !VOCABULARY.get(owner.name)!.has(name)) elements.add(name);
      else if (name === 'input' && !SEMANTICS.test(attributes.semantic ?? '')) inputs.add(attributes.semantic ?? '');
      else if (VOCABULARY.has(name)) owners.push(element);
    }
  }
  if (elements.size > 0) dropped(report, PLACE, `left out the elements ${listNames([...elements])}`);
  if (inputs.size > 0) dropped(report, PLACE, `left out the vertex inputs ${listNames([...inputs])}`);
  if (minor.size > 0) passedOver(report, PLACE, `left out its ${[...minor].sort().join(' and ')}`);
  if (extras.size > 0) passedOver(report, PLACE, `did not read its exporter's settings ${listNames([...extras])}`);
}

/** The settings in an `extra`, but for those that are all zeros, which exporters write for what is switched off. */
function listExtras(extra: XmlElement): string[] {
  return extra.children
    .flatMap((child) => (child.name === 'technique' ? child.children : [child]))
    .filter(({ name, text }) => !KNOWN_EXTRA.test(name) && !/^[\s.]*0[\s0.]*$/.test(text))
    .map(({ name }) => name);
}
