import type { BatchOptions } from '../../batch/types.js';

export type ConvertFlags = Omit<BatchOptions, 'output'> & {
  o?: string;
  watch?: boolean;
  report?: string;
  preview?: boolean;
};
