/** The models of a KML document (OGC KML 2.2), placed about the first of them, with north along -Z. */
import { matrixOf, turnAbout, UNPLACED } from '../../scene/placement.js';
import type { FindingSink } from '../../support/findings.js';
import { invert, multiply, scaling, translation, type mat4, type vec3 } from '../../support/matrix.js';
import { dropped, listNames, quoted, reportAllHidden, reportHidden } from '../faults.js';
import type { XmlElement } from '../xml/tree.js';
import type { ListedModel } from './listed-model.js';
import { matrixOfSpace } from './spaces.js';

const PLACE = 'the KML';
const RADIANS = Math.PI / 180;
/** Of the WGS 84 ellipsoid. */
const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669438;

const CONTAINERS = ['kml', 'Document', 'Folder', 'Placemark', 'MultiGeometry'];
/** What a globe draws besides models. */
const UNREAD = [
  'Polygon',
  'LineString',
  'LinearRing',
  'Track',
  'MultiTrack',
  'GroundOverlay',
  'PhotoOverlay',
  'NetworkLink',
];

interface Placemark {
  element: XmlElement;
  name: string;
  isHidden: boolean;
}

export function readKml(root: XmlElement, report: FindingSink): ListedModel[] {
  const found: Placemark[] = [{ element: root, name: '', isHidden: false }];
  for (const { element, name, isHidden } of found) {
    if (!CONTAINERS.includes(element.name)) continue;
    const inherited = {
      name: textOf(element, 'name') || name,
      isHidden: isHidden || /^(0|false)$/.test(textOf(element, 'visibility')),
    };
    for (const child of element.children) found.push({ element: child, ...inherited });
  }
  const unread = UNREAD.filter((kind) => found.some(({ element }) => element.name === kind));
  if (unread.length > 0) dropped(report, PLACE, `left out the elements ${listNames(unread)}`);

  let models = found.filter(({ element }) => element.name === 'Model');
  const hidden = models.filter(({ isHidden }) => isHidden);
  if (hidden.length < models.length) {
    for (const { name } of hidden) reportHidden(report, `placemark ${quoted(name)}`);
    models = models.filter(({ isHidden }) => !isHidden);
  } else if (hidden.length > 0) reportAllHidden(report, PLACE);

  return models.map(({ element, name }) => ({
    name,
    path: textOf(element, 'Link', 'href'),
    matrix: readPlacement(element, models[0].element),
    aliases: new Map(
      element
        .child('ResourceMap')
        ?.all('Alias')
        .map((alias) => [textOf(alias, 'sourceHref'), textOf(alias, 'targetHref')]),
    ),
  }));
}

const textOf = (owner: XmlElement, ...path: string[]): string => owner.child(...path)?.text.trim() ?? '';

function numberOf(model: XmlElement, group: string, name: string, otherwise: number = 0): number {
  const value = parseFloat(textOf(model, group, name).replace(',', '.'));
  return Number.isFinite(value) ? value : otherwise;
}

/** KML's X is east, Y north and Z up. A model is scaled, and then rolled, tilted and turned, each clockwise. */
function readPlacement(model: XmlElement, first: XmlElement): mat4 {
  const turn = (axis: number, name: string): mat4 =>
    matrixOf({ ...UNPLACED, rotation: turnAbout(axis, -RADIANS * numberOf(model, 'Orientation', name)) });
  const sizes = ['x', 'y', 'z'].map((axis) => numberOf(model, 'Scale', axis, 1)) as vec3;
  const toYUp = matrixOfSpace({ metres: 1, up: 'Z' });
  const steps = [
    translation(offsetFrom(first, model)),
    turn(2, 'heading'),
    turn(0, 'tilt'),
    turn(1, 'roll'),
    scaling(sizes),
  ];
  return [toYUp, ...steps, invert(toYUp)!].reduce(multiply);
}

/** In metres, on ground that is taken as flat. */
function offsetFrom(first: XmlElement, model: XmlElement): vec3 {
  const [from, to] = [first, model].map((each) => ({
    longitude: numberOf(each, 'Location', 'longitude'),
    latitude: numberOf(each, 'Location', 'latitude'),
    // With no mode, a model is clamped to the ground.
    altitude: /^(absolute|relative)/.test(textOf(each, 'altitudeMode')) ? numberOf(each, 'Location', 'altitude') : 0,
  }));
  const flattening = 1 - ECCENTRICITY_SQUARED * Math.sin(RADIANS * from.latitude) ** 2;
  const eastRadius = (EQUATOR_RADIUS * Math.cos(RADIANS * from.latitude)) / Math.sqrt(flattening);
  const northRadius = (EQUATOR_RADIUS * (1 - ECCENTRICITY_SQUARED)) / flattening ** 1.5;
  const east = to.longitude - from.longitude;
  return [
    eastRadius * RADIANS * (east - 360 * Math.round(east / 360)),
    northRadius * RADIANS * (to.latitude - from.latitude),
    to.altitude - from.altitude,
  ];
}
