import { availableParallelism } from 'node:os';

// Tests import the built package from dist/, because its workers and WebAssembly exist only there.
export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'ts', 'json', 'node'],
  transform: {
    '\\.ts$': [
      'ts-jest',
      { useESM: true, tsconfig: { module: 'ESNext', target: 'ES2023', isolatedModules: true, esModuleInterop: true } },
    ],
  },
  maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
  testTimeout: 180_000,
  workerIdleMemoryLimit: '1GB',
};
