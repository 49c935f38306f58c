// An ESLint rule against circles of imports. Unlike the usual plugins it also counts type imports, which the circles
// here have gone through, and it needs no resolver.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const importsOfFile = new Map();

function listImports(file) {
  if (!importsOfFile.has(file)) {
    const imported = ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => resolve(dirname(file), fileName.replace(/\.js$/, '.ts')));
    importsOfFile.set(file, imported.filter(existsSync));
  }
  return importsOfFile.get(file);
}

/** The shortest chain of imports from a file back to itself, if there is one. */
function findCircle(start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    for (const next of listImports(file)) {
      if (next === start) return [...chain, start];
      if (!chains.has(next)) chains.set(next, [...chain, next]);
    }
  }
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program(node) {
      const circle = findCircle(context.filename)?.map((file) => relative(context.cwd, file));
      if (circle) context.report({ node, message: `A circle of imports: ${circle.join(' → ')}` });
    },
  }),
};
