import type { Dump } from '../../scan/dump.js';
import type { Schema } from '../../schema/model.js';
import type { Targets } from './targets.js';
import type { Uniqueness } from './uniqueness.js';
import type { Decks } from './values/decks.js';
import type { Replacers } from './values/replacer.js';

/** All that is settled before the first byte is written. */
export interface Run {
  dump: Dump;
  schema: Schema;
  targets: Targets;
  replacers: Replacers;
  uniqueness: Uniqueness;
  decks: Decks;
}
