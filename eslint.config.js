import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder of src/ may import only from the folders after it.
const LAYERS = [
  'cli',
  'batch',
  'preview',
  'pipeline',
  'io',
  'stages',
  'home',
  'extensions',
  'image',
  'codec',
  'support',
];

const layerRules = LAYERS.map((layer, depth) => {
  const above = ['index', ...LAYERS.slice(0, depth)].join('|');
  const message = `src/${layer} may not import from a layer above it: see docs/architecture.md.`;
  const pattern = `^(\\.\\.\\u002F)+(${above})(\\u002F|\\.js$)`;
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=/${pattern}/]`,
          message,
        },
      ],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', 'coverage', 'samples/out', 'test/released/api.d.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{src,bench,samples,scripts}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/*/kernel/**', 'src/preview/browser/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      'no-console': 'error',
    },
  },
  { files: ['bin/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layerRules,
);
