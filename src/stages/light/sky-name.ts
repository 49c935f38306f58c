/** No CSS colour ends as a file's name does, and one has a slash only inside its brackets. */
export const isSkyFile = (sky: string): boolean =>
  /\.[a-z]\w*$/i.test(sky) || (/[\\/]/.test(sky) && !sky.endsWith(')'));
