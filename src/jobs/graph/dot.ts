import { type Diagram, type DiagramLink, type DiagramTable, type Direction, keyMarks, linksOf } from './diagram.js';
import { markup, typeLabel, visible } from './text.js';

const id = (name: string): string => `"${visible(name).replace(/["\\]/g, '\\$&')}"`;

/** Graphviz expands `\N` and the like in labels, and refuses a font around nothing. */
const label = (text: string): string => markup(text).replaceAll('\\', '\\\\') || ' ';

function node({ name, columns }: DiagramTable): string[] {
  const rows = columns.map((column, row) => {
    const cells = [
      `<TD ALIGN="LEFT" PORT="in${row}"><FONT COLOR="#b45309" POINT-SIZE="9">${label(keyMarks(column).join(' '))}</FONT></TD>`,
      `<TD ALIGN="LEFT">${label(column.name)}</TD>`,
      `<TD ALIGN="RIGHT" PORT="out${row}"><FONT COLOR="#64748b">${label(typeLabel(column))}</FONT></TD>`,
    ];
    return `      <TR>${cells.join('')}</TR>`;
  });
  return [
    `  ${id(name)} [label=<`,
    '    <TABLE BORDER="1" COLOR="#94a3b8" BGCOLOR="white" CELLBORDER="0" CELLSPACING="0" CELLPADDING="4">',
    `      <TR><TD COLSPAN="3" BGCOLOR="#334155"><FONT COLOR="white"><B>${label(name)}</B></FONT></TD></TR>`,
    ...rows,
    '    </TABLE>>];',
  ];
}

function edge({ relationship, from, fromRow, to, toRow }: DiagramLink): string {
  const { from_table: child, to_table: parent, cardinality, is_optional: isOptional } = relationship;
  const tail = cardinality === 'OneToOne' ? 'teeodot' : 'crowodot';
  const target = from === to ? `out${toRow}:e` : `in${toRow}:w`;
  return `  ${id(child)}:out${fromRow}:e -> ${id(parent)}:${target} [arrowtail=${tail}, arrowhead=${isOptional ? 'teeodot' : 'teetee'}];`;
}

export function toDot(diagram: Diagram, direction: Direction = 'lr'): string {
  const lines = [
    'digraph schema {',
    `  rankdir=${direction.toUpperCase()};`,
    '  graph [nodesep=0.4, ranksep=1];',
    '  node [shape=plain, fontname="Helvetica", fontsize=11];',
    '  edge [dir=both, color="#64748b"];',
    ...diagram.tables.flatMap(node),
    ...linksOf(diagram).map(edge),
    '}',
  ];
  return `${lines.join('\n')}\n`;
}
