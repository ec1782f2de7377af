/** This error is thrown for what is not plain SQL, or has no counterpart in the target. */
class Untranslatable extends Error {}

/** Gives up on a translation. `obstacle` is in words that can follow "because of". */
export function refuse(obstacle: string): never {
  throw new Untranslatable(obstacle);
}

/** Returns the result of `work`, or else what `otherwise` makes of the reason why there is none. */
export function attempt<T>(work: () => T, otherwise: (obstacle: string) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Untranslatable) return otherwise(error.message);
    throw error;
  }
}
