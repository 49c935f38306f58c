// STEP and IGES files.
import { CUBE } from './scans';

const real = (value) => (Number.isInteger(value) ? `${value}.` : String(value));

/** Each method that adds a record returns its `#12`. */
export class Step {
  records = [];

  constructor(unit = 'mm') {
    const millimetre = this.add('(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))');
    const inch = () => {
      const [measure, exponents] = [
        this.add(`LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),${millimetre})`),
        this.add('DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)'),
      ];
      return this.add(`(CONVERSION_BASED_UNIT('INCH',${measure})LENGTH_UNIT()NAMED_UNIT(${exponents}))`);
    };
    const units = [
      unit === 'in' ? inch() : millimetre,
      this.add('(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))'),
    ];
    this.context = this.add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((${units}))REPRESENTATION_CONTEXT('',''))`,
    );
    this.application = this.add("APPLICATION_CONTEXT('automotive design')");
  }

  add(text) {
    return `#${this.records.push(text)}`;
  }

  point = (at) => this.add(`CARTESIAN_POINT('',(${at.map(real)}))`);

  frame(at = [0, 0, 0], z = [0, 0, 1], x = [1, 0, 0]) {
    const directions = [z, x].map((each) => this.add(`DIRECTION('',(${each.map(real)}))`));
    return this.add(`AXIS2_PLACEMENT_3D('',${this.point(at)},${directions})`);
  }

  /** A part, or with no items an assembly. */
  product(name, type = 'SHAPE_REPRESENTATION', items = []) {
    const product = this.add(
      `PRODUCT('${name}','${name}','',(${this.add(`PRODUCT_CONTEXT('',${this.application},'mechanical')`)}))`,
    );
    const formation = this.add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
    const definition = this.add(
      `PRODUCT_DEFINITION('','',${formation},${this.add(`PRODUCT_DEFINITION_CONTEXT('part definition',${this.application},'design')`)})`,
    );
    const origin = this.frame();
    const representation = this.add(`${type}('',(${[origin, ...items]}),${this.context})`);
    this.add(
      `SHAPE_DEFINITION_REPRESENTATION(${this.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`)},${representation})`,
    );
    return { formation, definition, representation, origin, items };
  }

  /** A box from the origin. `topColor` is that of its face at the highest Z. */
  box(name, size, { color, topColor } = {}) {
    // A shell is closed only if its faces share their points.
    const points = {};
    const pointAt = (corner) => (points[corner] ??= this.point(corner.map((value, axis) => value * size[axis])));
    const faces = [0, 1, 2, 3, 4, 5].map((side) => {
      const corners = [...CUBE[2 * side], CUBE[2 * side + 1][2]];
      const loop = this.add(`POLY_LOOP('',(${corners.map(pointAt)}))`);
      const [normal, across] = [0, 1].map((turn) =>
        [0, 1, 2].map((axis) => (axis === ((side >> 1) + turn) % 3 ? 2 * (side % 2) - 1 : 0)),
      );
      const plane = this.add(
        `PLANE('',${this.frame(
          corners[0].map((value, axis) => value * size[axis]),
          normal,
          across,
        )})`,
      );
      return this.add(`FACE_SURFACE('',(${this.add(`FACE_OUTER_BOUND('',${loop},.T.)`)}),${plane},.T.)`);
    });
    const solid = this.add(`FACETED_BREP('',${this.add(`CLOSED_SHELL('',(${faces}))`)})`);
    const styles = [
      [solid, color],
      [faces[5], topColor],
    ].flatMap(([item, own]) => (own ? this.style(item, own) : []));
    if (styles.length > 0)
      this.add(`MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(${styles}),${this.context})`);
    return { ...this.product(name, 'FACETED_BREP_SHAPE_REPRESENTATION', [solid]), faces };
  }

  /** A cube of 10 mm as AP242's triangles. The sides are plain triangles, strips and fans in turn. */
  mesh(x = 0, link = '$') {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (n) => `(${[x + 10 * (n & 1), 5 * (n & 2), 2.5 * (n & 4)].map(real)})`,
    );
    const list = this.add(`COORDINATES_LIST('',8,(${corners}))`);
    const faces = [0, 1, 2, 3, 4, 5].map((side) => {
      const [a, b, c, d] = [...CUBE[2 * side], CUBE[2 * side + 1][2]].map(([x, y, z]) => 1 + x + 2 * y + 4 * z);
      const forms = [
        `TRIANGULATED_FACE('',${list},4,(),$,(${[a, b, c, d]}),((1,2,3),(1,3,4)))`,
        `COMPLEX_TRIANGULATED_FACE('',${list},8,(),$,(),((${[a, b, d, c]})),())`,
        `COMPLEX_TRIANGULATED_FACE('',${list},8,(),$,(),(),((${[a, b, c, d]})))`,
      ];
      return this.add(forms[side % 3]);
    });
    return { solid: this.add(`TESSELLATED_SOLID('',(${faces}),${link})`), faces };
  }

  meshPart(name) {
    const { solid, faces } = this.mesh();
    return { ...this.product(name, 'TESSELLATED_SHAPE_REPRESENTATION', [solid]), faces };
  }

  /** A copy of a part, as an item for another's shape. */
  mapped(part, target) {
    return this.add(
      `MAPPED_ITEM('',${this.add(`REPRESENTATION_MAP(${part.origin},${part.representation})`)},${target})`,
    );
  }

  /** The wall of a cylinder about Z, with no ends. */
  tube(name, radius, height) {
    const bounds = [0, height].map((z) => {
      const vertex = this.add(`VERTEX_POINT('',${this.point([radius, 0, z])})`);
      const edge = this.add(
        `EDGE_CURVE('',${vertex},${vertex},${this.add(`CIRCLE('',${this.frame([0, 0, z])},${real(radius)})`)},.T.)`,
      );
      const loop = this.add(`EDGE_LOOP('',(${this.add(`ORIENTED_EDGE('',*,*,${edge},${z ? '.F.' : '.T.'})`)}))`);
      return this.add(`FACE_BOUND('',${loop},.T.)`);
    });
    const face = this.add(
      `ADVANCED_FACE('',(${bounds}),${this.add(`CYLINDRICAL_SURFACE('',${this.frame()},${real(radius)})`)},.T.)`,
    );
    const sheet = this.add(`SHELL_BASED_SURFACE_MODEL('',(${this.add(`OPEN_SHELL('',(${face}))`)}))`);
    return this.product(name, 'MANIFOLD_SURFACE_SHAPE_REPRESENTATION', [sheet]);
  }

  /** `within` are the placements of the one copy that it is for. `more` is a further style of the surface. */
  style(item, color, { within, more } = {}) {
    const wrappers = [
      "FILL_AREA_STYLE_COLOUR('',$)",
      "FILL_AREA_STYLE('',($))",
      'SURFACE_STYLE_FILL_AREA($)',
      `SURFACE_SIDE_STYLE('',($${more ? `,${more}` : ''}))`,
      'SURFACE_STYLE_USAGE(.BOTH.,$)',
      'PRESENTATION_STYLE_ASSIGNMENT(($))',
      within
        ? `CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',($),${item},*,(${within}))`
        : `STYLED_ITEM('',($),${item})`,
    ];
    return wrappers.reduce(
      (inner, outer) => this.add(outer.replace('$', inner)),
      this.add(`COLOUR_RGB('',${color.map(real)})`),
    );
  }

  transparency(share) {
    return this.add(
      `SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,$,(${this.add(`SURFACE_STYLE_TRANSPARENT(${share})`)}))`,
    );
  }

  /** `isSwapped` writes the whole first, as some exporters do. */
  place(whole, part, at, { x, isSwapped } = {}) {
    const order = (pair) => (isSwapped ? pair.reverse() : pair);
    const usage = this.add(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',${whole.definition},${part.definition},$)`);
    const move = this.add(`ITEM_DEFINED_TRANSFORMATION('','',${order([part.origin, this.frame(at, undefined, x)])})`);
    const relation = this.add(
      `(REPRESENTATION_RELATIONSHIP('','',${order([part.representation, whole.representation])})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${move})SHAPE_REPRESENTATION_RELATIONSHIP())`,
    );
    this.add(
      `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relation},${this.add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`)})`,
    );
    return relation;
  }

  /** A part that lies in another file. */
  external(name, file) {
    const part = this.product(name);
    this.add(
      `APPLIED_DOCUMENT_REFERENCE(${this.add(`DOCUMENT_FILE('${file}','','',${this.add("DOCUMENT_TYPE('geometry')")},'',$)`)},'',(${part.definition}))`,
    );
    return part;
  }

  text() {
    const header =
      "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
    return `ISO-10303-21;\nHEADER;\n${header}\nENDSEC;\nDATA;\n${this.records.map((text, at) => `#${at + 1}=${text};`).join('\n')}\nENDSEC;\nEND-ISO-10303-21;\n`;
  }
}

export function stepOf(build, unit) {
  const step = new Step(unit);
  build(step);
  return step.text();
}

/** It has only triangles, and so is read without Open CASCADE. */
export const everyStep = () =>
  stepOf((step) => {
    const cube = step.meshPart('W\\X2\\00FC\\X0\\rfel');
    const pair = step.product('Pair', undefined, [step.mapped(cube, step.frame([20, 0, 0]))]);
    const top = step.product('Top');
    step.place(top, pair, [0, 0, 20], { x: [0, 1, 0] });
    step.style(cube.items[0], [1, 0, 0], { more: step.transparency(0.5) });
    step.style(cube.items[0], [0, 0, 1], { within: [step.place(top, cube, [0, 0, 0])] });
    step.add(`INVISIBILITY((${step.style(cube.faces[0], [0, 1, 0])}))`);
  }, 'in');

/** A rectangle in the XY plane, as one B-spline surface. The unit's flag is 1 for inches and 2 for millimetres. */
export function igesRectangle(width, depth, unitFlag) {
  const section = (letter, lines) =>
    lines.map((line, at) => `${line.padEnd(72)}${letter}${String(at + 1).padStart(7)}\n`).join('');
  const fields = (...values) => values.map((value) => String(value).padStart(8)).join('');
  const global = [
    '1H,,1H;,3Ha,b,5Hm.igs,4Htest,4Htest,32,38,6,308,15,1Hm,1.,',
    `${unitFlag},2H${unitFlag === 1 ? 'IN' : 'MM'},1,1.,15H20200101.000000,1E-6,1000.,,,11,0;`,
  ];
  const parameters = [
    '128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,',
    `0.,0.,0.,${width}.,0.,0.,0.,${depth}.,0.,${width}.,${depth}.,0.,0.,1.,0.,1.;`,
  ];
  return [
    section('S', ['']),
    section('G', global),
    section('D', [fields(128, 1, 0, 0, 0, 0, 0, 0, '00000000'), fields(128, 0, 3, 2, 0)]),
    section(
      'P',
      parameters.map((line) => line.padEnd(64) + fields(1)),
    ),
    section('T', ['S      1G      2D      2P      2']),
  ].join('');
}
