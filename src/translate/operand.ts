import type { CommonFunction, TargetType, Writing } from '../dialects/writing.js';

/** A translated expression. */
export interface Operand {
  sql: string;
  /** A condition without its outer parentheses. */
  bare?: string;
  /** A `condition` is the result of a comparison, which not every dialect takes for a value. */
  family: TargetType['family'] | 'condition';
  /** The value, if it is a string or number literal. */
  literal?: string;
  /** What a select list calls it. */
  name?: string;
  /** The elements of an array literal, which is good only for ANY and ALL. */
  elements?: Operand[];
}

/** Thrown for what is not plain SQL, or has no counterpart in the target. */
export class Untranslatable extends Error {}

export function refuse(what: string): never {
  throw new Untranslatable(what);
}

/** Builds expressions for one target, minding how it treats truth values and text. */
export class Operands {
  constructor(readonly writing: Writing) {}

  value(operand: Operand): Operand {
    if (operand.elements) refuse('an array');
    if (operand.family !== 'condition') return operand;
    const sql = this.writing.can.conditionsAsValues
      ? operand.sql
      : `CASE WHEN ${operand.sql} THEN 1 WHEN NOT ${operand.sql} THEN 0 END`;
    return { sql, family: 'boolean' };
  }

  condition(operand: Operand): string {
    if (operand.family === 'condition' || (operand.family === 'boolean' && this.writing.can.booleans))
      return operand.sql;
    return ['boolean', 'integer', 'number'].includes(operand.family)
      ? `(${operand.sql} <> 0)`
      : refuse('a condition that is no comparison');
  }

  /** For a place where nothing else stands beside it. */
  clause(operand: Operand): string {
    return operand.bare ?? this.condition(operand);
  }

  number(operand: Operand): Operand {
    const value = this.value(operand);
    if (value.family !== 'boolean') return value;
    return { sql: this.writing.can.booleans ? `CAST(${value.sql} AS integer)` : value.sql, family: 'integer' };
  }

  text(operand: Operand): string {
    const value = this.value(operand);
    return value.family === 'text' ? value.sql : `CAST(${value.sql} AS ${this.writing.casts.text})`;
  }

  /** Makes operands that are compared, or that stand for one another, agree in type. */
  alike(operands: readonly Operand[]): Operand[] {
    const values = operands.map((operand) => this.value(operand));
    const hasNumber = values.some(({ family }) => family === 'integer' || family === 'number');
    if (!hasNumber) return values;
    // Only some servers compare a text column with a number.
    const hasTextColumn = values.some(({ family, literal }) => family === 'text' && literal === undefined);
    return values.map((value) => (hasTextColumn ? { sql: this.text(value), family: 'text' } : this.number(value)));
  }

  concatenate(parts: readonly Operand[], skipsNulls: boolean): Operand {
    const { textOperator, literals } = this.writing;
    const texts = parts.map((part) =>
      skipsNulls && part.literal === undefined
        ? `COALESCE(${this.text(part)}, ${literals.text.join('')})`
        : this.text(part),
    );
    return {
      sql: textOperator ? `(${texts.join(` ${textOperator} `)})` : `CONCAT(${texts.join(', ')})`,
      family: 'text',
    };
  }

  call(name: CommonFunction, family: Operand['family'], ...operands: string[]): Operand {
    const template = this.writing.functions[name] ?? refuse(`the function ${name}`);
    const sql = template.replace(/\$([\d*])/g, (_, place: string) => {
      return place === '*'
        ? operands.join(', ')
        : (operands[Number(place) - 1] ?? refuse(`${name} with so few arguments`));
    });
    return { sql, family };
  }
}
