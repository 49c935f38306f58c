export { autoLod, type AutoLodOptions } from './auto-lod.js';
export { fit, type FitOptions } from './fit.js';
export { expandInstances } from './expand-instances.js';
