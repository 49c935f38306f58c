import { expect, test } from '@jest/globals';
import { pickWinner } from '../../dist/reduce/candidates/winner.js';

const entry = (name, draft, { holes = 0, isBaked = false } = {}) => ({
  name,
  holes,
  isBaked,
  measureDraft: async () => draft,
});
const winnerOf = async (entries, allowedHoles = 1) => (await pickWinner(entries, allowedHoles)).name;

test('the candidate that looks most like the source wins', async () => {
  expect(await winnerOf([entry('far', 9), entry('near', 5)])).toBe('near');
});

test('a baked one must be clearly closer', async () => {
  expect(await winnerOf([entry('baked', 4.8, { isBaked: true }), entry('kept', 5)])).toBe('kept');
  expect(await winnerOf([entry('baked', 3, { isBaked: true }), entry('kept', 5)])).toBe('baked');
});

test('holes count against a candidate, unless they are allowed', async () => {
  const entries = [entry('holed', 5, { holes: 8 }), entry('whole', 7)];
  expect(await winnerOf(entries, 1)).toBe('whole');
  expect(await winnerOf(entries, 20)).toBe('holed');
});

test('a lone candidate needs no draft', async () => {
  expect(await winnerOf([{ name: 'lone', measureDraft: () => Promise.reject(new Error('drawn')) }])).toBe('lone');
});
