import { basename } from 'node:path';
import { withoutArchiveEnding } from '../../output/archive.js';
import { compressionOfName } from '../../output/compress.js';
import { UsageError } from '../../support/errors.js';
import type { Diagram, Direction } from './diagram.js';
import { toDot } from './dot.js';
import { toMermaid } from './mermaid.js';

export type GraphFormat = 'html' | 'svg' | 'dot' | 'mermaid' | 'json' | 'png' | 'pdf';

const extensions: Record<GraphFormat, RegExp> = {
  html: /\.html?$|^[^.]*$/i,
  svg: /\.svg$/i,
  dot: /\.(dot|gv)$/i,
  mermaid: /\.(mmd|mermaid)$/i,
  json: /\.json$/i,
  png: /\.png$/i,
  pdf: /\.pdf$/i,
};

export function formatOfName(path: string): GraphFormat {
  const packed = withoutArchiveEnding(basename(path));
  const name = compressionOfName(packed) ? packed.replace(/\.\w+$/, '') : packed;
  const format = (Object.keys(extensions) as GraphFormat[]).find((each) => extensions[each].test(name));
  if (format) return format;
  throw new UsageError(`the name ${path} does not say which format to write`, {
    hint: 'End it in .html, .svg, .dot, .mmd, .json, .png or .pdf, or give --format.',
  });
}

/** Whether the file's name says that it holds a picture, which is binary. */
export function isPictureFile(path: string, format: GraphFormat): boolean {
  return (format === 'png' || format === 'pdf') && extensions[format].test(path);
}

/** Draws the diagram. Whatever Graphviz has to say is added to the result's warnings. */
export async function render(
  result: Diagram & { warnings: string[] },
  format: GraphFormat,
  title: string,
  direction?: Direction,
): Promise<string | Buffer> {
  if (format === 'json') return `${JSON.stringify(result, undefined, 2)}\n`;
  if (format === 'dot') return toDot(result, direction);
  if (format === 'mermaid') return toMermaid(result, direction);
  if (format === 'png' || format === 'pdf') {
    const { toPicture } = await import('./picture.js');
    return toPicture(toDot(result, direction), format, (message) => result.warnings.push(message));
  }
  const svg = await (await import('./svg.js')).toSvg(result, direction);
  return format === 'svg' ? svg : (await import('./page/index.js')).toPage(result, svg, title);
}
