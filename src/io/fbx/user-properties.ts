import type { FbxObject, Property } from './objects.js';

/** Marked as a user's, though the tool writes them for itself. A bar stands in the name of a plug-in's property. */
const TOOL_PROPERTY = /\||^(currentUVSet|MaxHandle|lockInfluenceWeights|filmboxTypeID|Opacity)$|^mr displacement/;

/** What an artist has added to an object, for glTF's `extras`. */
export function readUserProperties(object: FbxObject): Record<string, unknown> {
  const own = [...object.own].filter(([name, { isUserDefined }]) => isUserDefined && !TOOL_PROPERTY.test(name));
  const entries = own.map(([name, property]) => [name, valueOf(property)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function valueOf({ type, numbers, text, choices }: Property): unknown {
  if (/^(KString|charptr|Url)$/i.test(type)) return text;
  if (/^bool/i.test(type)) return Boolean(numbers[0]);
  if (/^enum$/i.test(type)) return choices.split('~')[numbers[0]] || numbers[0];
  // After a single number come the ends of its slider.
  return /vector|color/i.test(type) ? numbers : numbers[0];
}
