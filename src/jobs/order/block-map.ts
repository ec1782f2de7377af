import type { LoadRules } from '../../dialects/parts/loading.js';
import { Survey } from '../../rows/survey.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import { TableGraph } from '../../schema/graph.js';
import type { ForeignKey, Schema } from '../../schema/model.js';
import type { MovableBlock } from './block.js';
import { BlockCutter } from './cutter.js';
import { EnforcedKeyFinder } from './enforced-keys.js';
import { Placer } from './placer.js';

/** What one pass learns of a dump, and the direction in which it is to be ordered. */
export interface BlockMap {
  /** The blocks in the dump's order. Together they cover every byte. */
  blocks: MovableBlock[];
  schema: Schema;
  graph: TableGraph;
  /** The keys that are in force while their tables' rows load. */
  enforced: ReadonlySet<ForeignKey>;
  loading: LoadRules;
  reverse: boolean;
}

/** Reads the dump once and cuts it into blocks. `onPiece` sees every piece too. */
export async function mapBlocks(dump: Dump, reverse: boolean, onPiece: (piece: Piece) => void): Promise<BlockMap> {
  const loading = dump.dialect.loading;
  const survey = new Survey(dump);
  const { schema } = survey;
  const placer = new Placer(dump, schema, loading, reverse && loading.keySwitch !== undefined);
  const cutter = new BlockCutter(dump, schema, loading, placer);
  const keyFinder = new EnforcedKeyFinder(dump, schema, loading.keySwitch);
  await survey.run([placer, cutter, keyFinder, { take: onPiece }]);
  const graph = new TableGraph(schema);
  return { blocks: cutter.blocks, schema, graph, enforced: keyFinder.enforced, loading, reverse };
}
