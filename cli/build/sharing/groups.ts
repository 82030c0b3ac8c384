import type { Configuration } from 'webpack';
import { getOrCreate, isPlainObject } from '../../../shared/objects';
import { compare, isSame } from './isSame';
import { dataOf, sortSettings, type Settings } from './settings';

/** With whom a compiler shares. Compilers with equal names have equal settings. */
export interface Membership {
  core: string;
  surroundings: string;
  /** Why it cannot join the first variant's group. */
  difference?: string;
}

interface Founder {
  variant: string;
  settings: Settings;
}

/** Puts configs with equal settings together. It must see them before they are used, which changes their plugins. */
export class Groups {
  private readonly founders = new Map<string, Founder[]>();
  private readonly contents = new Map<Configuration[], unknown[]>();

  add(variant: string, configs: Configuration[]): Membership[] {
    this.contents.set(configs, contentsOf(configs));
    // The configs of an array run at once, and a module can be in only one build at a time.
    return configs.map((config, place) => {
      const { core, surroundings } = sortSettings(config);
      const { name, difference } = this.join(String(place), { variant, settings: core });
      return {
        core: name,
        surroundings: this.join(name, { variant, settings: surroundings }).name,
        difference,
      };
    });
  }

  /** A later run of the config has changed what an earlier one gave, so they have an object in common. */
  haveChanged(): boolean {
    return [...this.contents].some(([configs, before]) => {
      const now = contentsOf(configs);
      return now.length !== before.length || now.some((part, index) => !Object.is(part, before[index]));
    });
  }

  private join(parent: string, member: Founder): { name: string; difference?: string } {
    const founders = getOrCreate(this.founders, parent, () => []);
    let difference: string | undefined;
    for (const [index, { variant, settings }] of founders.entries()) {
      const names = new Set([...member.settings.keys(), ...settings.keys()]);
      const differing = [...names].find((name) => !isSame(settings.get(name), member.settings.get(name)));
      if (differing === undefined) return { name: `${parent}.${index}` };
      difference ??=
        compare(settings.get(differing), member.settings.get(differing)) === 'different'
          ? `${differing} is not the same as for ${variant}`
          : `${differing} holds a value that cannot be compared`;
    }
    return { name: `${parent}.${founders.push(member) - 1}`, difference };
  }
}

/** All that can be reached from configs and their plugins through arrays and object literals. */
function contentsOf(configs: Configuration[]): unknown[] {
  const holders = new Set<object>([
    configs,
    ...configs.flatMap(({ plugins = [] }) => plugins.flatMap((plugin) => plugin || [])),
  ]);
  const contents: unknown[] = [];
  for (const holder of holders) {
    for (const [key, value] of Object.entries(dataOf(holder))) {
      contents.push(key, value);
      if (isPlainObject(value) || Array.isArray(value)) holders.add(value);
    }
  }
  return contents;
}
