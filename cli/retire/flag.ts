import { inspect, isDeepStrictEqual } from 'node:util';
import { VariantError } from '../../shared/errors';
import { isRecord } from '../../shared/objects';
import { didYouMean } from '../../shared/options/suggest';
import type { View } from '../../variants';
import type { Project } from '../project';

export interface Flag {
  name: string;
  /** `FLAGS.search` has two parts. */
  path: string[];
  value: unknown;
}

const SETTING = /^([\p{ID_Continue}$]+(?:\.[\p{ID_Continue}$-]+)*)=(.*)$/su;

/** Reads `NAME=value`. Every variant that has the flag must have that value. */
export function readFlag(setting: string, { views, catalog, describe }: Project): Flag {
  const [, name, typed = ''] = SETTING.exec(setting) ?? [];
  if (name === undefined)
    throw new VariantError(
      `Name the flag and the value that it keeps, as in NEW_SEARCH=true, not ${setting}.`,
    );
  const path = name.split('.');
  const valueIn = ({ variant }: View): unknown => path.reduce(memberOf, variant.variables);

  const owners = views.filter((view) => valueIn(view) !== undefined);
  if (owners.length === 0) {
    const holders = views.map(({ variant }) => path.slice(0, -1).reduce(memberOf, variant.variables));
    const hint = didYouMean(path.at(-1)!, [...new Set(holders.filter(isRecord).flatMap(Object.keys))]);
    throw new VariantError(
      `No variant has the variable ${name}.${hint || ' Keep it in the config until it is retired.'}`,
    );
  }

  const meant = owners.map(valueIn).find((value) => isSpeltAs(value, typed));
  const others = owners.filter((view) => !isDeepStrictEqual(valueIn(view), meant));
  if (others.length === 0) return { name, path, value: meant };
  const other = valueIn(others[0]!);
  const names = others.filter((view) => isDeepStrictEqual(valueIn(view), other)).map((view) => view.name);
  const remedy = catalog.dimensions.names.includes(name)
    ? `It is a dimension: remove its values other than ${typed} first.`
    : `Give it the value ${typed} in every variant first.`;
  throw new VariantError(`${name} is ${inspect(other)} in ${describe(names)}. ${remedy}`);
}

const memberOf = (holder: unknown, key: string): unknown =>
  isRecord(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;

/** A shell takes the quotes off a text, so the config's own value tells what type is meant. */
function isSpeltAs(value: unknown, typed: string): boolean {
  if (typeof value === 'string' && [value, `'${value}'`].includes(typed)) return true;
  try {
    return isDeepStrictEqual(value, JSON.parse(typed));
  } catch {
    return false;
  }
}
