/** A heavy model: a cottage in which every stone and roof tile is a mesh of its own, with a fence and a leafy tree. */
import { Document, type Accessor, type GLTF, type Material, type Mesh, type vec3 } from '@gltf-transform/core';
import sharp from 'sharp';
import {
  BoxGeometry,
  CylinderGeometry,
  Euler,
  PlaneGeometry,
  Quaternion,
  SphereGeometry,
  type BufferGeometry,
} from 'three';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
import { scatter } from '../../src/mesh/hash.js';

/** Half the width and depth of the house, and the height of its eaves. */
const [WIDE, DEEP, EAVES] = [1, 0.7, 1];
const [STONE, COURSE] = [0.2, 0.1];

class Builder {
  readonly document = new Document();
  readonly #buffer = this.document.createBuffer();
  readonly #scene = this.document.createScene();
  #draws = 0;

  /** From 0 to 1, and the same on every run. */
  random(): number {
    return scatter(this.#draws++);
  }

  material([red, green, blue]: number[], roughness: number): Material {
    return this.document
      .createMaterial()
      .setBaseColorFactor([red, green, blue, 1])
      .setMetallicFactor(0)
      .setRoughnessFactor(roughness);
  }

  mesh({ attributes, index }: BufferGeometry, material: Material): Mesh {
    const accessor = (type: GLTF.AccessorType, values: ArrayLike<number>): Accessor =>
      this.document
        .createAccessor('', this.#buffer)
        .setType(type)
        .setArray(type === 'SCALAR' ? new Uint16Array(values) : new Float32Array(values));
    const primitive = this.document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', attributes.position.array))
      .setAttribute('NORMAL', accessor('VEC3', attributes.normal.array))
      .setAttribute('TEXCOORD_0', accessor('VEC2', attributes.uv.array))
      .setIndices(index && accessor('SCALAR', index.array));
    return this.document.createMesh().addPrimitive(primitive.setMaterial(material));
  }

  /** A function that gives one of several meshes, each in a shade of the colour. */
  shades(geometry: BufferGeometry, color: number[], roughness: number): () => Mesh {
    const meshes = [0.55, 0.7, 0.85, 1, 1.2].map((light) =>
      this.mesh(
        geometry,
        this.material(
          color.map((value) => value * light),
          roughness,
        ),
      ),
    );
    return () => meshes[Math.floor(this.random() * meshes.length)];
  }

  put(mesh: Mesh, at: vec3, [x, y, z]: vec3 = [0, 0, 0]): void {
    const turn = new Quaternion().setFromEuler(new Euler(x, y, z, 'YXZ'));
    this.#scene.addChild(
      this.document.createNode().setMesh(mesh).setTranslation(at).setRotation([turn.x, turn.y, turn.z, turn.w]),
    );
  }
}

export async function buildCottage(): Promise<Document> {
  const builder = new Builder();
  builder.put(
    builder.mesh(new CylinderGeometry(2.3, 2.2, 0.15, 96), builder.material([0.12, 0.26, 0.05], 0.9)),
    [0, -0.075, 0],
  );
  addWalls(builder);
  addRoof(builder);
  addGarden(builder);
  await addTree(builder, [-1.45, 0, 0.95]);
  return builder.document;
}

function addWalls(builder: Builder): void {
  const stone = builder.shades(
    new RoundedBoxGeometry(STONE - 0.012, COURSE - 0.012, 0.08, 2, 0.02),
    [0.5, 0.44, 0.36],
    0.85,
  );
  const mortar = builder.material([0.16, 0.14, 0.12], 1);
  builder.put(builder.mesh(new BoxGeometry(2 * WIDE + 0.04, EAVES, 2 * DEEP + 0.04), mortar), [0, EAVES / 2, 0]);
  const gable = new CylinderGeometry(DEEP, DEEP, 2 * WIDE + 0.04, 4, 1, false, 0, 2 * Math.PI).rotateZ(Math.PI / 2);
  builder.put(builder.mesh(gable, mortar), [0, EAVES, 0]);
  for (let side = 0; side < 4; side++) {
    const [half, out, turn] = side % 2 ? [DEEP, WIDE, (side * Math.PI) / 2] : [WIDE, DEEP, (side * Math.PI) / 2];
    for (let course = 0, y = COURSE / 2; y < EAVES + (side % 2 ? DEEP : 0); course++, y += COURSE) {
      for (let x = -half + STONE * (course % 2 ? 1 : 0.5); x < half - STONE / 4; x += STONE) {
        if (Math.abs(x) + STONE / 4 > half - (y - EAVES)) continue;
        const z = out + 0.008 * builder.random();
        builder.put(
          stone(),
          [x * Math.cos(turn) + z * Math.sin(turn), y, z * Math.cos(turn) - x * Math.sin(turn)],
          [0, turn, 0],
        );
      }
    }
  }

  const plank = builder.shades(new RoundedBoxGeometry(0.075, 0.72, 0.04, 2, 0.008), [0.03, 0.14, 0.3], 0.5);
  for (let n = 0; n < 5; n++) builder.put(plank(), [0.25 + 0.078 * n, 0.36, DEEP + 0.05]);
  builder.put(builder.mesh(new SphereGeometry(0.022), builder.material([1, 0.7, 0.25], 0.3).setMetallicFactor(1)), [
    0.27,
    0.36,
    DEEP + 0.09,
  ]);
  const pane = builder.mesh(
    new RoundedBoxGeometry(0.16, 0.16, 0.02, 1, 0.004),
    builder.material([0.1, 0.05, 0], 0.2).setEmissiveFactor([1, 0.6, 0.15]),
  );
  builder.put(
    builder.mesh(new RoundedBoxGeometry(0.42, 0.42, 0.04, 3, 0.01), builder.material([0.8, 0.8, 0.75], 0.6)),
    [-0.45, 0.58, DEEP + 0.04],
  );
  for (const x of [-0.54, -0.36]) for (const y of [0.49, 0.67]) builder.put(pane, [x, y, DEEP + 0.055]);
}

function addRoof(builder: Builder): void {
  const tile = builder.shades(
    new CylinderGeometry(0.04, 0.052, 0.17, 20, 2).scale(1, 1, 0.6),
    [0.48, 0.11, 0.04],
    0.55,
  );
  for (const side of [-1, 1]) {
    for (let z = 0.04; z < DEEP + 0.15; z += 0.1) {
      for (let x = -WIDE - 0.1; x < WIDE + 0.11; x += 0.1)
        builder.put(tile(), [x, EAVES + DEEP + 0.03 - z, side * z], [-0.9, side < 0 ? Math.PI : 0, 0]);
    }
  }
}

function addGarden(builder: Builder): void {
  const white = builder.material([0.85, 0.85, 0.8], 0.6);
  const picket = builder.mesh(new RoundedBoxGeometry(0.05, 0.36, 0.02, 2, 0.009), white);
  const rail = builder.mesh(new BoxGeometry(0.14, 0.03, 0.015), white);
  for (let angle = 0.4; angle < 2.6; angle += 0.06) {
    builder.put(picket, [2.1 * Math.sin(angle), 0.18, 2.1 * Math.cos(angle)], [0, angle, 0]);
    builder.put(rail, [2.085 * Math.sin(angle), 0.24, 2.085 * Math.cos(angle)], [0, angle, 0]);
  }
  const cobble = builder.shades(new SphereGeometry(0.05, 16, 10).scale(1, 0.3, 1), [0.42, 0.42, 0.44], 0.7);
  for (let z = DEEP + 0.12; z < 2.1; z += 0.095)
    for (let n = 0; n < 4; n++)
      builder.put(cobble(), [0.26 + 0.1 * n + 0.03 * builder.random() - 0.1 * (z - DEEP) ** 2, 0, z]);
}

async function addTree(builder: Builder, [x, , z]: vec3): Promise<void> {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"><path d="M32 1Q66 30 32 63Q-2 30 32 1" fill="#5a9a2c"/><path d="M32 6V60" stroke="#3a6a1c" stroke-width="2"/></svg>';
  const texture = builder.document
    .createTexture('Leaf')
    .setMimeType('image/png')
    .setImage(await sharp(Buffer.from(svg)).png().toBuffer());
  const leaf = builder.mesh(
    new PlaneGeometry(0.13, 0.13),
    builder.material([1, 1, 1], 0.6).setBaseColorTexture(texture).setAlphaMode('MASK').setDoubleSided(true),
  );
  builder.put(builder.mesh(new CylinderGeometry(0.04, 0.08, 1.3, 24, 8), builder.material([0.12, 0.07, 0.03], 0.9)), [
    x,
    0.65,
    z,
  ]);
  for (let n = 0; n < 2500; n++) {
    const [height, angle, radius] = [2 * builder.random() - 1, 7 * builder.random(), 0.55 * builder.random() ** 0.25];
    const around = radius * Math.sqrt(1 - height * height);
    const turn: vec3 = [3 * builder.random(), 7 * builder.random(), 7 * builder.random()];
    builder.put(leaf, [x + around * Math.cos(angle), 1.5 + radius * height, z + around * Math.sin(angle)], turn);
  }
}
