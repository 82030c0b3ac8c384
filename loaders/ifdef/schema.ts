import { filterProperties, type FilterOptions } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';
import { STYLE_NAMES } from './commentStyles';

const commentStyles = [...STYLE_NAMES, ...(['/* */', '/** */', '/*! */', '{/* */}', '<!-- -->'] as const)];

export type CommentStyle = (typeof commentStyles)[number];

export interface MarkerPair {
  start: string;
  end: string;
}

export interface IfdefOptions extends FilterOptions {
  /** The names that conditions see. */
  variables: Record<string, unknown>;
  /** Each variable of any build, with all the values that it has. Conditions are checked against them. */
  knownValues?: Record<string, unknown[]>;
  /** What a name that is not in `variables` gives. Default: `'error'`. */
  onUndefined?: 'error' | 'warn' | 'ignore';
  /** The comment styles that count. Default: all. */
  comments?: CommentStyle[];
  /** Pairs of marker comments. They and what is between them are dropped. */
  blocks?: MarkerPair[];
  /** One-line directives: `{ debug: false }` drops the line after `// #debug`. */
  lines?: Record<string, boolean>;
  /** A prefix that is removed from live lines. */
  uncomment?: string;
}

/** ifdef-loader's form: every other key is a variable. */
export interface IfdefLoaderOptions {
  [variable: string]: unknown;
  'ifdef-verbose'?: boolean;
  'ifdef-triple-slash'?: boolean;
  'ifdef-fill-with-blanks'?: boolean;
  'ifdef-uncomment-prefix'?: string;
}

const markerPair = is.object<MarkerPair>(
  {
    start: [is.nonEmptyString, 'The text of the comment that opens the block.'],
    end: [is.nonEmptyString, 'The text of the comment that closes it.'],
  },
  { start: true, end: true },
);

export const schema = is.optionsSchema(
  'ifdef',
  'ifdef',
  is.object<IfdefOptions>(
    {
      variables: [is.record(is.anything), 'The names that conditions see, such as { PRO: true }.'],
      knownValues: [is.record(is.list(is.anything)), 'Each variable of any build, with all its values.'],
      onUndefined: [is.choice('error', 'warn', 'ignore'), 'What a name that is not in variables gives.'],
      comments: [{ ...is.list(is.choice(...commentStyles)), minItems: 1 }, 'The comment styles that count.'],
      blocks: [is.list(markerPair), 'Pairs of marker comments to drop, with what is between them.'],
      lines: [is.record(is.boolean), 'One-line directives: { debug: false } drops the line after // #debug.'],
      uncomment: [is.nonEmptyString, 'A prefix that is removed from live lines.'],
      ...filterProperties,
    },
    { variables: true },
  ),
);
