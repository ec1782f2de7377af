import type { Dump } from '../../scan/dump.js';
import type { HeadPiece, RowsPiece, TextPiece } from '../../scan/statement.js';
import type { Table } from '../../scan/tables.js';
import type { Catalog, CatalogObject } from '../../schema/catalog/catalog.js';
import { EffectReader } from '../../schema/catalog/effect-reader.js';
import { variablesIn } from '../../schema/catalog/mentions.js';
import type { Warnings } from '../../support/warnings.js';

/** Says which object's file each statement goes to, and warns where a table's file does not stand alone. */
export class StatementSubjects {
  readonly catalog: Catalog;
  private readonly reader: EffectReader;
  private readonly computedVariables = new Set<string>();
  private readonly placedSequences = new Map<CatalogObject, Table>();

  constructor(
    private readonly dump: Dump,
    private readonly warnings: Warnings,
  ) {
    this.reader = new EffectReader(dump);
    this.catalog = this.reader.catalog;
  }

  /**
   * Returns a statement's subject. Call this once for each statement, in order. A statement about several tables has no
   * subject.
   */
  of(piece: TextPiece | HeadPiece): CatalogObject | undefined {
    const { block, table } = piece.statement;
    if (block?.table) return this.catalog.ofTable(block.table);
    if (block && !block.hasRows) return undefined;
    const { action, subject, attachesTo, reaches } = this.reader.read(piece);
    if (action === 'assign') this.computedVariables.add(subject!.name);
    // SQLite's statistics go into tables that only the global file makes.
    const isInCatalog = action === 'statistics' && table && this.dump.dialect.catalogTables?.test(table.stored);
    if (isInCatalog || (reaches?.length && !table)) return undefined;
    // What joins a partition to its table goes with the table, whose file is loaded last.
    return attachesTo ?? subject;
  }

  /** The table in whose file a subject's statements go, on what is known now. */
  place(subject: CatalogObject | undefined): Table | undefined {
    const table = this.catalog.tableOf(subject);
    if (table && subject?.isSequence) this.placedSequences.set(subject, table);
    return table;
  }

  checkRows({ bytes, statement }: RowsPiece): void {
    if (this.computedVariables.size === 0) return;
    for (const name of variablesIn(bytes)) {
      if (!this.computedVariables.has(name.toLowerCase())) continue;
      const message = `the rows of ${statement.table?.name} use ${name}, which the server works out; their file alone may give it another value`;
      this.warnings.once(message, `variable ${statement.table?.id}`);
    }
  }

  /** Call this at the end, since a sequence may prove to be shared after it has been written. */
  checkSequences(): void {
    for (const [sequence, table] of this.placedSequences) {
      const other = [...(sequence.users ?? [])].find((user) => user.table !== table && !user.table?.parent);
      if (!other) continue;
      this.warnings.add(
        `the file of ${table.name} sets back ${sequence.name}, which ${other.name} draws on too`,
        'shared sequence',
      );
    }
  }
}
