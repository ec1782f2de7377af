import { stableComponents } from '../../support/digraph.js';
import { DumpError } from '../../support/errors.js';
import { importOptional } from '../../support/packages.js';
import type { DiagramLink, Direction } from './diagram.js';
import { type Box, curveBetween, type DiagramLayout, FOOT, HEADER, ROW, rowMiddle, type Size } from './geometry.js';

/** Graphviz's time grows steeply with the number of keys. Past this many, tables are set in plain ranks. */
const MAX_GRAPHVIZ_LINKS = 600;
const SCREEN_SHAPE = 1.6;
const MARGIN = 70;
const SPACE = 36;
const RANK_SPACE = 140;
/** Room beside a card for the cardinality marks. Graphviz sees it as part of the card. */
const STUB = 22;

interface GraphvizJson {
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string }[];
}

function skeleton({ width, height }: Size): string {
  const cell = (rowHeight: number, port: string) =>
    `<TR><TD PORT="${port}" FIXEDSIZE="TRUE" WIDTH="${width + 2 * STUB}" HEIGHT="${rowHeight}"></TD></TR>`;
  const rows = Array.from({ length: (height - HEADER - FOOT) / ROW }, (_, row) => cell(ROW, `r${row}`));
  return `<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0">${cell(HEADER, 'top')}${rows.join('')}${cell(FOOT, 'foot')}</TABLE>`;
}

function linkedTables(links: readonly DiagramLink[]): Set<number> {
  return new Set(links.flatMap(({ from, to }) => (from === to ? [] : [from, to])));
}

/** Graphviz gets only sizes and numbers, never a name. */
async function runGraphviz(
  sizes: readonly Size[],
  links: readonly DiagramLink[],
  direction: Direction,
): Promise<GraphvizJson> {
  const { instance } = await importOptional('@viz-js/viz', 'drawing SVG or HTML', () => import('@viz-js/viz'));
  const source = [
    `digraph { rankdir=${direction.toUpperCase()} nodesep=0.45 ranksep=0.8 nslimit=4 mclimit=0.6`,
    'node [shape=plain] edge [dir=none]',
    ...[...linkedTables(links)].map((index) => `${index} [label=<${skeleton(sizes[index]!)}>]`),
    ...links.flatMap(({ from, fromRow, to, toRow }, id) =>
      from === to ? [] : `${from}:r${fromRow} -> ${to}:r${toRow} [id=${id}]`,
    ),
    '}',
  ];
  const result = (await instance()).render(source.join('\n'), { format: 'json0', yInvert: true });
  if (result.status === 'success') return JSON.parse(result.output);
  throw new DumpError(`Graphviz cannot lay out this diagram: ${result.errors[0]?.message}`, {
    hint: 'Try the other --layout, or fewer tables.',
  });
}

const numbers = (text: string): number[] => text.split(',').map(Number);

/** Runs a spline's ends on to the sides of its cards. */
function splinePath(spline: string, link: DiagramLink, boxes: readonly Box[]): string {
  const points = spline.split(' ').map((point) => numbers(point).map((value) => Math.round(value + MARGIN)));
  const [start, end] = [
    [points[0]!, link.from, link.fromRow] as const,
    [points.at(-1)!, link.to, link.toRow] as const,
  ].map(([point, table, row]) => {
    const { x, y, width } = boxes[table]!;
    point[1] = y + rowMiddle(row);
    return [point[0]! < x + width / 2 ? x : x + width, point[1]];
  });
  return `M${start}L${points[0]}C${points.slice(1).join(' ')}L${end}`;
}

function plainPath({ from, fromRow, to, toRow }: DiagramLink, boxes: readonly Box[]): string {
  return curveBetween(boxes[from]!, rowMiddle(fromRow), boxes[to]!, rowMiddle(toRow));
}

/** The boxes of the tables that have a key to or from another, by index, and the splines that Graphviz has routed. */
interface CoreLayout {
  boxes: Box[];
  splines?: Map<number, string | undefined>;
}

async function placeByGraphviz(
  sizes: readonly Size[],
  links: readonly DiagramLink[],
  direction: Direction,
): Promise<CoreLayout> {
  const { objects = [], edges = [] } = await runGraphviz(sizes, links, direction);
  const boxes: Box[] = [];
  for (const { name, pos } of objects) {
    const size = sizes[Number(name)]!;
    const [x = 0, y = 0] = numbers(pos);
    boxes[Number(name)] = {
      ...size,
      x: Math.round(x - size.width / 2 + MARGIN),
      y: Math.round(y - size.height / 2 + MARGIN),
    };
  }
  return { boxes, splines: new Map(edges.map(({ id, pos }) => [Number(id), pos])) };
}

const areaOf = (sizes: readonly Size[]): number =>
  sizes.reduce((sum, { width, height }) => sum + (width + SPACE) * (height + SPACE), 0);

/** Places children before parents, in lines that wrap. */
function placeInRanks(sizes: readonly Size[], links: readonly DiagramLink[], direction: Direction): CoreLayout {
  const parents = sizes.map((): number[] => []);
  for (const { from, to } of links) parents[from]!.push(to);
  const order = stableComponents([...linkedTables(links)], (table) => parents[table]!)
    .flat()
    .reverse();
  const isAcross = direction === 'lr';
  const limit = Math.sqrt(areaOf(sizes) * (isAcross ? 1 : SCREEN_SHAPE ** 2));
  const boxes: Box[] = [];
  let [rank, along, thickness] = [MARGIN, MARGIN, 0];
  for (const table of order) {
    const { width, height } = sizes[table]!;
    if (along > limit + MARGIN) [rank, along, thickness] = [rank + thickness + RANK_SPACE, MARGIN, 0];
    boxes[table] = { width, height, x: isAcross ? rank : along, y: isAcross ? along : rank };
    along += isAcross ? height + SPACE : width + RANK_SPACE;
    thickness = Math.max(thickness, isAcross ? width : height);
  }
  return { boxes };
}

function extentOf(boxes: readonly Box[]): Size {
  const furthest = (reach: (box: Box) => number) => boxes.reduce((most, box) => Math.max(most, reach(box)), 0) + MARGIN;
  return { width: furthest(({ x, width }) => x + width), height: furthest(({ y, height }) => y + height) };
}

/** Sets the tables that have no place yet in rows below the others, tallest first. */
function withLooseTables(placed: readonly Box[], sizes: readonly Size[]): Box[] {
  const boxes = [...placed];
  const extent = extentOf(placed);
  const loose = [...sizes.keys()].filter((table) => !placed[table]).sort((a, b) => sizes[b]!.height - sizes[a]!.height);
  const limit = Math.max(extent.width - MARGIN, SCREEN_SHAPE * Math.sqrt(areaOf(loose.map((table) => sizes[table]!))));
  let [x, y, rowHeight] = [MARGIN, extent.height, 0];
  for (const table of loose) {
    const size = sizes[table]!;
    if (x > MARGIN && x + size.width > limit + MARGIN) [x, y, rowHeight] = [MARGIN, y + rowHeight + SPACE, 0];
    boxes[table] = { ...size, x, y };
    x += size.width + MARGIN;
    rowHeight = Math.max(rowHeight, size.height);
  }
  return boxes;
}

export async function layOutDiagram(
  sizes: readonly Size[],
  links: readonly DiagramLink[],
  direction: Direction,
): Promise<DiagramLayout> {
  const placeCore = links.length > MAX_GRAPHVIZ_LINKS ? placeInRanks : placeByGraphviz;
  const core = await placeCore(sizes, links, direction);
  const boxes = withLooseTables(core.boxes, sizes);
  const paths = links.map((link, id) => {
    const spline = core.splines?.get(id);
    return spline ? splinePath(spline, link, boxes) : plainPath(link, boxes);
  });
  // A spline may go round the outermost card.
  const points = [...(core.splines?.values() ?? [])].flatMap((spline) => spline?.split(' ').map(numbers) ?? []);
  const bends = points.map(([x = 0, y = 0]) => ({ x, y, width: MARGIN, height: MARGIN }));
  return { boxes, paths, ...extentOf([...boxes, ...bends]) };
}
