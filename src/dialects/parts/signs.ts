/** Evidence for a dialect in a dump's code, where quoted text has been blanked, or in its opening comments. */
export interface Sign {
  pattern: RegExp;
  weight: number;
  inComments?: boolean;
}
