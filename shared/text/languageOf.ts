export type Language = 'js' | 'json' | 'html' | 'css' | 'none';

const LANGUAGES: [Language, RegExp][] = [
  ['js', /\.(?:[cm]?[jt]sx?|es6?|flow)$/i],
  ['json', /\.(?:json[5c]?|webmanifest)$/i],
  ['html', /\.(?:x?html?|svg|xml|vue|svelte|astro|ejs|hbs|handlebars|mustache|njk)$/i],
  ['css', /\.(?:css|s[ac]ss|less|styl)$/i],
];

export const languageOf = (file: string): Language =>
  LANGUAGES.find(([, extension]) => extension.test(file))?.[0] ?? 'none';

export const isStylesheet = (file: string): boolean => languageOf(file) === 'css';

/** The scripts that `parseScript` reads, and that can stand for each other in an overlay. */
export const SCRIPT_EXTENSION = /\.(?:[cm]?[jt]s|[jt]sx)$/i;
