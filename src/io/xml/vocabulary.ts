/** A reader lists the elements that it knows, so that it can name any other instead of passing over it in silence. */

/** For the name of each element, the names of those in it that are read, or that change nothing drawn. */
export type Vocabulary = ReadonlyMap<string, ReadonlySet<string>>;

/** From `{ 'polylist triangles': 'input p' }`: both sides are lists of names. */
export function toVocabulary(table: Record<string, string>): Vocabulary {
  return new Map(
    Object.entries(table).flatMap(([parents, children]) =>
      parents.split(' ').map((parent) => [parent, new Set(children.split(' '))] as const),
    ),
  );
}
