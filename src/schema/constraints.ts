// This file applies keys, indexes and checks to the model.

import { lastPart } from '../sql/names.js';
import type { CheckClause, IndexElement, Reference, TableConstraint } from '../syntax/tree/index.js';
import type { Context } from './context.js';
import type { Check, Column, ForeignKey, Index, IndexPart, TableSchema } from './model.js';

const UNCHECKED_STATES = ['NOT VALID', 'NOT ENFORCED', 'DISABLE', 'NOVALIDATE'];

const isUnchecked = (states: readonly string[]): true | undefined =>
  states.some((state) => UNCHECKED_STATES.includes(state)) || undefined;

export function indexPartsOf(context: Context, table: TableSchema, elements: readonly IndexElement[]): IndexPart[] {
  return elements.map(({ value, prefix, collation, descending }) => {
    const column = value.kind === 'name' ? context.column(table, lastPart(value.name)) : undefined;
    const subject = column ? { column, prefix } : { expression: context.written(value) };
    return { ...subject, descending, collation: collation && lastPart(collation).text };
  });
}

/** The model has no word for a B-tree, which is what an index is unless it says otherwise. */
export const methodOf = (method: string | undefined): string | undefined => (method === 'btree' ? undefined : method);

export function addIndex(table: TableSchema, index: Index): void {
  // Oracle creates a unique index and then a constraint of the same name that takes it over.
  const isTakenOver = (other: Index): boolean => {
    return (
      (other.role === 'primary' && index.role === 'primary') || (index.name !== undefined && other.name === index.name)
    );
  };
  table.indexes = [...table.indexes.filter((other) => !isTakenOver(other)), index];
}

export function addForeignKey(context: Context, table: TableSchema, columns: Column[], node: Reference): ForeignKey {
  const { line, session } = context.statement;
  const { states, onDelete, onUpdate } = node;
  const name = (node.name ?? node.indexName)?.text;
  const key: ForeignKey = {
    name,
    columns,
    parentName: node.parent,
    parentColumnNames: node.parentColumns ?? [],
    session,
    onDelete,
    onUpdate,
    deferred: states.includes('INITIALLY DEFERRED') || undefined,
    unchecked: isUnchecked(states),
    line,
  };
  table.foreignKeys = [...table.foreignKeys.filter((other) => name === undefined || other.name !== name), key];
  return key;
}

export function checkOf(context: Context, { name, condition, states }: CheckClause): Check {
  return {
    name: name?.text,
    expression: context.written(condition),
    unchecked: isUnchecked(states),
    line: context.line,
  };
}

/**
 * Adds a constraint, and returns false if the constraint names a column that the table lacks. `unchecked` is SQL
 * Server's WITH NOCHECK.
 */
export function addConstraint(context: Context, table: TableSchema, node: TableConstraint, unchecked = false): boolean {
  switch (node.kind) {
    case 'key': {
      const parts = indexPartsOf(context, table, node.parts);
      addIndex(table, {
        name: (node.name ?? node.indexName)?.text,
        role: node.where && node.role === 'unique' ? 'unique index' : node.role,
        parts,
        where: node.where && context.written(node.where),
        method: methodOf(node.method),
        line: context.line,
      });
      return true;
    }
    case 'check':
      table.checks.push({ ...checkOf(context, node), ...(unchecked && { unchecked }) });
      return true;
    case 'foreign key': {
      const columns = node.columns!.map((name) => context.column(table, name));
      if (!columns.every((column) => column !== undefined)) return false;
      const key = addForeignKey(context, table, columns, node);
      if (unchecked) key.unchecked = true;
      return true;
    }
    case 'default clause': {
      const column = context.column(table, node.column);
      if (column) column.default = context.written(node.value);
      return column !== undefined;
    }
  }
}
