import { DumpError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';

/** A reason to write nothing. Its words never hold a value of the dump, since logs travel further than dumps. */
export function refusal(message: string, hint: string, place: { line?: number; table?: string } = {}): DumpError {
  const prefix = place.line === undefined ? '' : `line ${formatCount(place.line)}: `;
  return new DumpError(prefix + message, { ...place, hint: `Nothing was written. ${hint}`, code: 'CANNOT_REDACT' });
}
