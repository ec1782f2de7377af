import { DumpBytes } from '../../output/dump-bytes.js';
import { Output } from '../../output/output.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { Selection, type SelectionOptions } from '../../scan/selection.js';
import { Edits } from '../../selection/edits.js';
import { Selector } from '../../selection/selector.js';
import { secondsSince } from '../../support/format.js';
import { isPlaced } from './block.js';
import { mapBlocks } from './block-map.js';
import { OrderPlanner } from './plan.js';
import { findProblems, uncheckedBlocks } from './problems.js';
import { describeCycle, namesOf, tablesInOrder } from './report.js';
import { warnOfInput, warnOfProblems } from './warnings.js';
import { writeBlocks } from './write.js';

export interface OrderOptions extends ReadOptions, SelectionOptions {
  /** The file to write. Default: standard output. */
  output?: string;
  /** Put children before parents. */
  reverse?: boolean;
  /** Only report. The dump is read once, and nothing is written. */
  check?: boolean;
  dryRun?: boolean;
}

export interface OrderResult {
  input_file: string;
  /** The file written, or `null` for standard output and under `check`. */
  output_file: string | null;
  dialect: string;
  dialect_confidence: string;
  dry_run: boolean;
  reverse: boolean;
  /** No table has to move, and none stands on the wrong side of another, cycles aside. */
  already_ordered: boolean;
  /** The tables, in the order in which the result creates them. */
  tables: string[];
  /** Groups of tables that all reach each other. In `path`, each refers to the next, and the last is the first. */
  cycles: { tables: string[]; path: string[] }[];
  self_references: string[];
  /** The tables whose statements are wrapped in lines that turn key checks off and on again. */
  unchecked_tables: string[];
  statistics: { tables: number; foreign_keys: number; bytes_written: number; elapsed_secs: number };
  warnings: string[];
}

/** Cuts the dump into blocks, orders them, reports what no order can solve, and writes them. */
async function orderDump(
  dump: Dump,
  options: OrderOptions,
  output: Output,
  bytes: DumpBytes,
  selector?: Selector,
): Promise<OrderResult> {
  const started = performance.now();
  const { reverse = false } = options;
  const map = await mapBlocks(dump, reverse, (piece) => {
    const keptAt = options.check ? undefined : bytes.keep(piece.bytes, piece.offset);
    selector?.take(piece, { keptAt });
  });
  const { graph } = map;
  const selection = new Selection(options);
  selector?.settle();
  const edits = selector && new Edits(selector);

  const selected = map.blocks.filter((block) => isPlaced(block, selection, edits));
  const { blocks, isOrdered } = new OrderPlanner(selected, map).plan();
  const problems = findProblems(blocks, map);
  const unchecked = uncheckedBlocks(blocks, problems, map);
  const cycles = graph.cycles().filter((group) => group.length > 1);
  warnOfInput(dump, graph, blocks);
  const isSolved = warnOfProblems(dump, problems, cycles, (index) => unchecked.has(blocks[index]!));

  if (!options.check) await writeBlocks(blocks, { dump, map, unchecked, bytes, selector, edits }, output, options);

  const tables = namesOf(tablesInOrder(blocks, map.schema).filter(({ table }) => selection.includes(table)));
  const wrapped = [...problems.refusable].filter(([index]) => unchecked.has(blocks[index]!));
  return {
    input_file: dump.path ?? '-',
    output_file: options.check || options.output === '-' ? null : (options.output ?? null),
    dialect: dump.dialect.name,
    dialect_confidence: dump.confidence,
    dry_run: options.dryRun ?? false,
    reverse,
    already_ordered: isOrdered && isSolved && !blocks.some(({ isInterleaved }) => isInterleaved),
    tables,
    cycles: cycles.map((group) => describeCycle(group, graph)),
    self_references: namesOf(graph.relations.filter(({ child, parent }) => child === parent).map(({ child }) => child)),
    unchecked_tables: namesOf(wrapped.map(([, { child }]) => child)),
    statistics: {
      tables: tables.length,
      foreign_keys: new Set(graph.relations.map(({ key }) => key)).size,
      bytes_written: output.bytesWritten,
      elapsed_secs: secondsSince(started),
    },
    warnings: dump.warnings.list(),
  };
}

/**
 * Rewrites a dump so that each table is created and filled after the tables that it refers to. No rows are held in
 * memory: one pass notes where each block is, and a second copies those ranges.
 */
export async function order(options: OrderOptions): Promise<OrderResult> {
  const { check, dryRun } = options;
  return Dump.use(options, {}, async (dump) => {
    const bytes = new DumpBytes(dump);
    const selector = new Selection(options).isEverything ? undefined : new Selector(dump, options, bytes, check);
    try {
      const target = { source: dump, dryRun: check || dryRun, signal: options.signal };
      return await Output.use(check ? undefined : options.output, target, (output) =>
        orderDump(dump, options, output, bytes, selector),
      );
    } finally {
      selector?.close();
      bytes.close();
    }
  });
}
