import type { Dump } from '../../scan/dump.js';
import type { Schema } from '../../schema/model.js';
import type { RedactedColumns } from './targets.js';
import type { Uniqueness } from './uniqueness.js';
import type { Replacers } from './values/replacer.js';
import type { ShufflePools } from './values/shuffle-pools.js';

/** All that is settled before the first byte is written. */
export interface Redaction {
  dump: Dump;
  schema: Schema;
  targets: RedactedColumns;
  replacers: Replacers;
  uniqueness: Uniqueness;
  pools: ShufflePools;
}
