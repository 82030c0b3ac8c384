import path from 'node:path';

const VIRTUAL_FOLDER = /^(.*?)[\\/](?:__virtual__|\$\$virtual)[\\/][^\\/]+[\\/](\d+)[\\/](.*)$/;

/** Yarn PnP gives a package with peer dependencies a path `<folder>/__virtual__/<hash>/<levels up>/<rest>`. */
export function withoutVirtualFolder(file: string): string {
  const [, folder, levels, rest] = VIRTUAL_FOLDER.exec(file) ?? [];
  return folder === undefined ? file : path.join(folder, '../'.repeat(Number(levels)), rest!);
}
