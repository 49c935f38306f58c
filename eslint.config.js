import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import noImportCircle from './scripts/eslint-no-import-circle.js';

// A folder of src/ may import only from the rows after its own.
const LAYERS = [
  ['cli'],
  ['batch'],
  ['preview'],
  ['pipeline'],
  ['io', 'stages'],
  ['targets'],
  ['scene'],
  ['extensions'],
  ['light'],
  ['reduce'],
  ['mesh'],
  ['image'],
  ['codec'],
  ['support'],
];
const PROFILES = ['launcher', 'environment', 'web', 'ar'];
const WITHOUT_GLTF = ['light', 'reduce', 'mesh', 'image', 'codec', 'support'];

function forbid(pattern, message) {
  const imports = 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration';
  return { selector: `:matches(${imports})[source.value=/${pattern}/]`, message };
}

// A profile's name, alone or after its flag.
const PROFILE = `(^|-profile )(${PROFILES.join('|')})($|(?<=-profile \\w+)\\b)`;
const NAMES_PROFILE = {
  selector: `:matches(Literal[value=/${PROFILE}/], TemplateElement[value.raw=/${PROFILE}/])`,
  message: 'Ask the target what it can do, not which one it is: see src/targets/target.ts.',
};

const layerRules = LAYERS.flatMap((row, depth) =>
  row.map((layer) => {
    const others = LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== layer);
    const upwards = forbid(
      `^(\\.\\.\\u002F)+(${[...others.map((other) => `${other}\\u002F`), 'index\\.js$'].join('|')})`,
      `src/${layer} may import only from the layers below it: see docs/architecture.md.`,
    );
    const gltf = WITHOUT_GLTF.includes(layer) ? [forbid('^@gltf-transform', `src/${layer} knows no glTF.`)] : [];
    const profiles = layer === 'targets' ? [] : [NAMES_PROFILE];
    return { files: [`src/${layer}/**`], rules: { 'no-restricted-syntax': ['error', upwards, ...gltf, ...profiles] } };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'coverage', 'samples/out', '**/*.generated.ts', 'test/released/**/api.d.ts'] },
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
  {
    files: ['src/**/*.ts'],

    ignores: ['src/scene/materials/texture-bytes.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        { property: 'getImage', message: 'It may give a stand-in. Use bytesOf, from texture-bytes.ts.' },
      ],
    },
  },
  {
    files: ['test/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'CallExpression[callee.name="expect"] > :matches(BinaryExpression[operator=/^[<>]=?$/], ArrayExpression:has(> BinaryExpression[operator=/^[<>]=?$/]))',
          message: 'A comparison hides its values when it fails. Use a matcher such as toBeLessThan.',
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/*/kernel/**'],
    plugins: { local: { rules: { 'no-import-circle': noImportCircle } } },
    rules: { 'local/no-import-circle': 'error' },
  },
);
