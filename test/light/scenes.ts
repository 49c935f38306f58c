// Scenes for the tests of light, and what three.js finds that a result gives off.
import { KHRLightsPunctual, KHRMaterialsEmissiveStrength } from '@gltf-transform/extensions';
import { BoxGeometry, Color, PlaneGeometry, SRGBColorSpace } from 'three';
import { run } from '../fit/inspect';
import { Model, turn } from '../fit/models';
import { add, matt } from '../fit/seeing/hard-models';
import { createProbe } from '../fit/shading';

export const DOWN = [0, -1, 0];
export const UP = [0, 1, 0];
/** Turns a light, which shines along -Z, to shine straight down. */
export const SHINING_DOWN = turn(0, -Math.PI / 2);

export const grey = (model, albedo = 0.5) => matt(model, [albedo, albedo, albedo, 1]);

export const addFloor = (model, side = 4, material = grey(model)) =>
  add(model, new PlaneGeometry(side, side).rotateX(-Math.PI / 2), material);

/** A closed box on the origin, whose faces are seen from inside. */
export function addRoom(model, material = grey(model), [width, height, depth] = [3, 2.4, 3]) {
  const shell = new BoxGeometry(width, height, depth).translate(0, height / 2, 0);
  shell.index.array.reverse();
  shell.attributes.normal.array.forEach((value, at, normals) => (normals[at] = -value));
  return add(model, shell, material);
}

export function addLamp(model, { type = 'point', intensity = 10, color = [1, 1, 1], ...place }) {
  const lamp = model.document.createExtension(KHRLightsPunctual).createLight();
  model.node(place).setExtension('KHR_lights_punctual', lamp.setType(type).setIntensity(intensity).setColor(color));
  return lamp;
}

export function glow(model, material, nits) {
  const strength = model.document.createExtension(KHRMaterialsEmissiveStrength).createEmissiveStrength();
  return material
    .setEmissiveFactor([1, 1, 1])
    .setExtension('KHR_materials_emissive_strength', strength.setEmissiveStrength(nits));
}

/** A black card that gives off so many nits, facing up at `GAUGE`. Against it, a result is read in nits whatever its exposure. */
export const GAUGE = [1.3, 0.01, 1.3];
export function addGauge(model, nits) {
  const card = new PlaneGeometry(0.06, 0.06).rotateX(-Math.PI / 2);
  add(model, card, glow(model, matt(model, [0, 0, 0, 1]), nits), { at: GAUGE });
}

export function buildLitFloor(dress = () => {}) {
  const model = new Model();
  addFloor(model);
  addLamp(model, { type: 'directional', rotation: SHINING_DOWN });
  dress(model);
  return model;
}

/** `colorAt` and `at` give the linear emission that a ray meets first: its colour, and its green. */
export async function lit(model, options = {}) {
  const result = await run(model, { profile: 'environment', plain: true, sky: 'black', ...options }, 'light');
  const look = await createProbe(result.after);
  const colorAt = (origin, direction = DOWN) =>
    new Color().setRGB(...look(origin, direction)[0].emissive, SRGBColorSpace).toArray();
  const at = (origin, direction) => colorAt(origin, direction)[1];
  const finding = (code) => result.allFindings.find((each) => each.code === code);
  return {
    ...result,
    look,
    colorAt,
    at,
    finding,
    onFloor: (x, z = 0.013) => at([x, 0.005, z]),
    gauge: () => at(GAUGE.with(1, 0.02)),
  };
}
