import { solveEndpoints } from './endpoints';
import { assignIndices, seedIndices } from './indices';
import { Line } from './line';

export function fitLine(line: Line, lowInset: f32, highInset: f32): void {
  seedIndices(line, lowInset, highInset);
  solveEndpoints(line);
  assignIndices(line);
}

/** Alternates between endpoints and indices while the error falls. */
export function refineLine(line: Line, rounds: i32): void {
  line.trialIndices = line.indices;
  for (let round = 0; round < rounds && line.error > 0; round++) {
    solveEndpoints(line);
    if (!v128.any_true(v128.xor(line.trialEndpoints, line.endpoints))) return;
    assignIndices(line);
    if (!line.improved) return;
  }
}
