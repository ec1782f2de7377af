import {
  type Diagram,
  type DiagramColumn,
  type DiagramLink,
  type DiagramTable,
  type Direction,
  keyMarks,
  linksOf,
} from './diagram.js';
import { type Box, cardSize, HEADER, MARK_WIDTH, nameInset, PADDING, rowMiddle } from './geometry.js';
import { layOutDiagram } from './layout.js';
import { markup, typeLabel } from './text.js';

const STYLE = `
.schema text { font: 12px ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace; fill: #1e293b; white-space: pre }
.schema .paper { fill: #f8fafc }
.schema .card { fill: #fff; stroke: #cbd5e1 }
.schema .head { fill: #334155 }
.schema .title { font-size: 13px; font-weight: 700; fill: #fff }
.schema .primary { font-weight: 700 }
.schema .type { fill: #64748b; text-anchor: end }
.schema .mark { font-size: 9px; font-weight: 700 }
.schema .PK { fill: #b45309 }
.schema .FK { fill: #2563eb }
.schema .UK { fill: #0f766e }
.schema .link { fill: none; stroke: #8492a6; stroke-width: 1.3 }
.schema marker * { fill: none; stroke: #64748b; stroke-width: 1.3 }
.schema marker circle { fill: #f8fafc }
`;

const RING = '<circle cx="5" cy="8" r="3.5"/>';

/** Crow's foot notation, with the card at x = 21. */
const MARKERS = Object.entries({
  many: `<path d="M9 8L21 2M9 8L21 14"/>${RING}`,
  optional: `<path d="M14 2V14"/>${RING}`,
  one: '<path d="M14 2V14M10 2V14"/>',
}).map(([id, shape]) => {
  return `<marker id="${id}" markerUnits="userSpaceOnUse" markerWidth="22" markerHeight="16" refX="21" refY="8" orient="auto-start-reverse">${shape}</marker>`;
});

function drawColumn(column: DiagramColumn, row: number, inset: number, width: number): string {
  const y = rowMiddle(row) + 4;
  const marks = keyMarks(column).map(
    (mark, index) => `<text class="mark ${mark}" x="${PADDING + index * MARK_WIDTH}" y="${y - 1}">${mark}</text>`,
  );
  const name = `<text class="column${column.is_primary_key ? ' primary' : ''}" x="${inset}" y="${y}">${markup(column.name)}</text>`;
  return `${marks.join('')}${name}<text class="type" x="${width - PADDING}" y="${y}">${markup(typeLabel(column))}</text>`;
}

function drawTable(table: DiagramTable, { x, y, width, height }: Box): string {
  const inset = nameInset(table);
  return [
    `<g class="table" transform="translate(${x} ${y})">`,
    `<rect class="card" width="${width}" height="${height}" rx="7"/>`,
    `<path class="head" d="M0 ${HEADER - 2}V7a7 7 0 0 1 7-7H${width - 7}a7 7 0 0 1 7 7V${HEADER - 2}z"/>`,
    `<text class="title" x="${PADDING}" y="20">${markup(table.name)}</text>`,
    ...table.columns.map((column, row) => drawColumn(column, row, inset, width)),
    '</g>',
  ].join('\n');
}

function drawLink({ relationship, from, fromRow, to, toRow }: DiagramLink, path: string): string {
  const { from_table, from_column, to_table, to_column, cardinality, is_optional: isOptional } = relationship;
  const ends = `marker-start="url(#${cardinality === 'OneToOne' ? 'optional' : 'many'})" marker-end="url(#${isOptional ? 'optional' : 'one'})"`;
  const title = markup(`${from_table} (${from_column}) → ${to_table} (${to_column})`);
  return `<path class="link" d="${path}" ${ends} data-ends="${from} ${rowMiddle(fromRow)} ${to} ${rowMiddle(toRow)}"><title>${title}</title></path>`;
}

export async function toSvg(diagram: Diagram, direction: Direction = 'lr'): Promise<string> {
  const links = linksOf(diagram);
  const { boxes, paths, width, height } = await layOutDiagram(diagram.tables.map(cardSize), links, direction);
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" class="schema" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<style>${STYLE}</style>`,
    `<defs>${MARKERS.join('\n')}</defs>`,
    '<rect class="paper" width="100%" height="100%"/>',
    '<g id="scene">',
    ...links.map((link, index) => drawLink(link, paths[index]!)),
    ...diagram.tables.map((table, index) => drawTable(table, boxes[index]!)),
    '</g>',
    '</svg>',
  ];
  return `${lines.join('\n')}\n`;
}
