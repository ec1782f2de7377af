import { basename } from 'node:path';
import { Output } from '../../output/output.js';
import { Survey } from '../../rows/survey.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { TableGraph } from '../../schema/graph.js';
import { nameText } from '../../sql/names.js';
import { type Diagram, type Direction, diagramOf } from './diagram.js';
import { checkFocus, type FocusOptions, focusOn } from './focus.js';
import { formatOfName, type GraphFormat, isPictureFile, render } from './formats.js';

export interface GraphOptions extends ReadOptions, FocusOptions {
  /** The file to write, or `-` for standard output. Without it, the diagram is only returned as data. */
  output?: string;
  /** The format to draw in. Default: by the extension of `output`, or else `html`. */
  format?: GraphFormat;
  /** Children stand left of their parents (`lr`, the default) or above them (`tb`). */
  layout?: Direction;
  dryRun?: boolean;
}

export interface GraphResult extends Diagram {
  input_file: string;
  dialect: string;
  dialect_confidence: string;
  warnings: string[];
}

async function describe(dump: Dump, options: FocusOptions): Promise<GraphResult> {
  const { warnings, name } = dump;
  const whole = new TableGraph((await new Survey(dump).run()).schema);
  const { tables, relations } = focusOn(whole, options);
  const shown = new Set(tables);
  for (const { child, key } of whole.dangling.filter(({ child }) => shown.has(child))) {
    warnings.add(`${child.name} refers to ${nameText(key.parentName)}, which the dump does not define`, 'dangling');
  }
  for (const table of tables.filter(({ isDeclared }) => !isDeclared)) {
    warnings.add(`the dump does not list the columns of ${table.name}`, 'undeclared');
  }
  if (whole.relations.length + whole.dangling.length === 0) {
    warnings.add(`${name} declares no foreign keys, so there was nothing to follow`);
  } else if (tables.length === 0) {
    warnings.add(options.cyclesOnly ? 'there are no cycles to draw' : 'no table is left to draw');
  }
  return {
    input_file: dump.path ?? '-',
    dialect: dump.dialect.name,
    dialect_confidence: dump.confidence,
    ...diagramOf(tables, relations),
    warnings: warnings.list(),
  };
}

/** Describes a dump's tables and foreign keys, and draws them if there is an `output`. */
export async function graph(options: GraphOptions): Promise<GraphResult> {
  const { output: path, dryRun, layout } = options;
  checkFocus(options);
  if (path === undefined) return Dump.use(options, {}, (dump) => describe(dump, options));
  const format = options.format ?? formatOfName(path);
  return Dump.use(options, {}, (dump) => {
    const isBinary = isPictureFile(path, format);
    return Output.use(path, { inputs: [dump.path], dryRun, isBinary, signal: options.signal }, async (output) => {
      const result = await describe(dump, options);
      if (output.replaces) dump.refuseIfEmpty(path);
      output.write(await render(result, format, basename(dump.name), layout));
      return result;
    });
  });
}
