import { type Ordering, orderingOf } from '../../dialects/ordering.js';
import type { Dump } from '../../scan/dump.js';
import type { Piece } from '../../scan/statement.js';
import { TableGraph } from '../../schema/graph.js';
import type { ForeignKey, Schema } from '../../schema/model.js';
import { SchemaReader } from '../../schema/reader.js';
import type { Block } from './block.js';
import { Cutter } from './cutter.js';
import { KeyWatch } from './key-watch.js';
import { Placer } from './placer.js';

/** All that one pass learns of a dump, and what is asked of it. */
export interface Survey {
  /** In the dump's order, and covering all of it. */
  blocks: Block[];
  schema: Schema;
  graph: TableGraph;
  /** The keys that are in force while their tables' rows load. */
  enforced: ReadonlySet<ForeignKey>;
  ordering: Ordering;
  reverse: boolean;
}

/** `onPiece` sees every piece too. */
export async function surveyDump(dump: Dump, reverse: boolean, onPiece: (piece: Piece) => void): Promise<Survey> {
  const ordering = orderingOf(dump.dialect);
  const reader = new SchemaReader(dump);
  const { schema } = reader;
  const placer = new Placer(dump, schema, ordering, reverse && ordering.keySwitch !== undefined);
  const cutter = new Cutter(dump, schema, ordering, placer);
  const watch = new KeyWatch(dump, schema, ordering.keySwitch);
  for await (const piece of dump.pieces({ splitLongRows: true })) {
    reader.take(piece);
    cutter.take(piece);
    watch.take(piece);
    onPiece(piece);
  }
  const graph = new TableGraph(reader.finish());
  return { blocks: cutter.blocks, schema, graph, enforced: watch.enforced, ordering, reverse };
}
