import type { Configuration } from 'webpack';
import { getOrCreate } from '../../../shared/objects';
import { contentsOf, isSameList } from './contents';
import { compare } from './isSame';
import { sortSettings, type Settings } from './settings';

/** With whom a compiler shares. Compilers with equal names have equal settings. */
export interface Membership {
  core: string;
  surroundings: string;
  /** Why it cannot join the first variant's group. */
  difference?: string;
  /** It can join no group, as a setting such as a function cannot be compared. */
  isOpaque?: boolean;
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
    this.contents.set(configs, contentsOfConfigs(configs));
    // The configs of an array run at once, and a module can be in only one build at a time.
    return configs.map((config, place) => {
      const { core, surroundings } = sortSettings(config);
      const { name, ...why } = this.join(String(place), { variant, settings: core });
      return { core: name, surroundings: this.join(name, { variant, settings: surroundings }).name, ...why };
    });
  }

  /** A later run of the config has changed what an earlier one gave, so they have an object in common. */
  haveChanged(): boolean {
    return [...this.contents].some(([configs, before]) => !isSameList(before, contentsOfConfigs(configs)));
  }

  private join(
    parent: string,
    member: Founder,
  ): { name: string } & Pick<Membership, 'difference' | 'isOpaque'> {
    const founders = getOrCreate(this.founders, parent, () => []);
    let difference: string | undefined;
    let isOpaque = false;
    for (const [index, { variant, settings }] of founders.entries()) {
      const names = [...new Set([...member.settings.keys(), ...settings.keys()])];
      const verdicts = names.map((name) => compare(settings.get(name), member.settings.get(name)));
      const first = verdicts.findIndex((verdict) => verdict !== 'same');
      if (first === -1) return { name: `${parent}.${index}` };
      isOpaque ||= verdicts.includes('unknown');
      difference ??=
        verdicts[first] === 'different'
          ? `${names[first]} is not the same as for ${variant}`
          : `${names[first]} holds a value that cannot be compared, such as a function`;
    }
    return { name: `${parent}.${founders.push(member) - 1}`, difference, isOpaque };
  }
}

const contentsOfConfigs = (configs: Configuration[]): unknown[] =>
  contentsOf(configs, ...configs.flatMap(({ plugins = [] }) => plugins.flatMap((plugin) => plugin || [])));
