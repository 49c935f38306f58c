/** What the page adds to a scene, to show directions and places. */
import {
  CanvasTexture,
  CapsuleGeometry,
  ConeGeometry,
  Group,
  Mesh,
  MeshBasicMaterial,
  Sprite,
  SpriteMaterial,
} from 'three';
import { BODY } from '../../scene/arrival/body.js';

const ARRIVAL_COLOR = '#ff9d2e';

/** Text of one size at any distance, outlined so that it reads on any surface. */
export function createLabel(text: string, color: string): Sprite {
  const canvas = Object.assign(document.createElement('canvas'), { width: 256, height: 64 });
  const pen = Object.assign(canvas.getContext('2d')!, {
    font: '600 40px system-ui, sans-serif',
    fillStyle: color,
    strokeStyle: '#1c2026',
    lineWidth: 8,
    lineJoin: 'round',
    textAlign: 'center',
  });
  pen.strokeText(text, 128, 44, 244);
  pen.fillText(text, 128, 44, 244);
  const map = Object.assign(new CanvasTexture(canvas), { colorSpace: 'srgb' });
  const label = new Sprite(new SpriteMaterial({ map, sizeAttenuation: false, toneMapped: false }));
  label.scale.set(0.08, 0.02, 1);
  return label;
}

/** A figure of a person's height on the origin, looking along -Z. It shows through walls. */
export function createArrivalMark(): Group {
  const material = new MeshBasicMaterial({
    color: ARRIVAL_COLOR,
    depthTest: false,
    transparent: true,
    toneMapped: false,
  });
  const [height, radius] = [BODY.eyeHeight + 0.15, 0.18];
  const body = new Mesh(new CapsuleGeometry(radius, height - 2 * radius).translate(0, height / 2, 0), material);
  const gaze = new Mesh(new ConeGeometry(0.1, 0.6).rotateX(-Math.PI / 2).translate(0, BODY.eyeHeight, -0.5), material);
  const label = createLabel('Arrival', ARRIVAL_COLOR);
  label.material.depthTest = false;
  label.position.y = height;
  label.center.set(0.5, -0.1);
  return Object.assign(new Group().add(body, gaze, label), { renderOrder: 1 });
}
