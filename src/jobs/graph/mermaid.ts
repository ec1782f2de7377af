import { type Diagram, type DiagramColumn, type Direction, keyMarks, type Relationship } from './diagram.js';
import { visible } from './text.js';

const KEYWORDS =
  /^(erDiagram|title|accTitle|accDescr|direction|style|class|classDef|subgraph|end|to|one|many|only|zero|optionally|u)$/i;

/** Mermaid reads HTML, Markdown and its own directives inside quotes, so all but plain text goes as entity codes. */
function quoted(text: string): string {
  return `"${visible(text).replace(/[^\p{L}\p{N} _.,()-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
}

function entity(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.test(name) ? name : quoted(name);
}

/** An attribute's type and name cannot be quoted. */
function word(text: string): string {
  const plain = text.replace(/[^\w()[\]]+/g, '_');
  return /^[A-Za-z_]/.test(plain) && !/^[PFU]K\b/i.test(plain) ? plain : `_${plain}`;
}

/** A name or type that had to be respelled is given unchanged in the attribute's comment. */
function attribute(column: DiagramColumn): string {
  const { name } = column;
  const type = column.type || 'any';
  const shortType = type.replace(/\(\s*'.*/s, '');
  const notes = [...(word(name) === name ? [] : [name]), ...(word(shortType) === type ? [] : [type])];
  const parts = [
    word(shortType),
    word(name),
    keyMarks(column).join(', '),
    notes.length > 0 ? quoted(notes.join(' ')) : '',
  ];
  return `    ${parts.filter((part) => part !== '').join(' ')}`;
}

function line(relationship: Relationship): string {
  const { from_table: child, to_table: parent, from_column: column } = relationship;
  const childEnd = relationship.cardinality === 'OneToOne' ? '|o' : '}o';
  const parentEnd = relationship.is_optional ? 'o|' : '||';
  return `  ${entity(child)} ${childEnd}--${parentEnd} ${entity(parent)} : ${quoted(column)}`;
}

/** Older versions of Mermaid know no `direction` here, so it is written only on request. */
export function toMermaid({ tables, relationships }: Diagram, direction?: Direction): string {
  const lines = [
    'erDiagram',
    ...(direction ? [`  direction ${direction.toUpperCase()}`] : []),
    ...tables.flatMap(({ name, columns }) => [`  ${entity(name)} {`, ...columns.map(attribute), '  }']),
    ...relationships.map(line),
  ];
  return `${lines.join('\n')}\n`;
}
