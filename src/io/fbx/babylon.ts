/**
 * What is used of Babylon.js's FBX loader: its curves, which follow the FBX SDK's tangents, extrapolation and layers,
 * and its NURBS. They are not public API, so the version is pinned, and the build bundles them into this module,
 * with their licence. Its parser is not used: it needs several times the time and memory of ours, and drops the
 * backslashes from the paths in an ASCII file.
 */
export {
  buildKeyframes,
  combineLayerValue,
  eulerToQuat,
  evaluateCurve,
  FBX_TIME_UNIT,
  parseExtrapolation,
  type FBXCurveData as Curve,
  type FBXKeyAttributes as KeyAttributes,
  type FBXLayerBlend as LayerBlend,
} from '@babylonjs/loaders/FBX/interpreter/animationCurve.js';
export {
  createNurbsBasis,
  resolveSpanSubdivision,
  tessellateNurbsSurface,
} from '@babylonjs/loaders/FBX/interpreter/nurbs.js';
